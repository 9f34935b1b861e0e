import type { OriginTerms } from '../../sessions';
import type { OidcSettings } from '../oidc-client/oidc-settings';

export type CasVersion = 1 | 2 | 3;

export const DEFAULT_ATTRIBUTES = {
  role: ['profile', 'ENTPersonProfils', 'ENTPersonProfil', 'categories', 'type'],
  school: ['ESCOUAICourant', 'rneCourant', 'structures', 'ENTPersonStructRattachRNE', 'ESCOUAI', 'structureNodes'],
  class: ['classes', 'ENTEleveClasses', 'ENTAuxEnsClasses'],
  group: ['ENTEleveGroupes', 'ENTAuxEnsGroupes', 'functionalGroups'],
  lastName: ['nom', 'lastName', 'sn'],
  firstName: ['prenom', 'firstName', 'givenName'],
  email: ['email', 'mail'],
};

export const DEFAULT_TEACHER_VALUES = ['National_3', 'National_ENS', 'National_DOC', 'Teacher'];
export const DEFAULT_PUPIL_VALUES = ['National_1', 'National_ELV', 'Student'];

/** What an OpenID origin also understands by default: the standard claims, and Edifice's. */
const OIDC_ATTRIBUTES: Partial<PropertyMap> = {
  school: ['uai'],
  class: ['classId'],
  lastName: ['family_name'],
  firstName: ['given_name'],
};
const OIDC_ROLES = { teacher: ['ENSEIGNANT'], pupil: ['ELEVE'], other: ['PERSRELELEVE', 'PERSEDUCNAT', 'SUPERADMIN'] };

export type ProfileField = keyof typeof DEFAULT_ATTRIBUTES;
export const PROFILE_FIELDS = Object.keys(DEFAULT_ATTRIBUTES) as ProfileField[];

/** For each field of a profile, the attributes that may hold it. */
export type PropertyMap = Record<ProfileField, string[]>;

export interface CasSettings {
  casUrl: string;
  protocol?: CasVersion;
  loginUrl?: string;
  validateUrl?: string;
  literalService?: boolean;
}

interface CommonSettings extends OriginTerms, Partial<Record<`${ProfileField}Attribute`, string[]>> {
  logoutUrl?: string;
  /** PEM certificates, trusted for this origin instead of the system's. */
  ca?: string;
  /** The attribute that holds the login, in place of `user` or `sub`. */
  loginAttribute?: string;
  /** What stands between a class's or a group's code and its name. */
  labelSeparator?: string;
  teacherPattern?: string;
  pupilPattern?: string;
  teacherValues?: string[];
  pupilValues?: string[];
}

type Without<Settings> = Partial<Record<keyof Settings, undefined>>;
export type CasOriginSettings = CommonSettings & CasSettings & Without<OidcSettings>;
export type OidcOriginSettings = CommonSettings & OidcSettings & Without<CasSettings>;

/** Stored as JSON, under the names of the options of `origin add`. What is absent takes its default. */
export type OriginSettings = CasOriginSettings | OidcOriginSettings;

export const speaksOidc = (settings: OriginSettings): settings is OidcOriginSettings => !!settings.oidcIssuer;

export function propertyMapOf(settings: OriginSettings): PropertyMap {
  const added = speaksOidc(settings) ? OIDC_ATTRIBUTES : {};
  const entries = PROFILE_FIELDS.map((field) => [
    field,
    settings[`${field}Attribute`] ?? [...DEFAULT_ATTRIBUTES[field], ...(added[field] ?? [])],
  ]);
  return Object.fromEntries(entries) as PropertyMap;
}

/** The values that make a teacher or a pupil, and those that the protocol adds to the roles known to be neither. */
export function roleValuesOf(settings: Pick<OriginSettings, 'oidcIssuer' | 'teacherValues' | 'pupilValues'>) {
  const added = settings.oidcIssuer ? OIDC_ROLES : { teacher: [], pupil: [], other: [] };
  return {
    teacher: settings.teacherValues ?? [...DEFAULT_TEACHER_VALUES, ...added.teacher],
    pupil: settings.pupilValues ?? [...DEFAULT_PUPIL_VALUES, ...added.pupil],
    other: added.other,
  };
}

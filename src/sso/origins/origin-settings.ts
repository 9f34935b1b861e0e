import type { OriginTerms } from '../../sessions';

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

export type ProfileField = keyof typeof DEFAULT_ATTRIBUTES;
export const PROFILE_FIELDS = Object.keys(DEFAULT_ATTRIBUTES) as ProfileField[];

/** For each field of a profile, the attributes that may hold it. */
export type PropertyMap = Record<ProfileField, string[]>;

/** Stored as JSON, under the names of the options of `origin add`. What is absent takes its default. */
export interface OriginSettings extends OriginTerms, Partial<Record<`${ProfileField}Attribute`, string[]>> {
  casUrl: string;
  protocol?: CasVersion;
  loginUrl?: string;
  validateUrl?: string;
  logoutUrl?: string;
  /** PEM certificates, trusted for this origin instead of the system's. */
  ca?: string;
  literalService?: boolean;
  /** The attribute that holds the login, in place of `user`. */
  loginAttribute?: string;
  /** What stands between a class's or a group's code and its name. */
  labelSeparator?: string;
  teacherPattern?: string;
  pupilPattern?: string;
  teacherValues?: string[];
  pupilValues?: string[];
}

export function propertyMapOf(settings: OriginSettings): PropertyMap {
  const entries = PROFILE_FIELDS.map((field) => [field, settings[`${field}Attribute`] ?? DEFAULT_ATTRIBUTES[field]]);
  return Object.fromEntries(entries) as PropertyMap;
}

import type { SingleField } from './headings';
import { SPECIFIED_FIELDS } from './specified-order';

/** A file whose columns are declared here. Nothing about them is guessed, and its cells are read as written. */
export interface Layout {
  name: string;
  /**
   * The heading of each field. Case, accents and order do not count. Any other field is read from a column that has
   * its usual heading, such as `RNE` or `Groupes`, if there is one.
   */
  headings: Partial<Record<SingleField, string>>;
  /** The headings that a file must have to be of this layout. */
  requiredHeadings: string[];
  /** The fields that a file must have to be of this layout, each under any one of its usual headings. */
  requiredFields?: SingleField[];
  /** If it is set, the file may have only these headings beside the required ones. */
  onlyOtherHeadings?: string[];
  /** A teacher could type such a file. It is then of this layout only if its content is what its headings say. */
  mayBeTyped?: true;
  /** A name that has a note or a number is asked about, rather than read as written. */
  asksAboutNotes?: true;
  /** Its program writes every group of each pupil. */
  givesAllGroups?: true;
}

export const LABOMEP_LOGIN_HEADING = 'identifiant Labomep';

const NAMES = { lastName: 'Nom', firstName: 'Prénom' };

/** It is the only layout that may have no header. Its columns are then in the order of `SPECIFIED_FIELDS`. */
export const SPECIFIED_FILE: Layout = {
  name: 'the specified file',
  headings: {},
  requiredHeadings: [],
  requiredFields: SPECIFIED_FIELDS,
  mayBeTyped: true,
};

/** A file has the first layout that fits it. */
export const LAYOUTS: Layout[] = [
  {
    name: 'the school’s own export',
    headings: { ...NAMES, login: 'login ENT', className: 'classe', uai: 'code RNE' },
    requiredHeadings: ['Nom', 'Prénom', LABOMEP_LOGIN_HEADING],
  },
  {
    name: 'Edifice',
    // Its CAS server sends `Id`, not the `Identifiant` that pupils type.
    headings: { ...NAMES, login: 'Id', className: 'Classes', profile: 'Type' },
    requiredHeadings: ['Id', 'Type', 'Nom', 'Prénom', 'Identifiant'],
  },
  {
    name: 'Kosmos',
    headings: { ...NAMES, login: 'Identifiant ENT' },
    requiredHeadings: ['Nom', 'Prénom', 'Identifiant ENT'],
    onlyOtherHeadings: ['Login'],
    mayBeTyped: true,
    asksAboutNotes: true,
  },
  {
    name: 'iTop',
    headings: { ...NAMES, login: 'Guid', className: 'Classes', profile: 'Profil' },
    requiredHeadings: ['Guid', 'Nom', 'Prénom', 'Profil', 'Classes'],
    givesAllGroups: true,
  },
  {
    name: 'Pentila',
    headings: { ...NAMES, login: 'Login', className: 'Division' },
    requiredHeadings: ['Nom', 'Prénom', 'Date de naissance', 'Sexe', 'Division', 'Login'],
  },
  {
    name: 'Pronote',
    headings: { fullName: 'Élèves', className: 'Classe de rattachement', leftOn: 'Sortie' },
    requiredHeadings: ['Élèves', 'Classe de rattachement'],
  },
  {
    name: 'ONDE',
    headings: { lastName: 'Nom élève', firstName: 'Prénom élève', className: 'Libellé classe' },
    requiredHeadings: ['Nom élève', 'Prénom élève', 'Libellé classe'],
  },
  SPECIFIED_FILE,
];

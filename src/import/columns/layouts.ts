import { fold } from '../../basics';
import type { Columns } from './column-choices';
import type { Field } from './headings';

/** A file that a program writes. Its columns are known, and its cells are read as written. */
export interface Layout {
  name: string;
  /** The heading of each field. Case, accents and order do not count. */
  headings: Partial<Record<Field, string>>;
  /** The headings that a file must have to be of this layout. */
  requiredHeadings: string[];
  /** Set when a teacher's own list could have the required headings too. The file may then have only these besides. */
  onlyOtherHeadings?: string[];
}

/** The columns of the file that Sésamath's specification describes. They are in this order when it has no header. */
export const SPECIFIED_FIELDS: Field[] = ['login', 'lastName', 'firstName', 'className', 'uai'];

export const LABOMEP_LOGIN_HEADING = 'identifiant Labomep';

const NAMES = { lastName: 'Nom', firstName: 'Prénom' };

const LAYOUTS: Layout[] = [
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
  },
  {
    name: 'iTop',
    headings: { ...NAMES, login: 'Guid', className: 'Classes', groups: 'Groupe', profile: 'Profil' },
    requiredHeadings: ['Guid', 'Nom', 'Prénom', 'Profil', 'Classes'],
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
];

function matchesLayout(foldedHeadings: string[], { requiredHeadings, onlyOtherHeadings }: Layout): boolean {
  // A heading that comes twice does not count, because one of the two may be a parent's.
  const occursOnce = (required: string) => foldedHeadings.filter((heading) => heading === fold(required)).length === 1;
  if (!requiredHeadings.every(occursOnce)) return false;
  if (!onlyOtherHeadings) return true;
  const allowed = ['', ...requiredHeadings, ...onlyOtherHeadings].map(fold);
  return foldedHeadings.every((heading) => allowed.includes(heading));
}

/** Finds the layout that has these headings, and the column of each of its fields that the file has. */
export function findLayout(headings: string[]): { layout: Layout; columns: Columns } | undefined {
  const foldedHeadings = headings.map(fold);
  const layout = LAYOUTS.find((candidate) => matchesLayout(foldedHeadings, candidate));
  if (!layout) return undefined;
  const columns: Columns = {};
  for (const [field, heading] of Object.entries(layout.headings)) {
    const index = foldedHeadings.indexOf(fold(heading));
    if (index >= 0) columns[field as Field] = index;
  }
  return { layout, columns };
}

import { fold } from '../../basics';
import type { Columns } from './column-choices';
import type { Field } from './headings';

/** A file that a program writes. Its columns are known, and its cells are read as written. */
export interface Layout {
  name: string;
  /** The heading of each field. Case, accents and order do not count. */
  headings: Partial<Record<Field, string>>;
  /** The headings that a file must have to be this one. */
  signs: string[];
  /** A teacher's own list may have the same signs: it is this layout only with no other headings than these. */
  only?: string[];
}

/** The specified file has these columns, in this order when it has no header. */
export const SPECIFIED: Field[] = ['login', 'lastName', 'firstName', 'className', 'uai'];

export const LABOMEP_LOGIN = 'identifiant Labomep';

const NAMES = { lastName: 'Nom', firstName: 'Prénom' };

const LAYOUTS: Layout[] = [
  {
    name: 'the school’s own export',
    headings: { ...NAMES, login: 'login ENT', className: 'classe', uai: 'code RNE' },
    signs: ['Nom', 'Prénom', LABOMEP_LOGIN],
  },
  {
    name: 'Edifice',
    // Its CAS server sends `Id`, not the `Identifiant` that pupils type.
    headings: { ...NAMES, login: 'Id', className: 'Classes', profile: 'Type' },
    signs: ['Id', 'Type', 'Nom', 'Prénom', 'Identifiant'],
  },
  {
    name: 'Kosmos',
    headings: { ...NAMES, login: 'Identifiant ENT' },
    signs: ['Nom', 'Prénom', 'Identifiant ENT'],
    only: ['Login'],
  },
  {
    name: 'iTop',
    headings: { ...NAMES, login: 'Guid', className: 'Classes', groups: 'Groupe', profile: 'Profil' },
    signs: ['Guid', 'Nom', 'Prénom', 'Profil', 'Classes'],
  },
  {
    name: 'Pentila',
    headings: { ...NAMES, login: 'Login', className: 'Division' },
    signs: ['Nom', 'Prénom', 'Date de naissance', 'Sexe', 'Division', 'Login'],
  },
  {
    name: 'Pronote',
    headings: { fullName: 'Élèves', className: 'Classe de rattachement', leftOn: 'Sortie' },
    signs: ['Élèves', 'Classe de rattachement'],
  },
  {
    name: 'ONDE',
    headings: { lastName: 'Nom élève', firstName: 'Prénom élève', className: 'Libellé classe' },
    signs: ['Nom élève', 'Prénom élève', 'Libellé classe'],
  },
];

/** The layout that has these headings, with the place of each field that the file has. */
export function findLayout(headings: string[]): { layout: Layout; columns: Columns } | undefined {
  const found = headings.map(fold);
  const layout = LAYOUTS.find(
    ({ signs, only }) =>
      // A heading that comes twice may be a parent's too.
      signs.every((sign) => found.filter((heading) => heading === fold(sign)).length === 1) &&
      (!only || found.every((heading) => ['', ...signs, ...only].map(fold).includes(heading))),
  );
  const places = Object.entries(layout?.headings ?? {}).map(
    ([field, heading]) => [field, found.indexOf(fold(heading))] as const,
  );
  return layout && { layout, columns: Object.fromEntries(places.filter(([, place]) => place >= 0)) };
}

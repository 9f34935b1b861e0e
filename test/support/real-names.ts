import { fr, fr_BE, fr_CA, fr_CH, fr_LU, fr_SN } from '@faker-js/faker';
import fc from 'fast-check';

const people = [fr, fr_BE, fr_CA, fr_CH, fr_LU, fr_SN].map(({ person }) => person);
const distinct = (lists: (Record<string, string[] | undefined> | null | undefined)[]) => [
  ...new Set(
    lists
      .flatMap((byGender) => Object.values(byGender ?? {}).flatMap((names) => names ?? []))
      .map((name) => name.trim()),
  ),
];

/** Surnames that are also first names, civilities, profiles or headings, or that begin titles and totals. */
export const AWKWARD_LAST_NAMES = (
  'M Baye,Monsieur,Martin - Durand,Le Floc H,Coeffic,Coëffic,Année,École,Total,Page,Salle,Parent,Classe,Nom,Élève,' +
  'Sortie,Thomas,Simon,Le Goff,N’Diaye,Da Silva,Ben Ali,Müller,Roy-Lefèvre'
).split(',');
export const AWKWARD_FIRST_NAMES = [
  'Jean - Pierre',
  'Marie Lou',
  'Jean-Noël',
  'Tugdual',
  'Soizic',
  'Ben',
  'Max',
  'Aïcha',
];

export const LAST_NAMES = distinct(people.map((person) => person?.last_name));
export const FIRST_NAMES = distinct(people.map((person) => person?.first_name));

const among = (names: string[]) => fc.noBias(fc.nat(names.length - 1)).map((index) => names[index] ?? '');

/** Real names of French-speaking countries, of which one in `every` is an awkward one. */
export const realNames = (real: string[], awkward: string[], every: number) =>
  fc.oneof({ weight: every - 1, arbitrary: among(real) }, among(awkward));

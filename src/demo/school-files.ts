import type { Person } from '../sessions';
import { ENT_SCHOOL, LINKED_TEACHER, ORIGIN } from './cast';
import { largeSchool } from './large-school';

const NAMED_PUPILS = [
  ['zoe.legoff', 'Le Goff', 'Zoé', '6e A', '5e A'],
  ['mael.leboeuf', 'Lebœuf', 'Maël', '6e A', '5e A'],
  ['lina.haddad', 'Haddad', 'Lina', '6e A', '5e A'],
  ['tom.perrin', 'Perrin', 'Tom', '5e B', '4e B'],
];

/** The ENT school's whole list, this year (0) or next (1). */
export function entSchoolFile(year: 0 | 1): string {
  const named = NAMED_PUPILS.map((row) => [...row.slice(0, 3), row[3 + year]]);
  const rows = [...named, ...largeSchool({ year })].map((row) => [...row, ENT_SCHOOL.uai].join(';'));
  return ['\ufefflogin ENT;nom;prénom;classe;RNE', ...rows, ''].join('\r\n');
}

/** A first sign-in, which gives the tour's teacher her account. */
export const linkedTeacher = (): Person => ({
  ...LINKED_TEACHER,
  origin: ORIGIN,
  key: `${ORIGIN}:${LINKED_TEACHER.login}`,
  role: 'teacher',
  uais: [ENT_SCHOOL.uai],
  terms: { admitTeachers: true },
});

/** A class that the list lacks, and that waits to be admitted. */
export function waitingClass(): Person[] {
  return largeSchool({ year: 1 })
    .slice(-26)
    .map(([login = '', lastName, firstName]) => {
      return {
        origin: ORIGIN,
        login,
        key: `${ORIGIN}:${login}`,
        role: 'pupil',
        uais: [ENT_SCHOOL.uai],
        lastName,
        firstName,
        className: '6e H',
      };
    });
}

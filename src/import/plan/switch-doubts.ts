import { namesakesAmong, type Enrolment } from '../../pupils/model';
import type { Issue } from '../issue';
import type { PlannedRow } from './plan';

/** Signs that a file which would switch a school to its ENT is not that school's ENT export. */
export function switchDoubts(rows: PlannedRow[], roster: Enrolment[]): Issue[] {
  const namesakesOf = namesakesAmong(roster);
  const logins = new Set(roster.map(({ login }) => login));
  const messages: string[] = [];
  if (rows.length && !rows.some((row) => namesakesOf(row).length))
    messages.push('Aucun élève de ce fichier ne porte le nom d’un élève actuel. Vérifiez que c’est le bon fichier.');
  if (rows.filter(({ login }) => login && logins.has(login)).length > rows.length / 2)
    messages.push(
      'Ces identifiants sont ceux que Labomep a donnés aux élèves, et sans doute pas ceux de l’ENT. Demandez l’export des comptes élèves à l’administrateur de l’ENT.',
    );
  return messages.map((message) => ({ line: null, code: 'ASSUMED', message }));
}

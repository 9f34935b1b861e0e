import { namesakeFinder, type Enrolment } from '../../pupils/model';
import type { Issue } from '../issue';
import type { PlannedRow } from './plan';

/** A school's first ENT import removes its local pupils, so this warns if the file seems to be the wrong one. */
export function switchWarnings(rows: PlannedRow[], present: Enrolment[]): Issue[] {
  const namesakesOf = namesakeFinder(present);
  const logins = new Set(present.map(({ login }) => login));
  const messages: string[] = [];
  const hasKnownName = rows.some((row) => namesakesOf(row).length > 0);
  if (rows.length && !hasKnownName) {
    messages.push('Aucun élève de ce fichier ne porte le nom d’un élève actuel. Vérifiez que c’est le bon fichier.');
  }
  const withStoredLogin = rows.filter(({ login }) => login && logins.has(login));
  if (withStoredLogin.length > rows.length / 2) {
    messages.push(
      'Ces identifiants sont ceux que Labomep a donnés aux élèves, et sans doute pas ceux de l’ENT. Demandez l’export des comptes élèves à l’administrateur de l’ENT.',
    );
  }
  return messages.map((message) => ({ line: null, code: 'ASSUMED', message }));
}

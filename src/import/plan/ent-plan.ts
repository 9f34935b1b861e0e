import type { EnrolledPupil } from '../../accounts';
import { loginKey, nameKey, type KeyedOrigin } from '../../basics';
import { quoted, type Issue } from '../issue';
import type { FilePupil, ParsedList } from '../rows/parsed-list';
import { emptyPlan, planRow, repeated, sameDetails, type Plan } from './plan';

/** Matches on the login, among this school's pupils only: what other schools hold must not show in a preview. */
export function planEntImport(
  { pupils, hasClasses }: Pick<ParsedList, 'pupils' | 'hasClasses'>,
  roster: EnrolledPupil[],
  origin: KeyedOrigin,
): Plan {
  const plan = emptyPlan();
  const stored = new Map(roster.map((pupil) => [pupil.loginKey, pupil]));
  const zeroPadded = new Map(
    roster.filter(({ login }) => /^0\d+$/.test(login)).map((pupil) => [pupil.login.replace(/^0+/, ''), pupil]),
  );
  const seen = new Map<string, FilePupil>();

  for (const pupil of pupils) {
    const key = loginKey(origin, pupil.login);
    const earlier = seen.get(key);
    if (earlier) {
      if (sameDetails(earlier, pupil)) plan.skipped.push(repeated(pupil.line, earlier.line));
      else plan.errors.push(duplicateLogin(pupil, earlier));
      continue;
    }
    seen.set(key, pupil);
    const padded = stored.has(key) ? undefined : zeroPadded.get(pupil.login);
    if (padded && nameKey(padded) === nameKey(pupil)) plan.errors.push(lostZeros(pupil, padded));
    else plan.rows.push(planRow(pupil, stored.get(key), hasClasses));
  }
  return plan;
}

function duplicateLogin({ line, login }: FilePupil, earlier: FilePupil): Issue {
  const message = `L’identifiant ${quoted(login)} figure déjà à la ligne ${earlier.line}, avec un autre nom ou une autre classe. Corrigez ou supprimez l’une des deux lignes.`;
  return { line, code: 'DUPLICATE_LOGIN', message };
}

function lostZeros({ line, login }: FilePupil, stored: EnrolledPupil): Issue {
  const message = `Cet élève a déjà l’identifiant ${quoted(stored.login)} : un tableur a sans doute retiré les zéros de ${quoted(login)}. Repartez de l’export d’origine sans l’ouvrir dans un tableur.`;
  return { line, code: 'SPREADSHEET_DAMAGE', message };
}

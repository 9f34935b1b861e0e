import {
  byLoginKey,
  entLogin,
  isLocal,
  isPlainlyTheSame,
  localLogin,
  type Claim,
  type Draft,
  type Enrolment,
} from '../../pupils/model';
import { detailsOf, loginKey, type KeyedOrigin } from '../../basics';
import { quoted, type Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';
import { repeated, sameDetails, type Plan } from './plan';

function claimOf(pupil: FilePupil, origin?: KeyedOrigin): Claim {
  const { lastName, firstName, className, login, labomepLogin, siecleId, groups, repeats } = pupil;
  const given = labomepLogin ? localLogin(labomepLogin) : undefined;
  return {
    lastName,
    firstName,
    className,
    siecleId,
    groups,
    isRepeated: !!repeats,
    login: origin ? entLogin(origin, login) : given,
  };
}

/** The lines to match, by their claims. One that repeats another, or has a damaged login, goes to the plan instead. */
export function claimsOf(
  pupils: FilePupil[],
  school: Draft,
  origin: KeyedOrigin | undefined,
  plan: Plan,
): Map<Claim, FilePupil> {
  const lines = origin ? eachLoginOnce(pupils, school, origin, plan) : eachSiecleIdOnce(pupils, plan);
  return new Map(lines.map((pupil) => [claimOf(pupil, origin), pupil]));
}

function eachSiecleIdOnce(pupils: FilePupil[], plan: Plan): FilePupil[] {
  const seen = new Map<string, FilePupil>();
  return pupils.filter((pupil) => {
    const earlier = seen.get(pupil.siecleId ?? '');
    if (!earlier) {
      if (pupil.siecleId) seen.set(pupil.siecleId, pupil);
      return true;
    }
    const message = `Ce numéro SIECLE figure déjà à la ligne ${earlier.line}, sous un autre nom. Refaites l’export.`;
    if (sameDetails(earlier, pupil)) plan.skipped.push(repeated(pupil.line, earlier.line));
    else plan.errors.push({ line: pupil.line, code: 'DUPLICATE_LOGIN', message });
    return false;
  });
}

function eachLoginOnce(pupils: FilePupil[], school: Draft, origin: KeyedOrigin, plan: Plan): FilePupil[] {
  const stored = school.pupils.filter((pupil) => !isLocal(pupil));
  const holders = byLoginKey(stored);
  const zeroPadded = new Map(
    stored.filter(({ login }) => /^0\d+$/.test(login)).map((pupil) => [pupil.login.replace(/^0+/, ''), pupil]),
  );
  const seen = new Map<string, FilePupil>();
  const lines = new Map<FilePupil, string>();
  for (const pupil of pupils) {
    const key = loginKey(origin, pupil.login);
    const earlier = seen.get(key);
    const padded = holders.has(key) ? undefined : zeroPadded.get(pupil.login);
    if (!earlier) seen.set(key, pupil);
    if (earlier && sameDetails(earlier, pupil)) plan.skipped.push(repeated(pupil.line, earlier.line));
    else if (earlier) plan.errors.push(duplicateLogin(pupil, earlier));
    else if (padded?.origin === origin.id && isPlainlyTheSame(school, padded, { ...detailsOf(pupil), className: '' }))
      plan.errors.push(lostZeros(pupil, padded));
    else lines.set(pupil, key);
  }
  // Two accounts that were merged may both be in the file.
  return [...lines].flatMap(([pupil, key]) => {
    const ownKey = holders.get(key)?.loginKey ?? key;
    const main = ownKey !== key && seen.get(ownKey);
    if (main) plan.skipped.push(repeated(pupil.line, main.line));
    return main ? [] : pupil;
  });
}

function duplicateLogin({ line, login }: FilePupil, earlier: FilePupil): Issue {
  const message = `L’identifiant ${quoted(login)} figure déjà à la ligne ${earlier.line}, avec un autre nom ou une autre classe. Corrigez ou supprimez l’une des deux lignes.`;
  return { line, code: 'DUPLICATE_LOGIN', message };
}

function lostZeros({ line, login }: FilePupil, stored: Enrolment): Issue {
  const message = `Cet élève a déjà l’identifiant ${quoted(stored.login)} : un tableur a sans doute retiré les zéros de ${quoted(login)}. Repartez de l’export d’origine sans l’ouvrir dans un tableur.`;
  return { line, code: 'SPREADSHEET_DAMAGE', message };
}

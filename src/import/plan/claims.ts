import { detailsOf, loginKey, type KeyedOrigin } from '../../basics';
import {
  holdersByLoginKey,
  entLogin,
  isLocal,
  isPlainlyTheSame,
  localLogin,
  type Claim,
  type Draft,
  type Enrolment,
} from '../../pupils/model';
import { quoted, repeatedLine, type Issue } from '../issue';
import { addGroups } from '../rows/group-lines';
import type { FilePupil } from '../rows/parsed-list';
import { sameDetails, type Plan } from './plan';

/**
 * Makes a claim of each line, for the model to match. A line that repeats another, or whose login is damaged, gets no
 * claim: it is added to the plan's skipped lines or errors instead.
 */
export function claimsOf(
  pupils: FilePupil[],
  school: Draft,
  origin: KeyedOrigin | undefined,
  plan: Plan,
): Map<Claim, FilePupil> {
  const usable = origin ? oneLinePerLogin(pupils, school, origin, plan) : oneLinePerSiecleId(pupils, plan);
  return new Map(usable.map((pupil) => [claimOf(pupil, origin), pupil]));
}

function claimOf(pupil: FilePupil, origin?: KeyedOrigin): Claim {
  const { lastName, firstName, className, login, labomepLogin, siecleId, groups, repeats, writtenAs } = pupil;
  const classicLogin = labomepLogin ? localLogin(labomepLogin) : undefined;
  return {
    lastName,
    firstName,
    className,
    siecleId,
    groups,
    writtenAs,
    isRepeated: repeats !== undefined,
    login: origin ? entLogin(origin, login) : classicLogin,
  };
}

function oneLinePerSiecleId(pupils: FilePupil[], plan: Plan): FilePupil[] {
  const firstById = new Map<string, FilePupil>();
  const usable: FilePupil[] = [];
  for (const pupil of pupils) {
    const earlier = pupil.siecleId ? firstById.get(pupil.siecleId) : undefined;
    if (!earlier) {
      if (pupil.siecleId) firstById.set(pupil.siecleId, pupil);
      usable.push(pupil);
    } else if (sameDetails(earlier, pupil)) {
      plan.skipped.push(addGroups(earlier, pupil));
    } else {
      plan.errors.push(duplicateSiecleId(pupil, earlier));
    }
  }
  return usable;
}

function oneLinePerLogin(pupils: FilePupil[], school: Draft, origin: KeyedOrigin, plan: Plan): FilePupil[] {
  const entPupils = school.pupils.filter((pupil) => !isLocal(pupil));
  const holders = holdersByLoginKey(entPupils);
  const findZeroPadded = zeroPaddedFinder(entPupils, school, origin);
  const firstByKey = new Map<string, FilePupil>();
  const distinct: { pupil: FilePupil; key: string }[] = [];
  for (const pupil of pupils) {
    const key = loginKey(origin, pupil.login);
    const earlier = firstByKey.get(key);
    if (earlier) {
      // A further line for a group may leave the class out.
      const className = pupil.groups?.length ? pupil.className || earlier.className : pupil.className;
      if (sameDetails(earlier, { ...pupil, className })) plan.skipped.push(addGroups(earlier, pupil));
      else plan.errors.push(duplicateLogin(pupil, earlier));
      continue;
    }
    firstByKey.set(key, pupil);
    const zeroPadded = holders.has(key) ? undefined : findZeroPadded(pupil);
    if (zeroPadded) plan.errors.push(lostZeros(pupil, zeroPadded));
    else distinct.push({ pupil, key });
  }

  // After a merge, two logins open one account. If the file has both, only the line of the account's own login is used.
  const usable: FilePupil[] = [];
  for (const { pupil, key } of distinct) {
    const accountKey = holders.get(key)?.loginKey ?? key;
    const accountLine = accountKey === key ? undefined : firstByKey.get(accountKey);
    if (accountLine) plan.skipped.push(repeatedLine(pupil.line, accountLine.line));
    else usable.push(pupil);
  }
  return usable;
}

/** A spreadsheet turns the login `0042` into `42`. The returned function finds the stored pupil of such a line. */
function zeroPaddedFinder(entPupils: Enrolment[], school: Draft, origin: KeyedOrigin) {
  const zeroPadded = entPupils.filter(({ login }) => /^0\d+$/.test(login));
  const byShortLogin = new Map(zeroPadded.map((stored) => [stored.login.replace(/^0+/, ''), stored]));
  return (pupil: FilePupil): Enrolment | undefined => {
    const stored = byShortLogin.get(pupil.login);
    if (stored?.origin !== origin.id) return undefined;
    const namesOnly = { ...detailsOf(pupil), className: '' };
    return isPlainlyTheSame(school, stored, namesOnly) ? stored : undefined;
  };
}

function duplicateSiecleId({ line }: FilePupil, earlier: FilePupil): Issue {
  const message = `Ce numéro SIECLE figure déjà à la ligne ${earlier.line}, sous un autre nom. Refaites l’export.`;
  return { line, code: 'DUPLICATE_LOGIN', message };
}

function duplicateLogin({ line, login }: FilePupil, earlier: FilePupil): Issue {
  const message = `L’identifiant ${quoted(login)} figure déjà à la ligne ${earlier.line}, avec un autre nom ou une autre classe. Corrigez ou supprimez l’une des deux lignes.`;
  return { line, code: 'DUPLICATE_LOGIN', message };
}

function lostZeros({ line, login }: FilePupil, stored: Enrolment): Issue {
  const message = `Cet élève a déjà l’identifiant ${quoted(stored.login)} : un tableur a sans doute retiré les zéros de ${quoted(login)}. Repartez de l’export d’origine sans l’ouvrir dans un tableur.`;
  return { line, code: 'SPREADSHEET_DAMAGE', message };
}

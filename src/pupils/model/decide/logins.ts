import { Refusal } from '../../../basics';
import { PUPIL_REFUSALS } from '../../refusals';
import type { Draft } from '../draft';
import { isConfirmed, type Account, type Enrolment, type Login } from '../enrolment';
import { accountBehind, isWithinReach } from '../match/other-schools';
import { setAsideFor } from '../match/set-aside';
import { newEnrolment, confirm, leave, withLogin, withoutLogin, type Newcomer, type Occasion } from './transitions';

// How a login passes from one account to another. The draft must know every enrolment that has the login, and every
// enrolment of their accounts.

/** The login stops opening its account, in every school. */
function withdrawLogin(school: Draft, key: string | null): void {
  for (const holder of school.holdersOf(key)) school.set(withoutLogin(holder));
}

/** A fresh account, unless one was set aside for this child. Its enrolment then makes way for the new one. */
function accountFor(school: Draft, child: Newcomer | Enrolment): Account {
  const { origin, login, loginKey } = child;
  const aside = setAsideFor(school, {
    ...child,
    siecleId: undefined,
    login: { origin, login, loginKey: loginKey ?? '' },
  });
  if (!aside || !isConfirmed(aside)) return school.openAccount();
  school.remove(aside);
  return aside;
}

/**
 * A child whom the school does not have yet. They get a fresh account if the login is free or within the school's
 * reach. Otherwise they are unconfirmed, and the school has no part in the login's account until they are confirmed.
 */
export function enrol(school: Draft, newcomer: Newcomer, occasion: Occasion): Enrolment {
  const { uai } = school;
  const key = newcomer.loginKey;
  const owner = school.ownerOf(key);
  // The account may have no school left but one that has listed it.
  const lastListing = owner ? undefined : school.withKey(key).find(({ reference }) => reference);
  const target = owner ?? lastListing?.id;
  if (!target || (owner && isWithinReach(school, key))) {
    withdrawLogin(school, key);
    return school.set(newEnrolment(uai, accountFor(school, newcomer), 'enrolled', newcomer, occasion));
  }
  // A school has an account once, so a second child under its login gets an account of their own.
  if (school.pupil(target))
    return school.set(newEnrolment(uai, school.openAccount(), 'unconfirmed', newcomer, occasion));
  const listed = newEnrolment(
    uai,
    { id: target, kind: 'ent', sealedPassword: null },
    'unconfirmed',
    newcomer,
    occasion,
  );
  return school.set({ ...listed, reference: lastListing?.reference ?? null });
}

/** Confirms a listed pupil, on the login's account or on a fresh one. The former holder then loses the login. */
export function confirmListed(school: Draft, listed: Enrolment, account: 'kept' | 'new'): Enrolment {
  if (account === 'kept') {
    const id = accountBehind(school, listed);
    const earlier = school.pupil(id);
    if (earlier && earlier.enrolmentId !== listed.enrolmentId) school.remove(earlier);
    return school.set(confirm(listed, id));
  }
  withdrawLogin(school, listed.loginKey);
  return school.set(confirm(listed, accountFor(school, listed).id));
}

/**
 * Gives pupils who are present new logins in their school. Other schools keep the logins that they know. A school has
 * no say in the account of an unconfirmed pupil, whose enrolment makes way for a new one. Returns them, in order.
 */
export function changeLogins(school: Draft, moves: { pupil: Enrolment; to: Login }[]): Enrolment[] {
  for (const { pupil, to } of moves) {
    if (isConfirmed(pupil)) moveAccount(school, pupil, to);
    // If it is all that keeps an account, it leaves, so that no result goes at once.
    else if (school.ownerOf(pupil.loginKey) === pupil.id) school.remove(pupil);
    else school.set(leave(school.latest(pupil), school.departure));
  }
  const occasion = { at: school.now, listed: true };
  return moves.map(({ pupil, to }) =>
    isConfirmed(pupil) ? school.latest(pupil) : enrol(school, { ...pupil, ...to }, occasion),
  );
}

function moveAccount(school: Draft, pupil: Enrolment, to: Login): void {
  if (school.ownerOf(to.loginKey) !== pupil.id) {
    if (!isWithinReach(school, to.loginKey)) throw new Refusal(PUPIL_REFUSALS.LOGIN_TAKEN);
    withdrawLogin(school, to.loginKey);
  }
  school.set(withLogin(school.latest(pupil), to));
}

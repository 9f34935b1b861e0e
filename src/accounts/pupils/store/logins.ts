import {
  isConfirmed,
  isEnrolled,
  isMerged,
  isPresent,
  loginKey,
  Refusal,
  type EnrolledPupil,
  type KeyedOrigin,
} from '../../../basics';
import { LostRace } from '../../../platform';
import { ACCOUNT_REFUSALS } from '../../refusals';
import type { ChangeList } from './change-list';
import {
  begin,
  leave,
  withLogin,
  withoutLogin,
  type DepartureDates,
  type Login,
  type Newcomer,
  type Occasion,
} from './transitions';

// A login opens one account at most: that of the confirmed enrolments that hold it. These functions keep it so. The
// list must know every enrolment that has the login, and every enrolment of their accounts.

export const entLogin = (origin: KeyedOrigin, login: string): Login => ({
  origin: origin.id,
  login,
  loginKey: loginKey(origin, login),
});

export const accountOf = ({ id, mergedInto }: EnrolledPupil) => mergedInto ?? id;

export const holdersOf = (list: ChangeList, key: string | null) => list.withKey(key).filter(isConfirmed);

/** The account that a login opens. */
export function ownerOf(list: ChangeList, key: string | null): string | undefined {
  const [holder] = holdersOf(list, key);
  return holder && accountOf(holder);
}

/** The account's own enrolments, without those that were merged into it. */
export const enrolmentsOf = (list: ChangeList, id: string) => list.ofAccount(id).filter((pupil) => pupil.id === id);

/** A school may take a login from an account that it has had, unless another school has the pupil under that login. */
export function isWithinReach(list: ChangeList, uai: string, key: string): boolean {
  const holders = holdersOf(list, key);
  if (holders.some((holder) => holder.uai !== uai && (isEnrolled(holder) || isMerged(holder)))) return false;
  const owner = ownerOf(list, key);
  return !owner || list.ofAccount(owner).some((pupil) => pupil.uai === uai && isConfirmed(pupil));
}

/** The login stops opening its account, in every school. */
export function withdrawLogin(list: ChangeList, key: string | null): void {
  for (const holder of holdersOf(list, key)) list.set(withoutLogin(holder));
}

/**
 * A child whom the school does not have yet. They get a fresh account if the login is free or within the school's
 * reach. Otherwise they are unconfirmed, and the school has no part in the login's account until they are confirmed.
 */
export function enrol(list: ChangeList, uai: string, newcomer: Newcomer, occasion: Occasion): EnrolledPupil {
  const key = newcomer.loginKey;
  const known = list.withKey(key);
  // Automatic admission does not take the school's lock, so it may have come first.
  if (known.some((pupil) => pupil.uai === uai && isPresent(pupil))) throw new LostRace('the school has this login');

  const owner = ownerOf(list, key);
  const remnant = owner ? undefined : known.find(({ reference }) => reference);
  const target = owner ?? remnant?.id;
  if (!target || (owner && isWithinReach(list, uai, key))) {
    withdrawLogin(list, key);
    return list.set(begin(uai, list.openAccount(), 'enrolled', newcomer, occasion));
  }
  // A school has an account once, so a second child under its login gets an account of their own.
  if (enrolmentsOf(list, target).some((pupil) => pupil.uai === uai))
    return list.set(begin(uai, list.openAccount(), 'unconfirmed', newcomer, occasion));
  const listed = begin(uai, { id: target, kind: 'ent', sealedPassword: null }, 'unconfirmed', newcomer, occasion);
  return list.set({ ...listed, reference: remnant?.reference ?? null });
}

/**
 * Gives pupils who are present new logins in their school. Other schools keep the logins that they know. A school has
 * no say in the account of an unconfirmed pupil, whose enrolment makes way for a new one. Returns them, in order.
 */
export function changeLogins(
  list: ChangeList,
  moves: { pupil: EnrolledPupil; to: Login }[],
  dates: DepartureDates,
): EnrolledPupil[] {
  for (const { pupil, to } of moves) {
    if (isConfirmed(pupil)) moveAccount(list, list.latest(pupil), to);
    // If it is all that keeps an account, it leaves, so that no result goes at once.
    else if (ownerOf(list, pupil.loginKey) === pupil.id) list.remove(pupil);
    else list.set(leave(list.latest(pupil), dates));
  }
  return moves.map(({ pupil, to }) =>
    isConfirmed(pupil)
      ? list.latest(pupil)
      : enrol(list, pupil.uai, { ...pupil, ...to }, { at: dates.leftAt, listed: true }),
  );
}

function moveAccount(list: ChangeList, pupil: EnrolledPupil, to: Login): void {
  if (ownerOf(list, to.loginKey) !== pupil.id) {
    if (!isWithinReach(list, pupil.uai, to.loginKey)) throw new Refusal(ACCOUNT_REFUSALS.LOGIN_TAKEN);
    withdrawLogin(list, to.loginKey);
  }
  list.set(withLogin(pupil, to));
}

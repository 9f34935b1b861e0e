import type { Names, PupilDetails } from '../../basics';
import { detach } from './decide/purge';
import type { Draft } from './draft';
import { accountOf, isConfirmed, sameLogin, type Enrolment } from './enrolment';
import { namesAtSchool, ruleForAccount } from './match/known-names';
import { closest, hasOtherFirstName, isNamed, isOneName, rankOf } from './match/likeness';

// Which stored names are one child's. Exporting and erasing reach all of those, and none of another child's.

/** One child, as an export or an erasure looks for them. They may have no account. */
export interface Child {
  /** With the accounts that were merged into theirs. */
  accounts: string[];
  /** What they are called today. Empty if nothing says so. */
  names: Names[];
  /** Those that they have, or have had. */
  logins: Pick<Enrolment, 'origin' | 'login'>[];
}

/** What an enrolment calls its own child, without the aliases, where a mistake may have left another's name. */
const mainNamesOf = (pupil: Enrolment): Names[] =>
  [pupil, ...(pupil.reference ? [pupil.reference] : [])].filter(isNamed);

/** The names of another child's enrolment. If its list and its ENT disagree, the one that is not this child's is right. */
export function ownersNamesOf(child: Child, owner: Enrolment): Names[] {
  const names = mainNamesOf(owner);
  const others = names.filter((one) => hasOtherFirstName(closest(child.names, one)));
  return others.length ? others : names;
}

/** An enrolment under the name of the child that it is about: the ENT's word, or else the school's. */
export function childOn(pupil: Enrolment): Enrolment {
  const { lastName, firstName } = pupil.reference?.firstName ? pupil.reference : pupil;
  return { ...pupil, lastName, firstName };
}

export const namesOf = (enrolments: Enrolment[]) => enrolments.flatMap(namesAtSchool).filter(isNamed);

/** Whether a school's listing of the child's login is about this child, rather than about the login's next holder. */
export function listsChild(listing: Enrolment, own: Enrolment[]): boolean {
  return ruleForAccount(own, listing, false) === 'known-login';
}

/** Whether what someone gave at a sign-in, under one of the child's logins, is the child's name, or no name. */
export function signedInAs(child: Child, said: Partial<PupilDetails>): boolean {
  const likeness = closest(child.names, { lastName: said.lastName ?? '', firstName: said.firstName ?? '' });
  return !hasOtherFirstName(likeness) && likeness !== 'other-family-name';
}

/** Whether a name that is written on another child's account is this child's, rather than that one's. */
export function isChildsName(child: Child, names: Names, ownersNames: Names[]): boolean {
  const likeness = closest(child.names, names);
  const isOwners = ownersNames.length > 0 && rankOf(closest(ownersNames, names)) <= rankOf(likeness);
  return (isOneName(likeness) || likeness === 'near-family-name') && !isOwners;
}

/** Whether an enrolment, past or present, names this child, although it is not on their account. */
export function namesChild(child: Child, pupil: Enrolment, ownersNames: Names[]): boolean {
  return namesAtSchool(pupil).some((names) => isChildsName(child, names, ownersNames));
}

/**
 * Another child's enrolment, past or present, without this child's names and logins. `owner` is that enrolment as it is
 * today, and fills what is taken out.
 */
export function withoutChild(child: Child, pupil: Enrolment, owner: Enrolment): Enrolment {
  const ownersNames = ownersNamesOf(child, owner);
  const isTheirs = (names: Names | null) => !!names && isChildsName(child, names, ownersNames);
  const hasTheirLogin = mainNamesOf(pupil).some(isTheirs) && child.logins.some((login) => sameLogin(login, pupil));
  const { lastName, firstName } = ownersNames[0] ?? owner;
  const { origin, login, loginKey } = owner;
  return {
    ...pupil,
    ...(isTheirs(pupil) && { lastName, firstName }),
    ...(hasTheirLogin && { origin, login, loginKey }),
    id: child.accounts.includes(pupil.id) ? owner.id : pupil.id,
    reference: isTheirs(pupil.reference) ? null : pupil.reference,
    aliases: pupil.aliases.filter((alias) => !isTheirs(alias)),
    distinctFrom: pupil.distinctFrom.filter((id) => !child.accounts.includes(id)),
  };
}

/** Removes the child's `own` enrolments and accounts, and their names from the other enrolments that the draft knows. */
export function erase(school: Draft, child: Child, own: Enrolment[]): void {
  school.purpose = 'erasure';
  for (const pupil of own) school.remove(pupil);
  for (const other of school.where(() => true)) {
    if (child.accounts.includes(accountOf(other)) && !isConfirmed(other)) detach(school, other);
    else school.set(withoutChild(child, other, other));
  }
  for (const id of child.accounts) school.closed.add(id);
  // A listing of their login may have had an empty account to itself.
  for (const { id } of own) if (!school.ofAccount(id).length && !school.withResults.has(id)) school.closed.add(id);
}

import { yearsDown, type Names, type PupilDetails } from '../../basics';
import { detachListing } from './decide/purge';
import type { Draft } from './draft';
import { accountOf, isConfirmed, isSameLogin, type Enrolment, type WrittenLogin } from './enrolment';
import { listsAnotherChild, namesAtSchool, ruleForAccount, SUSPECT_LEVELS_DOWN } from './match/known-names';
import { closestLikeness, hasOtherFirstName, isNamed, isOneName, rankOf } from './match/likeness';

// An export or an erasure must reach every name that is stored for one child, and no name of another child.
// That takes care, because a mistake may have written Léo's name on Léa's enrolment, and an ENT may have given one
// login to both in turn. Here `child` is the one who is exported or erased, and `other` is another child's enrolment.

/** One child, as an export or an erasure looks for them. They may have no account. */
export interface Child {
  /** Their account, and the accounts that were merged into it. */
  accounts: string[];
  /** What they are called today. Empty if no name is known. */
  names: Names[];
  /** The logins that they have, or have had. */
  logins: WrittenLogin[];
}

/** The school's name and the ENT's. Aliases are left out, since a mistake may have put another child's name there. */
function mainNamesOf(pupil: Enrolment): Names[] {
  return [pupil, pupil.reference].filter((names) => isNamed(names));
}

/**
 * The other child's own names. If the school's list says Léa and the ENT says Léo, and it is Léo who is being erased,
 * the enrolment is Léa's.
 */
export function otherChildsNames(child: Child, other: Enrolment): Names[] {
  const names = mainNamesOf(other);
  const notTheChilds = names.filter((one) => hasOtherFirstName(closestLikeness(child.names, one)));
  return notTheChilds.length ? notTheChilds : names;
}

/** The enrolment under the name that the ENT last sent, or under the school's if the ENT sent none. */
export function underEntName(pupil: Enrolment): Enrolment {
  const { lastName, firstName } = pupil.reference?.firstName ? pupil.reference : pupil;
  return { ...pupil, lastName, firstName };
}

/** Every name that these enrolments have for their child. */
export const namesOf = (enrolments: Enrolment[]) => enrolments.flatMap(namesAtSchool).filter(isNamed);

/**
 * Whether a listing of the child's login is about the child who has the `own` enrolments, and not the login's next
 * user.
 */
export function isListingOfChild(listing: PupilDetails, own: Enrolment[]): boolean {
  return ruleForAccount(own, listing, { isEnrolledHere: false }) === 'known-login';
}

/** What an ENT sent, which may lack a name or a class. */
export type SentDetails = Partial<PupilDetails>;

const filled = ({ lastName = '', firstName = '', className = '' }: SentDetails) => ({ lastName, firstName, className });

/** Whether someone who came under a person's login can be that person, by these `names` alone. Empty names can. */
export function fitsNames(names: Names[], sent: SentDetails): boolean {
  const likeness = closestLikeness(names, filled(sent));
  return !hasOtherFirstName(likeness) && likeness !== 'other-family-name';
}

/**
 * Whether the account that has these enrolments would let in someone who came, or is listed, under its login. Whoever
 * would raise a doubt, such as a namesake three levels lower, counts as another child until a teacher says otherwise.
 */
export function accountRecognises(enrolments: Enrolment[], sent: SentDetails): boolean {
  return enrolments.length > 0 && fitsNames(namesOf(enrolments), sent) && isListingOfChild(filled(sent), enrolments);
}

/** The same, but on the evidence of a name: an account lets in anyone who has none. */
export function isPlainlyOwner(enrolments: Enrolment[], sent: SentDetails): boolean {
  return !!sent.firstName && accountRecognises(enrolments, sent);
}

function levelsApart({ className: one = '' }: SentDetails, { className: other = '' }: SentDetails): number {
  return yearsDown(one, other) + yearsDown(other, one);
}

/** An account lets in a namesake of any higher level. If two accounts would, it is the one whose level is nearer. */
export function fitsRivalBetter(own: Enrolment[], rival: Enrolment[], sent: SentDetails): boolean {
  const distanceTo = (enrolments: Enrolment[]) => Math.min(...enrolments.map((pupil) => levelsApart(pupil, sent)));
  return isPlainlyOwner(rival, sent) && distanceTo(own) - distanceTo(rival) >= SUSPECT_LEVELS_DOWN;
}

/** Whether two attempts or listings under one login are about one child, when no account can tell. */
export function describeOneChild(one: SentDetails, other: SentDetails): boolean {
  const [first, second] = [filled(one), filled(other)];
  const isOneLevel = levelsApart(one, other) < SUSPECT_LEVELS_DOWN;
  return isNamed(first) === isNamed(second) && fitsNames([first], second) && isOneLevel;
}

/** The name that the ENT last sent for an account, if the school has since `listed` another child on it. */
export function rivalEntName(listed: Names, reference: Names | null, aliases: Names[]): Names | undefined {
  return isNamed(reference) && listsAnotherChild(listed, reference, aliases) ? reference : undefined;
}

/** Whether a name on another child's account is this child's. It must be closer to theirs than to the other's own. */
export function isChildsName(child: Child, names: Names, othersNames: Names[]): boolean {
  const likeness = closestLikeness(child.names, names);
  const fitsChild = isOneName(likeness) || likeness === 'near-family-name';
  const fitsOtherAsWell = othersNames.length > 0 && rankOf(closestLikeness(othersNames, names)) <= rankOf(likeness);
  return fitsChild && !fitsOtherAsWell;
}

/** Whether an enrolment of another account, past or present, has one of this child's names. */
export function hasChildsName(child: Child, pupil: Enrolment, othersNames: Names[]): boolean {
  return namesAtSchool(pupil).some((names) => isChildsName(child, names, othersNames));
}

/**
 * Takes this child's names and logins out of another child's enrolment. `pupil` is that enrolment at any date, for
 * example in the journal. `today` is the same enrolment as it is now: its values replace those that are taken out.
 */
export function withoutChild(child: Child, pupil: Enrolment, today: Enrolment): Enrolment {
  const othersNames = otherChildsNames(child, today);
  const isChilds = (names: Names | null) => !!names && isChildsName(child, names, othersNames);
  const hasChildsLogin = mainNamesOf(pupil).some(isChilds) && child.logins.some((login) => isSameLogin(login, pupil));
  const { lastName, firstName } = othersNames[0] ?? today;
  const { origin, login, loginKey } = today;
  return {
    ...pupil,
    ...(isChilds(pupil) && { lastName, firstName }),
    ...(hasChildsLogin && { origin, login, loginKey }),
    id: child.accounts.includes(pupil.id) ? today.id : pupil.id,
    reference: isChilds(pupil.reference) ? null : pupil.reference,
    aliases: pupil.aliases.filter((alias) => !isChilds(alias)),
    distinctFrom: pupil.distinctFrom.filter((id) => !child.accounts.includes(id)),
  };
}

/** Deletes the child's accounts and `own` enrolments, and takes their names out of the draft's other enrolments. */
export function erase(school: Draft, child: Child, own: Enrolment[]): void {
  school.purpose = 'erasure';
  for (const pupil of own) school.remove(pupil);

  for (const other of school.where(() => true)) {
    const listsErasedAccount = child.accounts.includes(accountOf(other)) && !isConfirmed(other);
    if (listsErasedAccount) detachListing(school, other);
    else school.set(withoutChild(child, other, other));
  }

  for (const id of child.accounts) school.closedAccounts.add(id);
  // A listing of the child may have had an empty account of its own, which nothing uses now.
  for (const { id } of own) {
    if (!school.ofAccount(id).length && !school.accountsWithResults.has(id)) school.closedAccounts.add(id);
  }
}

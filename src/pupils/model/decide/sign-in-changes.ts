import { classKey, detailsOf, findOtherSpelling, schoolYearStart } from '../../../basics';
import { sameValue } from '../change';
import type { Draft } from '../draft';
import { hasLeft, isConfirmed, isEnrolled, groupsToStore, type Enrolment } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { acceptsNewFamilyName } from '../match/known-names';
import { matchOne } from '../match/match';
import { accountForListing, type ListedAccount } from '../match/other-schools';
import type { Door } from '../match/verdict';
import { confirmListing, enrol } from './logins';
import { classAmong, mayAttend, ruleForSignIn, type SignIn } from './sign-in';
import { decline, acceptNames, restore, unconfirm, withDetails, withGroups } from './transitions';

// The first step of a sign-in: find the schools that may have to change, then change each in its own draft.

/** What automatic admission needs to know of a school. */
export interface KnownDivisions {
  /** The classes that have pupils. Each sign-in adds its own, so that the next one of a batch finds that class. */
  classNames: string[];
  handMadeGroups: string[];
}

const NOTHING_KNOWN: KnownDivisions = { classNames: [], handMadeGroups: [] };

/**
 * The pupil, in the class and groups that the ENT sent. What it does not send stays as it is, and only the main school
 * is concerned. It returns the very same object if nothing changes.
 */
function withEntsClassAndGroups(pupil: Enrolment, signIn: SignIn, divisions = NOTHING_KNOWN): Enrolment {
  const { claim, uais, classNames } = signIn;
  if (pupil.uai !== uais[0]) return pupil;

  const sent = classAmong(classNames, [pupil.className]);
  const keepsClass = !sent || sent === pupil.className || classKey(sent) === classKey(pupil.className);
  // If the ENT sends "4ème C" and the school has a "4eC", the pupil joins that class.
  const className = keepsClass ? pupil.className : (findOtherSpelling(sent, divisions.classNames) ?? sent);
  const groups = claim.groups?.length ? groupsToStore(claim.groups, divisions.handMadeGroups) : pupil.groups;
  if (keepsClass && sameValue(groups, pupil.groups)) return pupil;
  return withGroups(withDetails(pupil, { className }), groups);
}

/**
 * Whether the school may have enrolled a login that is not its pupil's: the child has never signed in there, and the
 * ENT names only other schools.
 */
const mayBeEnrolledByMistake = (pupil: Enrolment, signIn: SignIn) =>
  isEnrolled(pupil) && !pupil.firstSignInAt && !mayAttend(pupil.uai, signIn);

interface SchoolToChange {
  uai: string;
  /** There is something to do only if the school admits automatically. */
  ifAdmitting: boolean;
}

/** The schools that this sign-in may change. For a known pupil with nothing new, there is none. */
export function schoolsToChange(enrolments: EnrolmentSet, signIn: SignIn): SchoolToChange[] {
  const holders = enrolments.holdersAtEachSchool(signIn.claim.login.loginKey);
  const hasNewFamilyName = acceptsNewFamilyName(ruleForSignIn(enrolments, signIn));
  const schools: SchoolToChange[] = [];

  for (const uai of signIn.uais) {
    const pupil = holders.find((holder) => holder.uai === uai);
    if (!pupil || hasLeft(pupil)) {
      // To admit the child, or to restore them.
      if (signIn.isPupil) schools.push({ uai, ifAdmitting: true });
    } else if (!isEnrolled(pupil) || hasNewFamilyName) {
      // To confirm a listing, or to record the new name.
      schools.push({ uai, ifAdmitting: false });
    } else if (withEntsClassAndGroups(pupil, signIn) !== pupil) {
      schools.push({ uai, ifAdmitting: true });
    }
  }

  // The schools that have the pupil, and that the ENT does not name. If it names none, each records the new name.
  for (const pupil of holders.filter(isEnrolled)) {
    const mayChange = signIn.uais.length ? mayBeEnrolledByMistake(pupil, signIn) : hasNewFamilyName;
    if (mayChange) schools.push({ uai: pupil.uai, ifAdmitting: false });
  }
  return schools;
}

/** What to call the sign-in's change in the journal. It means nothing if the draft has not changed. */
export type SignInEffect =
  | { did: 'admit' | 'restore' | 'rename' | 'update-class' | 'unconfirm' }
  | { did: 'confirm'; account: ListedAccount; id: string };

/**
 * Changes one school as the ENT says. `divisions` is given only if the school admits this ENT's pupils automatically.
 * A doubt changes nothing.
 */
export function changeSchoolOnSignIn(school: Draft, signIn: SignIn, divisions?: KnownDivisions): SignInEffect {
  const mayAdmit = !!divisions && signIn.isPupil;
  const { pupil, effect } = applyVerdict(school, signIn, mayAdmit);
  if (divisions && pupil && isEnrolled(pupil)) {
    const { className } = school.set(withEntsClassAndGroups(pupil, signIn, divisions));
    if (!divisions.classNames.includes(className)) divisions.classNames.push(className);
  }
  return effect;
}

/** The first case that fits decides. `pupil` is the child's enrolment afterwards, if they attend this school. */
function applyVerdict(school: Draft, signIn: SignIn, mayAdmit: boolean): { pupil?: Enrolment; effect: SignInEffect } {
  const { claim, uais } = signIn;
  const door: Door = { pupils: 'ent', speaker: 'ent', trustsSignInsSince: schoolYearStart(new Date(signIn.at)) };
  const { rule, pupil } = matchOne(claim, school, door);

  // A new child, or a doubt. Only a child who is like no pupil is admitted without a teacher.
  if (!pupil) {
    const admitted = mayAdmit && rule === 'stranger' ? admitAutomatically(school, signIn) : undefined;
    return { pupil: admitted, effect: { did: 'admit' } };
  }

  // The ENT names only other schools. If the account was never used here, this school keeps only a listing of it.
  if (!mayAttend(school.uai, signIn)) {
    if (mayBeEnrolledByMistake(pupil, signIn) && !school.accountsWithResults.has(pupil.id))
      school.set(unconfirm(pupil));
    return { effect: { did: 'unconfirm' } };
  }

  if (hasLeft(pupil)) {
    const restored = mayAdmit && isConfirmed(pupil) ? school.set(restore(pupil, school.now)) : undefined;
    return { pupil: restored, effect: { did: 'restore' } };
  }

  if (!isConfirmed(pupil)) {
    const account = accountForListing(school, pupil, claim, uais);
    if (account === 'doubt') return { pupil, effect: { did: 'update-class' } };
    const confirmed = noteSignIn(school, confirmListing(school, pupil, account));
    return { pupil: confirmed, effect: { did: 'confirm', account, id: confirmed.id } };
  }

  if (rule !== 'known-login') {
    const renamed = school.set(acceptNames(pupil, claim));
    return { pupil: renamed, effect: { did: 'rename' } };
  }

  return { pupil, effect: { did: 'update-class' } };
}

function noteSignIn(school: Draft, pupil: Enrolment): Enrolment {
  return school.set({ ...pupil, firstSignInAt: pupil.firstSignInAt ?? school.now, lastSignInAt: school.now });
}

/**
 * Returns nothing if the child must wait for a teacher. When the login opens another school's account, the child is
 * admitted only as that account's own child: automatic admission never takes a login away from an account.
 */
function admitAutomatically(school: Draft, { claim, uais, mayBeNameless }: SignIn): Enrolment | undefined {
  if (!claim.lastName && !mayBeNameless) return undefined;
  const owner = school.ownerOf(claim.login.loginKey);
  const hasAccountUnderOtherLogin = !!owner && !!school.pupil(owner);
  if (hasAccountUnderOtherLogin) return undefined;

  // The class is set afterwards, as for any pupil who signs in.
  const child = { lastName: claim.lastName, firstName: claim.firstName, className: '', ...claim.login };
  let pupil = enrol(school, child, { at: school.now, listed: true });
  if (!isConfirmed(pupil)) {
    if (accountForListing(school, pupil, claim, uais) !== 'kept') {
      school.remove(pupil);
      return undefined;
    }
    pupil = confirmListing(school, pupil, 'kept');
  }
  return noteSignIn(school, { ...pupil, reference: detailsOf(claim) });
}

/**
 * Applies the child's own answer to "is this your school?". It returns nothing if nothing changed. `account` is absent
 * if they said no.
 */
export function answerWhichSchool(
  school: Draft,
  { claim, uais }: SignIn,
  isTheirSchool: boolean,
): { id: string; account?: ListedAccount } | undefined {
  const listing = school.holderOf(claim.login.loginKey);
  if (listing?.state !== 'unconfirmed') return undefined;
  if (!isTheirSchool) {
    school.set(decline(listing));
    return { id: listing.id };
  }
  const account = accountForListing(school, listing, claim, uais);
  if (account === 'doubt') return undefined;
  const confirmed = noteSignIn(school, confirmListing(school, listing, account));
  return { account, id: confirmed.id };
}

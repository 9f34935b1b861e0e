import { detailsOf, type PupilDetails } from '../../../basics';
import { sameValue } from '../change';
import { acceptsAnyName, isConfirmed, isEnrolled, isPresent, type Enrolment } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { ruleForAccount, ruleForOwner } from '../match/known-names';
import { accountForListing } from '../match/other-schools';
import { isSameChild } from '../match/verdict';
import { entDetails, ruleForSignIn, type SignIn } from './sign-in';

// The second step of a sign-in. Nothing here changes a school.

export interface PupilSignInOutcome {
  /** The enrolments that the sign-in opens. It is empty if the child must wait. */
  opens: Enrolment[];
  /** A listing about which the child is first asked: "is this your school?". */
  question?: Enrolment;
  /** The schools on whose waiting list the child is put. */
  waitsAt: string[];
  /** The child is the account's own, but has left every school that had them. */
  wasRemoved: boolean;
}

/**
 * With no name from the ENT, only the schools that it names can say who this is. If those have nothing but a listing
 * that is in doubt, the account must not open for the sake of another school that has it.
 */
function isNamelessAndInDoubt(enrolments: EnrolmentSet, present: Enrolment[], { claim, uais }: SignIn): boolean {
  if (claim.firstName) return false;
  const atNamedSchools = present.filter(({ uai }) => uais.includes(uai));
  const isInDoubt = (pupil: Enrolment) =>
    pupil.state === 'unconfirmed' && accountForListing(enrolments, pupil, claim, uais) === 'doubt';
  return !atNamedSchools.some(isEnrolled) && atNamedSchools.some(isInDoubt);
}

/**
 * Where the sign-in ends. An account opens only under the rule `known-login`. So a new family name opens it only once
 * the first step has written that name in a school's journal, where a teacher can undo it.
 */
export function outcomeOf(enrolments: EnrolmentSet, signIn: SignIn): PupilSignInOutcome {
  const { claim, uais } = signIn;
  const holders = enrolments.holdersAtEachSchool(claim.login.loginKey);
  const present = holders.filter(isPresent);
  const isAccountsChild = ruleForSignIn(enrolments, signIn) === 'known-login';
  const mayOpen = isAccountsChild && !isNamelessAndInDoubt(enrolments, present, signIn);
  const opens = mayOpen ? present.filter(isEnrolled) : [];

  // The child is asked about a listing only if the ENT names no school that has their login.
  const isKnownAtNamedSchool = present.some(({ uai }) => uais.includes(uai));
  const mayBeConfirmed = (pupil: Enrolment) =>
    pupil.state === 'unconfirmed' && accountForListing(enrolments, pupil, claim, uais) !== 'doubt';
  const question = isKnownAtNamedSchool ? undefined : present.find(mayBeConfirmed);

  const waitsAt = uais.filter((named) => !opens.some(({ uai }) => uai === named));
  // Only a school that has the login can say that this is its pupil under another name, so the child waits there too.
  if (!opens.length && !isKnownAtNamedSchool) {
    const notDeclined = present.filter(({ state }) => state !== 'declined');
    waitsAt.push(...notDeclined.map(({ uai }) => uai));
  }

  const wasRemoved = isAccountsChild && holders.length > 0 && !present.length;
  return { opens, question, waitsAt, wasRemoved };
}

/**
 * The pupil's reference, once a sign-in has opened their account. What the ENT did not send stays as it was.
 *
 * A name that only another school has accepted is not taken. If that school undoes its mistake, nothing of it is then
 * left here.
 */
export function referenceAfter(pupil: Enrolment, sent: PupilDetails): PupilDetails | null {
  const { reference } = pupil;
  if (reference && sameValue(reference, detailsOf(sent))) return reference;
  const isAccepted =
    acceptsAnyName(pupil) || ruleForAccount([pupil], sent, { isEnrolledHere: false }) === 'known-login';
  if (!isAccepted) return reference;

  const names = sent.lastName && sent.firstName ? sent : reference;
  if (!names && !sent.className) return null;
  return {
    lastName: names?.lastName ?? '',
    firstName: names?.firstName ?? '',
    className: sent.className || (reference?.className ?? ''),
  };
}

/**
 * Whether someone who waits under this pupil's login need wait no longer. Another child under that login still must.
 */
export function canStopWaiting(enrolments: EnrolmentSet, pupil: Enrolment, sent: PupilDetails, now: number): boolean {
  const claim = entDetails(sent);
  if (!isConfirmed(pupil)) return accountForListing(enrolments, pupil, claim, []) !== 'doubt';
  return isSameChild(ruleForOwner(enrolments, pupil.loginKey ?? '', claim, { isEnrolledHere: true, now }));
}

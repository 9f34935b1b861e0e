import { classKey, detailsOf, nearClass, schoolYearStart, type PupilDetails } from '../../../basics';
import { sameValue } from '../change';
import type { Draft } from '../draft';
import { hasLeft, isConfirmed, isEnrolled, isPresent, sourceGroups, type Enrolment, type Login } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { ruleForAccount, ruleForOwner } from '../match/known-names';
import { matchOne } from '../match/match';
import { accountForListed } from '../match/other-schools';
import { isSameChild, type Claim, type Door, type Rule } from '../match/verdict';
import { confirmListed, enrol } from './logins';
import { decline, withDetails, recognise, restore, unconfirm, withGroups } from './transitions';

// What the ENT's word does for someone who may be a pupil. First `arriveAt` changes each school that `schoolsToChange`
// names, which for a known pupil is none. Then `outcomeOf` says where the sign-in ends.

/** What an ENT says of someone who signs in. */
export interface SignIn {
  claim: Claim & { login: Login };
  at: number;
  /** The schools that it names, the main one first. */
  uais: string[];
  /** Every class that it sent. They come pooled, and are taken for the main school's. */
  classNames: string[];
  /** Whether it calls them a pupil. */
  isPupil: boolean;
  /** Whether the operator lets this ENT have pupils admitted with no name. */
  mayBeNameless: boolean;
}

/** A family name alone tells no child from their sibling, so it counts as no name. */
export function entDetails({ lastName = '', firstName = '', className = '' }: Partial<PupilDetails>): PupilDetails {
  return { lastName: firstName && lastName, firstName, className };
}

/** Of several classes, the one that is already the pupil's, so that the order in which they come changes nothing. */
export function classAmong(sent: string[], known: string[]): string {
  if (sent.length < 2) return sent[0] ?? '';
  const keys = known.map(classKey);
  return sent.find((name) => keys.includes(classKey(name))) ?? sent[0] ?? '';
}

const isPlacedAt = (uai: string, { uais }: SignIn) => !uais.length || uais.includes(uai);

/** The rule for the account that the login opens. It is "here" if the ENT names a school where it is enrolled, or none. */
function ruleOnSignIn(enrolments: EnrolmentSet, signIn: SignIn): Rule {
  const { loginKey } = signIn.claim.login;
  const isHere = enrolments.knownByLogin(loginKey).some((pupil) => isEnrolled(pupil) && isPlacedAt(pupil.uai, signIn));
  return ruleForOwner(enrolments, loginKey, signIn.claim, { isHere, now: signIn.at });
}

/** The pupil's class and groups by the ENT's word, which is only about the main school. What it leaves out stays. */
function followed(pupil: Enrolment, { claim, uais, classNames }: SignIn, known = NOTHING_KNOWN): Enrolment {
  if (pupil.uai !== uais[0]) return pupil;
  const sent = classAmong(classNames, [pupil.className]);
  const isOwnClass = !sent || sent === pupil.className || classKey(sent) === classKey(pupil.className);
  const className = isOwnClass ? pupil.className : (nearClass(sent, known.classNames) ?? sent);
  const groups = claim.groups?.length ? sourceGroups(claim.groups, known.handMadeGroups) : undefined;
  const isUpToDate = isOwnClass && sameValue(groups ?? pupil.groups, pupil.groups);
  return isUpToDate ? pupil : withGroups(withDetails(pupil, { className }), groups);
}

/** What a school that admits automatically must know: its classes that have pupils, and its teachers' groups. */
export interface Admitting {
  classNames: string[];
  handMadeGroups: string[];
}

const NOTHING_KNOWN: Admitting = { classNames: [], handMadeGroups: [] };

/** The school has the account on its own word alone, and the ENT now names only other schools. */
const isUnproven = (pupil: Enrolment, signIn: SignIn) =>
  isEnrolled(pupil) && !pupil.firstSignInAt && !isPlacedAt(pupil.uai, signIn);

/** The schools where `arriveAt` may have something to do. `ifAdmitting`: only if it admits automatically. */
export function schoolsToChange(enrolments: EnrolmentSet, signIn: SignIn): { uai: string; ifAdmitting: boolean }[] {
  const known = enrolments.knownByLogin(signIn.claim.login.loginKey);
  const rule = ruleOnSignIn(enrolments, signIn);
  const isRenamed = isSameChild(rule) && rule !== 'known-login';
  const schools: { uai: string; ifAdmitting: boolean }[] = [];
  for (const uai of signIn.uais) {
    const pupil = known.find((one) => one.uai === uai);
    if (!pupil || hasLeft(pupil)) {
      if (signIn.isPupil) schools.push({ uai, ifAdmitting: true });
    } else if (!isEnrolled(pupil) || isRenamed) schools.push({ uai, ifAdmitting: false });
    else if (followed(pupil, signIn) !== pupil) schools.push({ uai, ifAdmitting: true });
  }
  for (const pupil of known.filter(isEnrolled)) {
    const hasWork = signIn.uais.length ? isUnproven(pupil, signIn) : isRenamed;
    if (hasWork) schools.push({ uai: pupil.uai, ifAdmitting: false });
  }
  return schools;
}

export type SignInEffect =
  | { did: 'admit' | 'restore' | 'rename' | 'follow' | 'unconfirm' }
  | { did: 'confirm'; account: 'kept' | 'new'; id: string };

/** Changes one school on the ENT's word. `admitting` is given if the ENT may admit pupils there. A doubt changes nothing. */
export function signInAt(school: Draft, signIn: SignIn, admitting?: Admitting): SignInEffect {
  const { claim, uais } = signIn;
  const door: Door = { pupils: 'ent', speaker: 'ent', trustsSignInsSince: schoolYearStart(new Date(signIn.at)) };
  const { rule, pupil } = matchOne(claim, school, door);
  const mayAdmit = !!admitting && signIn.isPupil;
  let effect: SignInEffect = { did: 'follow' };
  let current = pupil;

  if (!pupil) {
    if (mayAdmit && rule === 'stranger') current = admitAutomatically(school, signIn);
    effect = { did: 'admit' };
  } else if (!isPlacedAt(school.uai, signIn)) {
    if (isUnproven(pupil, signIn) && !school.withResults.has(pupil.id)) school.set(unconfirm(pupil));
    return { did: 'unconfirm' };
  } else if (hasLeft(pupil)) {
    if (mayAdmit && isConfirmed(pupil)) current = school.set(restore(pupil, school.now));
    effect = { did: 'restore' };
  } else if (!isConfirmed(pupil)) {
    const account = accountForListed(school, pupil, claim, uais);
    if (account !== 'doubt') {
      current = signedIn(school, confirmListed(school, pupil, account));
      effect = { did: 'confirm', account, id: current.id };
    }
  } else if (rule !== 'known-login') {
    current = school.set(recognise(pupil, claim));
    effect = { did: 'rename' };
  }

  if (admitting && current && isEnrolled(current)) {
    const { className } = school.set(followed(current, signIn, admitting));
    if (!admitting.classNames.includes(className)) admitting.classNames.push(className);
  }
  return effect;
}

function signedIn(school: Draft, pupil: Enrolment): Enrolment {
  return school.set({ ...pupil, firstSignInAt: pupil.firstSignInAt ?? school.now, lastSignInAt: school.now });
}

/** Another school's pupil is admitted only as the same child: the ENT's word alone takes no login from an account. */
function admitAutomatically(school: Draft, { claim, uais, mayBeNameless }: SignIn): Enrolment | undefined {
  if (!claim.lastName && !mayBeNameless) return undefined;
  const owner = school.ownerOf(claim.login.loginKey);
  if (owner && school.pupil(owner)) return undefined;

  const newcomer = { lastName: claim.lastName, firstName: claim.firstName, className: '', ...claim.login };
  let pupil = enrol(school, newcomer, { at: school.now, listed: true });
  if (!isConfirmed(pupil)) {
    if (accountForListed(school, pupil, claim, uais) !== 'kept') {
      school.remove(pupil);
      return undefined;
    }
    pupil = confirmListed(school, pupil, 'kept');
  }
  return signedIn(school, { ...pupil, reference: detailsOf(claim) });
}

/** The child's own answer about a school that has listed them. Returns what it did, if anything. */
export function answerWhichSchool(school: Draft, { claim, uais }: SignIn, isTheirSchool: boolean) {
  const listed = school.holderOf(claim.login.loginKey);
  if (listed?.state !== 'unconfirmed') return undefined;
  if (!isTheirSchool) return { id: school.set(decline(listed)).id };
  const account = accountForListed(school, listed, claim, uais);
  return account === 'doubt' ? undefined : { account, id: signedIn(school, confirmListed(school, listed, account)).id };
}

export interface Outcome {
  /** The enrolments that the sign-in opens: none if the pupil must wait. */
  opens: Enrolment[];
  /** A school about which the pupil is asked first. */
  question?: Enrolment;
  /** The schools that are told that this pupil is waiting for them. */
  waitsAt: string[];
  /** They are kept out because they have left: the same child, whom no school lists any more. */
  wasRemoved: boolean;
}

/** With no name from the ENT, the school that it names has the only word on who this is, and that word is in doubt. */
function isContested(enrolments: EnrolmentSet, present: Enrolment[], { claim, uais }: SignIn): boolean {
  const named = present.filter(({ uai }) => uais.includes(uai));
  const isInDoubt = (pupil: Enrolment) =>
    pupil.state === 'unconfirmed' && accountForListed(enrolments, pupil, claim, uais) === 'doubt';
  return !claim.firstName && !named.some(isEnrolled) && named.some(isInDoubt);
}

/** An account opens only under the rule `known-login`. So a new family name must first be in a school's journal. */
export function outcomeOf(enrolments: EnrolmentSet, signIn: SignIn): Outcome {
  const { claim, uais } = signIn;
  const known = enrolments.knownByLogin(claim.login.loginKey);
  const present = known.filter(isPresent);
  const isOwner = ruleOnSignIn(enrolments, signIn) === 'known-login';
  const opens = isOwner && !isContested(enrolments, present, signIn) ? present.filter(isEnrolled) : [];

  const isPlaced = present.some(({ uai }) => uais.includes(uai));
  const mayConfirm = (pupil: Enrolment) =>
    pupil.state === 'unconfirmed' && accountForListed(enrolments, pupil, claim, uais) !== 'doubt';
  const question = isPlaced ? undefined : present.find(mayConfirm);

  const waitsAt = uais.filter((named) => !opens.some(({ uai }) => uai === named));
  // Only a school that lists the login can say that this is its pupil under another name.
  if (!opens.length && !isPlaced)
    waitsAt.push(...present.filter(({ state }) => state !== 'declined').map(({ uai }) => uai));
  return { opens, question, waitsAt, wasRemoved: isOwner && known.length > 0 && !present.length };
}

/**
 * The pupil's reference once a sign-in has opened their account. What the ENT leaves out stays as it was. A name that
 * only another school has accepted changes nothing here, so that undoing it there is enough.
 */
export function referenceAfter(pupil: Enrolment, said: PupilDetails): PupilDetails | null {
  const { reference } = pupil;
  if (reference && sameValue(reference, detailsOf(said))) return reference;
  const isTrusted = !!pupil.trustedUntil && !reference?.firstName;
  if (!isTrusted && ruleForAccount([pupil], said, false) !== 'known-login') return reference;
  const names = said.lastName && said.firstName ? said : reference;
  if (!names && !said.className) return null;
  return {
    lastName: names?.lastName ?? '',
    firstName: names?.firstName ?? '',
    className: said.className || (reference?.className ?? ''),
  };
}

/** Whether someone who waits under this pupil's login would now get further. Another child goes on waiting. */
export function isAwaited(enrolments: EnrolmentSet, pupil: Enrolment, said: PupilDetails, now: number): boolean {
  const claim = entDetails(said);
  if (isConfirmed(pupil))
    return isSameChild(ruleForOwner(enrolments, pupil.loginKey ?? '', claim, { isHere: true, now }));
  return accountForListed(enrolments, pupil, claim, []) !== 'doubt';
}

import {
  byLoginKey,
  classKey,
  detailsOf,
  groupBy,
  hasLeft,
  isConfirmed,
  isEnrolled,
  isPresent,
  judgeSignIn,
  nearClass,
  sourceGroups,
  THE_SAME_CHILD,
  type EnrolledPupil,
  type NameIndex,
  type Ruling,
} from '../../../basics';
import { THE_ENT } from '../../../platform';
import type { Person } from '../../../sessions';
import type { Deed } from '../journal/journal-writer';
import { sameValue, type ChangeList } from '../store/change-list';
import { enrol, enrolmentsOf, holdersOf, ownerOf } from '../store/logins';
import { describe, restore, withGroups } from '../store/transitions';
import { applyConfirmation, claimOf, judgeConfirmation, type Claim } from './confirmation';

// What an ENT's word does for someone who may be a pupil. The list knows the enrolments that have their login.

/** The pupil whom each school knows by this login. */
export function knownByLogin(list: ChangeList, key: string): EnrolledPupil[] {
  const enrolments = list.withKey(key);
  const [only] = enrolments;
  if (enrolments.length === 1 && !only?.mergedInto) return enrolments;
  const kept = enrolments.flatMap(({ mergedInto }) => (mergedInto ? enrolmentsOf(list, mergedInto) : []));
  const schools = groupBy([...enrolments, ...kept], ({ uai }) => uai);
  return [...schools.values()].flatMap((pupils) => byLoginKey(pupils).get(key) ?? []);
}

/** Whether this is the child of the account that the login opens. */
export function judgeOwner(list: ChangeList, key: string, claim: Claim): Ruling {
  const enrolments = [...new Set([...holdersOf(list, key), ...knownByLogin(list, key).filter(isConfirmed)])];
  const isTrusted =
    enrolments.some(({ trustedUntil }) => (trustedUntil ?? 0) > Date.now()) &&
    !enrolments.some(({ reference }) => reference?.firstName);
  return isTrusted ? THE_SAME_CHILD : judgeSignIn(enrolments, claim);
}

/** What a school that admits automatically needs to know. */
export interface Admitting {
  classNames: string[];
  handMadeGroups: string[];
  /** Its pupils whose logins no longer come. */
  unheard: NameIndex<EnrolledPupil>;
}

const knownAt = (list: ChangeList, uai: string, { key }: Person) =>
  knownByLogin(list, key).find((pupil) => pupil.uai === uai);

/** Classes come pooled, with the main school's first. */
const classAt = (uai: string, { uais, className = '' }: Person) => (uai === uais[0] ? className : '');

/** So do groups. Undefined where the ENT says nothing of them. */
function groupsAt(uai: string, { uais, groups }: Person, handMade: string[] = []): string[] | undefined {
  return uai === uais[0] && groups?.length ? sourceGroups(groups, handMade) : undefined;
}

/** Whether `arriveAt` may have anything to do at a school that the ENT names, and only if it admits automatically. */
export function workAt(list: ChangeList, uai: string, person: Person): 'always' | 'if-admitting' | undefined {
  const known = knownAt(list, uai, person);
  if (!known || hasLeft(known)) return person.role === 'pupil' ? 'if-admitting' : undefined;
  if (!isEnrolled(known)) return 'always';
  const className = classAt(uai, person);
  const isBehind = className && className !== known.className && classKey(className) !== classKey(known.className);
  return isBehind || !sameValue(groupsAt(uai, person) ?? known.groups, known.groups) ? 'if-admitting' : undefined;
}

/** Confirms the pupil at a school that the ENT names. If it admits automatically, admits them and follows their class and groups. */
export function arriveAt(list: ChangeList, uai: string, person: Person, admitting?: Admitting): Deed {
  const claim = claimOf(person);
  const entClass = classAt(uai, person);
  const className = nearClass(entClass, admitting?.classNames ?? []) ?? entClass;
  const fits = () => judgeOwner(list, person.key, claim).verdict === 'same';
  let deed: Deed = { uai, action: 'pupils.moved', actor: THE_ENT };
  let pupil = knownAt(list, uai, person);

  if (admitting && person.role === 'pupil' && !pupil) {
    pupil = admit(list, uai, person, className, admitting);
    deed.action = 'pupil.added';
  } else if (admitting && person.role === 'pupil' && pupil && hasLeft(pupil) && isConfirmed(pupil) && fits()) {
    pupil = list.set(restore(pupil));
    deed.action = 'pupils.restored';
  } else if (pupil && isPresent(pupil) && !isConfirmed(pupil)) {
    const account = judgeConfirmation(list, pupil, claim);
    if (account !== 'doubt') {
      pupil = applyConfirmation(list, pupil, account);
      deed = { uai, action: 'pupil.confirmed', actor: pupil.id, details: { by: 'ent', account } };
    }
  }
  if (admitting && pupil && isEnrolled(pupil) && fits()) {
    list.set(
      withGroups(describe(pupil, className ? { className } : {}), groupsAt(uai, person, admitting.handMadeGroups)),
    );
    if (!admitting.classNames.includes(className)) admitting.classNames.push(className);
  }
  return deed;
}

/** Any doubt leaves them to a teacher. */
function admit(list: ChangeList, uai: string, person: Person, className: string, { unheard }: Admitting) {
  const claim = claimOf(person);
  if (!(claim.lastName || person.terms?.admitNameless) || unheard.doubtsAbout(claim).length) return undefined;
  const owner = ownerOf(list, person.key);
  if (owner && enrolmentsOf(list, owner).some((pupil) => pupil.uai === uai)) return undefined;

  const at = Date.now();
  const newcomer = { ...claim, className, origin: person.origin, login: person.login, loginKey: person.key };
  let pupil = enrol(list, uai, newcomer, { at, listed: true });
  if (!isConfirmed(pupil)) {
    if (judgeConfirmation(list, pupil, claim) !== 'kept') {
      list.remove(pupil);
      return undefined;
    }
    pupil = applyConfirmation(list, pupil, 'kept');
  }
  return list.set({ ...pupil, reference: detailsOf(claim), firstSignInAt: at, lastSignInAt: at });
}

export interface Verdict {
  /** The enrolments that the sign-in opens: none if the pupil must wait. */
  opens: EnrolledPupil[];
  /** A school about which the pupil is asked first. */
  question?: EnrolledPupil;
  /** The schools that are told that this pupil is waiting for them. */
  waitsAt: string[];
}

/** Where a sign-in ends, once `arriveAt` has been to the schools that the ENT names. */
export function verdictOn(list: ChangeList, person: Person): Verdict {
  const claim = claimOf(person);
  const present = knownByLogin(list, person.key).filter(isPresent);
  const isPlaced = present.some(({ uai }) => person.uais.includes(uai));
  const enrolled = present.filter(isEnrolled);
  const opens = enrolled.length && judgeOwner(list, person.key, claim).verdict === 'same' ? enrolled : [];
  const question = isPlaced
    ? undefined
    : present.find((pupil) => pupil.state === 'unconfirmed' && judgeConfirmation(list, pupil, claim) !== 'doubt');

  const waitsAt = person.uais.filter((named) => !opens.some(({ uai }) => uai === named));
  // Only a school that lists the login can say that this is its pupil under another name.
  if (!opens.length && !isPlaced)
    waitsAt.push(...present.flatMap(({ uai, state }) => (state === 'declined' ? [] : uai)));
  return { opens, question, waitsAt };
}

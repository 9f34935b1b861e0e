import { v7 as uuid } from 'uuid';
import { detailsOf, type PupilDetails } from '../../../basics';
import type { Departure } from '../draft';
import {
  groupsOf,
  isConfirmed,
  sortedNames,
  type Account,
  type Enrolment,
  type Login,
  type PresentState,
} from '../enrolment';
import { aliasesAfter } from '../match/known-names';

// What can happen to one enrolment. Each function returns a new value, and alters nothing: `Draft.set` does that.

/** When and how a pupil is enrolled. */
export interface Occasion {
  at: number;
  /** True if a file or the ENT named them, and false if a teacher added them by hand. */
  listed: boolean;
}

export type NewPupil = PupilDetails & Partial<Pick<Enrolment, 'siecleId' | 'groups' | 'chosenGroups'>>;
export type PupilToEnrol = NewPupil & Login;

/** An enrolment's lists are replaced and never altered, so the empty ones can all be this one. */
const NONE = Object.freeze([]) as never[];

export function newEnrolment(
  uai: string,
  { id, kind, sealedPassword }: Account,
  state: PresentState,
  child: PupilToEnrol,
  { at, listed }: Occasion,
): Enrolment {
  const { lastName, firstName, className, origin, login, loginKey } = child;
  const { siecleId = null, groups = NONE, chosenGroups = NONE } = child;
  return {
    enrolmentId: uuid(),
    version: 0,
    id,
    uai,
    kind,
    sealedPassword,
    state,
    leftFrom: null,
    leftAt: null,
    purgeAt: null,
    mergedInto: null,
    origin,
    login,
    loginKey,
    siecleId,
    lastName,
    firstName,
    className,
    groups,
    chosenGroups,
    reference: null,
    aliases: NONE,
    distinctFrom: NONE,
    trustedUntil: null,
    since: at,
    firstSignInAt: null,
    lastSignInAt: null,
    listedAt: listed ? at : null,
    seenAt: at,
  };
}

const NOT_LEFT = { leftFrom: null, leftAt: null, purgeAt: null };

/** The pupil becomes a leaver. Nothing is deleted until the purge. */
export function leave(pupil: Enrolment, dates: Departure): Enrolment {
  const { state } = pupil;
  if (state === 'left' || state === 'merged') return pupil;
  return { ...pupil, state: 'left', leftFrom: state, ...dates };
}

/** A leaver comes back as they were, confirmed or not. */
export function restore(pupil: Enrolment, now: number): Enrolment {
  return pupil.leftFrom ? { ...pupil, state: pupil.leftFrom, ...NOT_LEFT, seenAt: now } : pupil;
}

/** A listing becomes an enrolled pupil, on this account. */
export function confirm(pupil: Enrolment, accountId: string): Enrolment {
  return { ...pupil, id: accountId, state: 'enrolled', reference: null };
}

/** An enrolled pupil becomes a listing: the school no longer has the account. */
export function unconfirm(pupil: Enrolment): Enrolment {
  return { ...pupil, state: 'unconfirmed', reference: null };
}

/** The child has answered "this is not my school". */
export function decline(pupil: Enrolment): Enrolment {
  return pupil.state === 'unconfirmed' ? { ...pupil, state: 'declined' } : pupil;
}

/** A child who has declined the listing will be asked again. */
export function askAgain(pupil: Enrolment): Enrolment {
  return pupil.state === 'declined' ? { ...pupil, state: 'unconfirmed' } : pupil;
}

export function mergeInto(pupil: Enrolment, accountId: string): Enrolment {
  return { ...pupil, state: 'merged', mergedInto: accountId, ...NOT_LEFT };
}

/** New names, or a new class. */
export function withDetails(pupil: Enrolment, details: Partial<PupilDetails>): Enrolment {
  const { lastName = pupil.lastName, firstName = pupil.firstName, className = pupil.className } = details;
  return { ...pupil, lastName, firstName, className };
}

/** Replaces the groups that a file or the ENT gave. With no `groups`, they stay as they are. */
export const withGroups = (pupil: Enrolment, groups = pupil.groups): Enrolment => ({ ...pupil, groups });

/** A teacher puts the pupil in a group. */
export function joinGroup(pupil: Enrolment, name: string): Enrolment {
  if (groupsOf(pupil).includes(name)) return pupil;
  return { ...pupil, chosenGroups: sortedNames([...pupil.chosenGroups, name]) };
}

export function leaveGroups(pupil: Enrolment, names: string[]): Enrolment {
  const others = (groups: string[]) => groups.filter((name) => !names.includes(name));
  return { ...pupil, groups: others(pupil.groups), chosenGroups: others(pupil.chosenGroups) };
}

export function renameGroup(pupil: Enrolment, from: string, to: string): Enrolment {
  const renamed = (groups: string[]) => sortedNames(groups.map((name) => (name === from ? to : name)));
  return { ...pupil, groups: renamed(pupil.groups), chosenGroups: renamed(pupil.chosenGroups) };
}

/** Records that these names are this child's, so that no later file or sign-in raises a doubt about them. */
export function acceptNames(pupil: Enrolment, claimed: PupilDetails): Enrolment {
  const reference = isConfirmed(pupil) ? detailsOf(claimed) : pupil.reference;
  return { ...pupil, aliases: aliasesAfter(pupil, claimed), reference, trustedUntil: null };
}

export function withLogin(pupil: Enrolment, { origin, login, loginKey }: Login): Enrolment {
  return { ...pupil, origin, login, loginKey };
}

/** The login opens nothing any more. Its text is kept, for pages to show. */
export const withoutLogin = (pupil: Enrolment): Enrolment => ({ ...pupil, loginKey: null });

/** Notes that a file or the ENT has named the pupil. */
export const markListed = (pupil: Enrolment, at: number): Enrolment => ({ ...pupil, listedAt: at, seenAt: at });

/** The enrolment keeps a child's results among the leavers, and nobody can open it. See `isSetAside`. */
export function setAside(pupil: Enrolment, dates: Departure): Enrolment {
  const leftFrom = isConfirmed(pupil) ? 'enrolled' : 'unconfirmed';
  return { ...pupil, state: 'left', leftFrom, ...dates, since: dates.leftAt, mergedInto: null, loginKey: null };
}

/** Records that another account is another child's, so that it is not offered as a duplicate of this one. */
export function markDistinctFrom(pupil: Enrolment, otherId: string): Enrolment {
  return { ...pupil, distinctFrom: sortedNames([...pupil.distinctFrom, otherId]) };
}

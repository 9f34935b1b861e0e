import { v7 as uuid } from 'uuid';
import { detailsOf, type PupilDetails } from '../../../basics';
import type { Draft } from '../draft';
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

// What can happen to one enrolment: each takes its value, and returns the next.

/** When pupils are enrolled, and whether a file or the ENT lists them, rather than a teacher's hand. */
export interface Occasion {
  at: number;
  listed: boolean;
}

export type NewPupil = PupilDetails & Partial<Pick<Enrolment, 'siecleId' | 'groups' | 'chosenGroups'>>;
export type Newcomer = NewPupil & Login;

export function newEnrolment(
  uai: string,
  { id, kind, sealedPassword }: Account,
  state: PresentState,
  {
    lastName,
    firstName,
    className,
    origin,
    login,
    loginKey,
    siecleId = null,
    groups = [],
    chosenGroups = [],
  }: Newcomer,
  { at, listed }: Occasion,
): Enrolment {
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
    aliases: [],
    distinctFrom: [],
    trustedUntil: null,
    since: at,
    firstSignInAt: null,
    lastSignInAt: null,
    listedAt: listed ? at : null,
    seenAt: at,
  };
}

const NOT_LEFT = { leftFrom: null, leftAt: null, purgeAt: null };

/** Deletes nothing. */
export function leave(pupil: Enrolment, dates: Draft['departure']): Enrolment {
  const { state } = pupil;
  return state === 'left' || state === 'merged' ? pupil : { ...pupil, state: 'left', leftFrom: state, ...dates };
}

/** A leaver comes back as they were, confirmed or not. */
export function restore(pupil: Enrolment, now: number): Enrolment {
  return pupil.leftFrom ? { ...pupil, state: pupil.leftFrom, ...NOT_LEFT, seenAt: now } : pupil;
}

export function confirm(pupil: Enrolment, accountId: string): Enrolment {
  return { ...pupil, id: accountId, state: 'enrolled', reference: null };
}

/** The school no longer has the account, and only lists its login. */
export function unconfirm(pupil: Enrolment): Enrolment {
  return { ...pupil, state: 'unconfirmed', reference: null };
}

export function decline(pupil: Enrolment): Enrolment {
  return pupil.state === 'unconfirmed' ? { ...pupil, state: 'declined' } : pupil;
}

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

/** A source that says nothing of groups changes none. */
export const withGroups = (pupil: Enrolment, groups = pupil.groups): Enrolment => ({ ...pupil, groups });

export function joinGroup(pupil: Enrolment, name: string): Enrolment {
  return groupsOf(pupil).includes(name)
    ? pupil
    : { ...pupil, chosenGroups: sortedNames([...pupil.chosenGroups, name]) };
}

export function leaveGroups(pupil: Enrolment, names: string[]): Enrolment {
  const others = (groups: string[]) => groups.filter((name) => !names.includes(name));
  return { ...pupil, groups: others(pupil.groups), chosenGroups: others(pupil.chosenGroups) };
}

export function renameGroup(pupil: Enrolment, from: string, to: string): Enrolment {
  const renamed = (groups: string[]) => sortedNames(groups.map((name) => (name === from ? to : name)));
  return { ...pupil, groups: renamed(pupil.groups), chosenGroups: renamed(pupil.chosenGroups) };
}

/** This is the same child, under these names. That stands: no file or sign-in asks about these names again. */
export function recognise(pupil: Enrolment, claimed: PupilDetails): Enrolment {
  const reference = isConfirmed(pupil) ? detailsOf(claimed) : pupil.reference;
  return { ...pupil, aliases: aliasesAfter(pupil, claimed), reference, trustedUntil: null };
}

export function withLogin(pupil: Enrolment, { origin, login, loginKey }: Login): Enrolment {
  return { ...pupil, origin, login, loginKey };
}

/** The login stays written, to show, but opens nothing. */
export const withoutLogin = (pupil: Enrolment): Enrolment => ({ ...pupil, loginKey: null });

export const listAt = (pupil: Enrolment, at: number): Enrolment => ({ ...pupil, listedAt: at, seenAt: at });

/** It keeps a child's results, and opens to nobody. See `isSetAside`. */
export function setAside(pupil: Enrolment, dates: Draft['departure']): Enrolment {
  const leftFrom = isConfirmed(pupil) ? 'enrolled' : 'unconfirmed';
  return { ...pupil, state: 'left', leftFrom, ...dates, since: dates.leftAt, mergedInto: null, loginKey: null };
}

export function distinguish(pupil: Enrolment, otherId: string): Enrolment {
  return { ...pupil, distinctFrom: sortedNames([...pupil.distinctFrom, otherId]) };
}

import { v7 as uuid } from 'uuid';
import {
  aliasesAfter,
  DAY,
  detailsOf,
  groupsOf,
  isConfirmed,
  sortedNames,
  type EnrolledPupil,
  type PresentState,
  type PupilDetails,
} from '../../../basics';

// What can happen to one enrolment: each takes its value, and returns the next. docs/pupils.md has the diagram.

export interface Login {
  origin: string | null;
  login: string;
  loginKey: string;
}

/** When pupils are enrolled, and whether a file or the ENT lists them, rather than a teacher's hand. */
export interface Occasion {
  at: number;
  listed: boolean;
}

export interface DepartureDates {
  leftAt: number;
  purgeAt: number;
}

export function departureDates({ retentionDays }: { retentionDays: number }): DepartureDates {
  const leftAt = Date.now();
  return { leftAt, purgeAt: leftAt + retentionDays * DAY };
}

export type NewPupil = PupilDetails & Partial<Pick<EnrolledPupil, 'siecleId' | 'groups' | 'chosenGroups'>>;
export type Newcomer = NewPupil & Login;
export type Account = Pick<EnrolledPupil, 'id' | 'kind' | 'sealedPassword'>;

export function begin(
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
): EnrolledPupil {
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
export function leave(pupil: EnrolledPupil, dates: DepartureDates): EnrolledPupil {
  const { state } = pupil;
  return state === 'left' || state === 'merged' ? pupil : { ...pupil, state: 'left', leftFrom: state, ...dates };
}

/** A leaver comes back as they were, confirmed or not. */
export function restore(pupil: EnrolledPupil): EnrolledPupil {
  return pupil.leftFrom ? { ...pupil, state: pupil.leftFrom, ...NOT_LEFT, seenAt: Date.now() } : pupil;
}

export function confirm(pupil: EnrolledPupil, accountId: string): EnrolledPupil {
  return { ...pupil, id: accountId, state: 'enrolled', reference: null };
}

export function decline(pupil: EnrolledPupil): EnrolledPupil {
  return pupil.state === 'unconfirmed' ? { ...pupil, state: 'declined' } : pupil;
}

export function askAgain(pupil: EnrolledPupil): EnrolledPupil {
  return pupil.state === 'declined' ? { ...pupil, state: 'unconfirmed' } : pupil;
}

export function mergeInto(pupil: EnrolledPupil, accountId: string): EnrolledPupil {
  return { ...pupil, state: 'merged', mergedInto: accountId, ...NOT_LEFT };
}

/** New names, or a new class. */
export function describe(pupil: EnrolledPupil, details: Partial<PupilDetails>): EnrolledPupil {
  const { lastName = pupil.lastName, firstName = pupil.firstName, className = pupil.className } = details;
  return { ...pupil, lastName, firstName, className };
}

/** A source that says nothing of groups changes none. */
export const withGroups = (pupil: EnrolledPupil, groups = pupil.groups): EnrolledPupil => ({ ...pupil, groups });

export function joinGroup(pupil: EnrolledPupil, name: string): EnrolledPupil {
  return groupsOf(pupil).includes(name)
    ? pupil
    : { ...pupil, chosenGroups: sortedNames([...pupil.chosenGroups, name]) };
}

export function leaveGroups(pupil: EnrolledPupil, names: string[]): EnrolledPupil {
  const others = (groups: string[]) => groups.filter((name) => !names.includes(name));
  return { ...pupil, groups: others(pupil.groups), chosenGroups: others(pupil.chosenGroups) };
}

export function renameGroup(pupil: EnrolledPupil, from: string, to: string): EnrolledPupil {
  const renamed = (groups: string[]) => sortedNames(groups.map((name) => (name === from ? to : name)));
  return { ...pupil, groups: renamed(pupil.groups), chosenGroups: renamed(pupil.chosenGroups) };
}

/** A teacher says that this is the same child. The answer stands: no file or sign-in asks about these names again. */
export function recognise(pupil: EnrolledPupil, claimed: PupilDetails): EnrolledPupil {
  const reference = isConfirmed(pupil) ? detailsOf(claimed) : pupil.reference;
  return { ...pupil, aliases: aliasesAfter(pupil, claimed), reference, trustedUntil: null };
}

export function withLogin(pupil: EnrolledPupil, { origin, login, loginKey }: Login): EnrolledPupil {
  return { ...pupil, origin, login, loginKey };
}

/** The login stays written, to show, but opens nothing. */
export const withoutLogin = (pupil: EnrolledPupil): EnrolledPupil => ({ ...pupil, loginKey: null });

export const listAt = (pupil: EnrolledPupil, at: number): EnrolledPupil => ({ ...pupil, listedAt: at, seenAt: at });

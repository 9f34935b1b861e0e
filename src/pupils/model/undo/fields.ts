import { sameValue } from '../change';
import { sortedNames, type Enrolment } from '../enrolment';

// A change is carried over to an enrolment field by field, so that it overwrites nothing that was done meanwhile.

/** The fields that stand or fall together, under the name of what they say. */
const FIELDS = {
  account: ['id'],
  state: ['state', 'leftFrom', 'mergedInto'],
  login: ['origin', 'login', 'loginKey'],
  lastName: ['lastName'],
  firstName: ['firstName'],
  className: ['className'],
  siecleId: ['siecleId'],
} as const;

export type Field = keyof typeof FIELDS;

const agree = (field: Field, left: Enrolment, right: Enrolment) =>
  FIELDS[field].every((key) => left[key] === right[key]);

export const differingFields = (left: Enrolment, right: Enrolment) =>
  (Object.keys(FIELDS) as Field[]).filter((field) => !agree(field, left, right));

/** The fields that the change sets, and that someone has since set otherwise. */
export function conflictsWith(current: Enrolment, from: Enrolment, to: Enrolment): Field[] {
  return differingFields(from, to).filter((field) => !agree(field, current, from) && !agree(field, current, to));
}

/** A list changes member by member, so two changes to it never conflict. */
export function carryMembers<Member>(current: Member[], from: Member[], to: Member[]): Member[] {
  if (sameValue(current, from)) return to;
  const isAmong = (members: Member[], member: Member) => members.some((other) => sameValue(other, member));
  const kept = current.filter((member) => isAmong(to, member) || !isAmong(from, member));
  return [...kept, ...to.filter((member) => !isAmong(from, member) && !isAmong(kept, member))];
}

/** `current`, with what differs between `from` and `to`, and nothing else. */
export function carryOver(current: Enrolment, from: Enrolment, to: Enrolment): Enrolment {
  const next = { ...current, aliases: carryMembers(current.aliases, from.aliases, to.aliases) };
  for (const field of differingFields(from, to))
    for (const key of FIELDS[field]) Object.assign(next, { [key]: to[key] });
  for (const list of ['groups', 'chosenGroups', 'distinctFrom'] as const)
    next[list] = sortedNames(carryMembers(current[list], from[list], to[list]));
  return next;
}

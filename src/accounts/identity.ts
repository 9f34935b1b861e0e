import type { Account } from '../sessions';

/** What an application is told of a person. */
export interface Identity extends Account {
  lastName: string;
  firstName: string;
  uais: string[];
  // At the first of those schools: a pupil's class, a teacher's classes, and the groups of either.
  className: string;
  classes: string[];
  groups: string[];
}

/** The schools that the ENT named come first, in its order; then the others, latest first. */
export function bySchoolPreference<Place extends { uai: string; since: number }>(
  places: Place[],
  named: string[],
): Place[] {
  const rank = ({ uai }: Place) => (named.includes(uai) ? named.indexOf(uai) : named.length);
  return places.toSorted((left, right) => rank(left) - rank(right) || right.since - left.since);
}

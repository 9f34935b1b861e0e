import type { PupilDetails } from '../basics';

/** It compares numbers by their value, so that « 3e 2 » comes before « 3e 10 ». */
export const frenchOrder = new Intl.Collator('fr', { numeric: true });

/** Compares by class, then by family name, then by first name. */
export function inClassOrder(left: PupilDetails, right: PupilDetails): number {
  return (
    frenchOrder.compare(left.className, right.className) ||
    frenchOrder.compare(left.lastName, right.lastName) ||
    frenchOrder.compare(left.firstName, right.firstName)
  );
}

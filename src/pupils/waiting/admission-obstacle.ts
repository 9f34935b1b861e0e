import { servesSchool } from '../../basics';
import type { Origin, School } from '../../establishments';

export type AdmissionObstacle = 'school-closed' | 'outside-origin' | 'not-switched';

/**
 * Why nobody could admit a child who waits at this school by this origin. Undefined if someone could. Of several
 * obstacles, it gives the one that must be lifted first.
 */
export function admissionObstacle(school: School, origin: Origin): AdmissionObstacle | undefined {
  if (school.successor) return 'school-closed';
  if (!servesSchool(origin, school.uai)) return 'outside-origin';
  return school.entSince ? undefined : 'not-switched';
}

import { idsOf, loginKey, type KeyedOrigin } from '../../basics';
import { similarNameFinder, isAddedByHand, namesakeFinder, type Enrolment } from '../../pupils/model';
import type { FilePupil } from '../rows/parsed-list';
import type { Plan } from './plan';

export interface Absences {
  /** The school's pupils that the file does not list. */
  absent: Enrolment[];
  /** Those of them who leave if the file is the whole school. */
  leavers: Enrolment[];
  /** Whether those leavers are more than half of the school. */
  emptiesSchool: boolean;
}

/**
 * Finds the pupils whom a file does not list. Even if the file is the whole school, some of them stay: those who were
 * added by hand, and those who may be on a line that was skipped or is still in doubt.
 */
export function findAbsences(
  plan: Plan,
  skippedPupils: FilePupil[],
  present: Enrolment[],
  origin?: KeyedOrigin,
): Absences {
  const handledIds = new Set([...plan.rows.map(({ id }) => id), ...idsOf(plan.displaced)]);
  const absent = present.filter(({ id }) => !handledIds.has(id));
  const unsettled = plan.questions.filter(({ answer }) => answer === undefined || answer === 'skip');
  const inDoubt = unsettled.flatMap(({ candidates }) => candidates);
  const staying = new Set([...plan.stayingIfAbsent, ...inDoubt, ...pupilsNamedBy(skippedPupils, absent, origin)]);
  const leavers = absent.filter((pupil) => !isAddedByHand(pupil) && !staying.has(pupil));
  return { absent, leavers, emptiesSchool: leavers.length > present.length / 2 };
}

/** The absent pupils whom these lines may name, by a login, an id or a name. */
function pupilsNamedBy(lines: FilePupil[], absent: Enrolment[], origin?: KeyedOrigin): Enrolment[] {
  if (!absent.length) return [];
  const ids = new Set(
    lines.flatMap(({ login, siecleId, labomepLogin }) => [origin && loginKey(origin, login), siecleId, labomepLogin]),
  );
  const byId = absent.filter((pupil) => [pupil.loginKey, pupil.siecleId, pupil.login].some((id) => id && ids.has(id)));
  const withSameName = namesakeFinder(absent);
  const withSimilarName = similarNameFinder(absent);
  // A line that has a login must have the exact name. It is often a parent's, whose name is close to their child's.
  const byName = lines.flatMap((line) => (line.login ? withSameName(line) : withSimilarName(line)));
  return [...byId, ...byName];
}

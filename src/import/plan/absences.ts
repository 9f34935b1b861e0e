import { alikeAmong, isAddedByHand, namesakesAmong, type Enrolment } from '../../pupils/model';
import { idsOf, loginKey, type KeyedOrigin } from '../../basics';
import type { FilePupil } from '../rows/parsed-list';
import type { Plan } from './plan';

/** Those among `absent` whom these lines may name, by a login, an id or a name. */
function namedBy(lines: FilePupil[], absent: Enrolment[], origin?: KeyedOrigin): Enrolment[] {
  const ids = new Set(
    lines.flatMap(({ login, siecleId, labomepLogin }) => [origin && loginKey(origin, login), siecleId, labomepLogin]),
  );
  const namesakesOf = namesakesAmong(absent);
  const alike = alikeAmong(absent);
  return [
    ...absent.filter((pupil) => [pupil.loginKey, pupil.siecleId, pupil.login].some((id) => id && ids.has(id))),
    // An export lists the parents too, under logins of their own and names that are often near their child's.
    ...lines.flatMap((line) => (line.login ? namesakesOf(line) : alike(line))),
  ];
}

/** Who is absent from a file, and who of them would leave if it is the whole school: nobody whom a skipped line names. */
export function absentFrom(plan: Plan, leftOut: FilePupil[], present: Enrolment[], origin?: KeyedOrigin) {
  const accounted = new Set([...plan.rows.map(({ id }) => id), ...idsOf(plan.displaced)]);
  const absent = present.filter(({ id }) => !accounted.has(id));
  const undecided = plan.questions.flatMap(({ answer = 'skip', candidates }) => (answer === 'skip' ? candidates : []));
  const staying = new Set([...plan.spared, ...undecided, ...(absent.length ? namedBy(leftOut, absent, origin) : [])]);
  const leavers = absent.filter((pupil) => !isAddedByHand(pupil) && !staying.has(pupil));
  return { absent, leavers, emptiesSchool: leavers.length > present.length / 2 };
}

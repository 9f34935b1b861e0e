import { detailsOf, Refusal, type PupilDetails } from '../../../basics';
import { PUPIL_REFUSALS } from '../../refusals';
import type { Draft } from '../draft';
import { isConfirmed, isLocal, isMerged, type Enrolment } from '../enrolment';
import type { Decision } from '../match/answers';
import { ruleAtSchool } from '../match/known-names';
import { accountForListed } from '../match/other-schools';
import type { Door, Verdict } from '../match/verdict';
import { confirmListed } from './logins';
import { takeIn } from './take-in';
import { recognise } from './transitions';

// A teacher lets one child in: from the waiting list, or by typing their login.

export const WAITING_LIST: Door = { pupils: 'ent', speaker: 'ent' };
export const TYPED_LOGIN: Door = { pupils: 'ent', speaker: 'school' };

export interface Admission {
  verdict: Verdict;
  /** The names and class for the school's list. Those that are empty stay as the school has them. */
  details: PupilDetails;
  /** Who the teacher says that it is: the id of a candidate or of any ENT pupil of the school, or `new`. */
  answer?: string;
  /** Absent for a typed login. Otherwise, whether the ENT named this school when the child came, and gave their name. */
  waiting?: { isPlaced: boolean; isNamed: boolean };
}

/** Enrolled, or not until the teacher has said whether they are one of these pupils, or has given them a name. */
export type AdmissionOutcome = { id: string } | { mayBe: Enrolment[] } | { unnamed: true };

/** A teacher is there, so they are also asked about the namesakes that a file only points out. */
export const needsAnswer = ({ candidates }: Verdict) => candidates.length > 0;

/** Whether someone who waits may be given to this pupil's account with no further question. */
export const isPlainlyTheSame = (school: Draft, pupil: Enrolment, said: PupilDetails) =>
  ruleAtSchool(school, pupil, said) === 'known-login';

function choiceOf(school: Draft, { verdict, answer }: Admission): Enrolment | 'new' {
  if (!answer) return verdict.pupil ?? 'new';
  // The answer is then about another school's account. This school's own enrolment is its listing, or a new one.
  const isAboutElsewhere = answer === 'new' || verdict.candidates.some(({ id }) => id === answer);
  if (verdict.rule === 'other-family-name-elsewhere' && isAboutElsewhere) return verdict.holder ?? 'new';
  if (answer === 'new') return 'new';
  const pupil = school.pupil(answer);
  if (!pupil || isLocal(pupil) || isMerged(pupil)) throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND);
  return pupil;
}

/** The ENT placed the child at this school, which confirms them. With no name, only a sign-in takes a login away. */
function accountOnAdmission(school: Draft, listed: Enrolment, { verdict, answer, waiting }: Admission) {
  if (verdict.rule === 'other-family-name-elsewhere') {
    if (answer === 'new') return 'new';
    if (verdict.candidates.some(({ id }) => id === answer)) return 'kept';
  }
  const account = waiting?.isPlaced && accountForListed(school, listed, verdict.claim, [school.uai]);
  return account === 'kept' || (account === 'new' && waiting?.isNamed) ? account : undefined;
}

export function admit(school: Draft, admission: Admission): AdmissionOutcome {
  const { verdict, details, answer, waiting } = admission;
  if (!answer && needsAnswer(verdict)) return { mayBe: verdict.candidates };
  const choice = choiceOf(school, admission);
  const names = details.lastName && details.firstName ? details : choice;
  if (names === 'new') return { unnamed: true };

  const className = details.className || (choice === 'new' ? '' : choice.className);
  const claim = { ...verdict.claim, ...detailsOf({ ...names, className }) };
  const decision: Decision = { ...verdict, claim, choice, by: answer ? 'person' : 'rule' };
  let pupil = takeIn(school, [decision], { listed: !!waiting }).get(decision) ?? (choice as Enrolment);
  if (!waiting) return { id: pupil.id };

  const account = !isConfirmed(pupil) && accountOnAdmission(school, pupil, admission);
  if (account) pupil = confirmListed(school, school.latest(pupil), account);
  if (account === 'kept' && answer) school.markAsAnswer(pupil);
  // The list may have the teacher's spelling. The next sign-in is compared with the ENT's.
  if (waiting.isNamed) pupil = school.set(recognise(school.latest(pupil), verdict.claim));
  return { id: pupil.id };
}

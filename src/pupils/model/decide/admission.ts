import { PUPIL_REFUSALS } from '../../refusals';
import { Refusal, type PupilDetails } from '../../../basics';
import type { Draft } from '../draft';
import { isConfirmed, isLocal, isMerged, type Enrolment } from '../enrolment';
import type { Decision } from '../match/answers';
import { ruleAtSchool } from '../match/known-names';
import { accountForListing, type ListedAccount } from '../match/other-schools';
import type { Door, Verdict } from '../match/verdict';
import { applyDecisions } from './apply-decisions';
import { confirmListing } from './logins';
import { acceptNames } from './transitions';

// A teacher lets one child in: from the waiting list, or by typing their login.

export const WAITING_LIST: Door = { pupils: 'ent', speaker: 'ent' };
export const TYPED_LOGIN: Door = { pupils: 'ent', speaker: 'school' };

export interface Admission {
  verdict: Verdict;
  /** The names and class to write in the school's list. Where they are empty, a known pupil keeps their own. */
  details: PupilDetails;
  /** Who the teacher says that the child is: `new`, or the id of a candidate or of any ENT pupil of the school. */
  answer?: string;
  /** What the ENT sent when the child came. It is absent for a typed login. */
  sentByEnt?: {
    /** The ENT named this school. */
    namesSchool: boolean;
    /** The ENT gave the child's name. */
    namesChild: boolean;
  };
}

/**
 * - `id`: the child is in the school's lists, with this account.
 * - `mayBe`: the teacher must first say whether the child is one of these pupils.
 * - `unnamed`: the teacher must first give the child a name.
 */
export type AdmissionOutcome = { id: string } | { mayBe: Enrolment[] } | { unnamed: true };

/** A teacher is there to ask, so they are asked about every candidate, even one whom a file would only point out. */
export const needsAnswer = ({ candidates }: Verdict) => candidates.length > 0;

/** Whether these names and class are this pupil's, so that nobody needs to be asked. */
export const isPlainlyTheSame = (school: Draft, pupil: Enrolment, details: PupilDetails) =>
  ruleAtSchool(school, pupil, details) === 'known-login';

/** What the teacher's answer says of another school's account, if that was the question. */
function answerAboutOtherSchool({ verdict, answer }: Admission): ListedAccount | undefined {
  if (verdict.rule !== 'other-family-name-elsewhere') return undefined;
  if (answer === 'new') return 'new';
  return verdict.candidates.some(({ id }) => id === answer) ? 'kept' : undefined;
}

/** Which of this school's enrolments the child is. */
function choiceOf(school: Draft, admission: Admission): Enrolment | 'new' {
  const { verdict, answer } = admission;
  if (!answer) return verdict.pupil ?? 'new';
  // Such an answer picks the account. The enrolment is the school's listing if it has one, and else a new one.
  if (answerAboutOtherSchool(admission)) return verdict.holder ?? 'new';
  if (answer === 'new') return 'new';
  const pupil = school.pupil(answer);
  if (!pupil || isLocal(pupil) || isMerged(pupil)) throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND);
  return pupil;
}

/** The account on which a waiting child's listing is confirmed. With none, it stays a listing until they sign in. */
function accountToConfirm(school: Draft, listing: Enrolment, admission: Admission): ListedAccount | undefined {
  const answered = answerAboutOtherSchool(admission);
  if (answered) return answered;

  const { verdict, sentByEnt } = admission;
  if (!sentByEnt?.namesSchool) return undefined;
  const account = accountForListing(school, listing, verdict.claim, [school.uai]);
  if (account === 'kept') return 'kept';
  // A new account takes the login from the former one. A name that the teacher typed is not enough for that.
  return account === 'new' && sentByEnt.namesChild ? 'new' : undefined;
}

export function admit(school: Draft, admission: Admission): AdmissionOutcome {
  const { verdict, details, answer, sentByEnt } = admission;
  if (!answer && needsAnswer(verdict)) return { mayBe: verdict.candidates };

  const choice = choiceOf(school, admission);
  const known = choice === 'new' ? undefined : choice;
  const names = details.lastName && details.firstName ? details : known;
  if (!names) return { unnamed: true };

  const className = details.className || (known?.className ?? '');
  const claim = { ...verdict.claim, lastName: names.lastName, firstName: names.firstName, className };
  const decision: Decision = { ...verdict, claim, choice, by: answer ? 'person' : 'rule' };
  const changed = applyDecisions(school, [decision], { listed: !!sentByEnt });
  // Only a known pupil can come out unchanged.
  let pupil = changed.get(decision) ?? (choice as Enrolment);
  if (!sentByEnt) return { id: pupil.id };

  const account = isConfirmed(pupil) ? undefined : accountToConfirm(school, pupil, admission);
  if (account) pupil = confirmListing(school, school.latest(pupil), account);
  if (account === 'kept' && answer) school.markAsAnswer(pupil);
  // The list may have the teacher's spelling. The next sign-in will bring the ENT's, so that one must be known too.
  if (sentByEnt.namesChild) pupil = school.set(acceptNames(school.latest(pupil), verdict.claim));
  return { id: pupil.id };
}

import { classKey, type PupilDetails } from '../../../basics';
import { isEnrolled, type Login } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { ruleForOwner } from '../match/known-names';
import type { Claim, Rule } from '../match/verdict';

// The sign-in of someone who may be a pupil has two steps:
//
// 1. sign-in-changes.ts changes the schools that need it, for example to admit the child. Usually none does.
// 2. sign-in-outcome.ts says whether an account opens, or where the child waits.
//
// This file has what both steps use.

/** What an ENT says of someone who signs in. */
export interface SignIn {
  claim: Claim & { login: Login };
  at: number;
  /** The schools that it names, the main one first. */
  uais: string[];
  /** Every class that it sent. Nothing says which school each is in, so all are taken for the main school's. */
  classNames: string[];
  /** Whether it calls them a pupil. */
  isPupil: boolean;
  /** Whether the operator lets this ENT's pupils be admitted with no name. */
  mayBeNameless: boolean;
}

/** The names and class that an ENT sent. A family name alone cannot tell Léa Roy from her brother, so it is dropped. */
export function entDetails({ lastName = '', firstName = '', className = '' }: Partial<PupilDetails>): PupilDetails {
  return { lastName: firstName ? lastName : '', firstName, className };
}

/**
 * Picks one of the classes that were sent. One that the pupil already has wins, so that their order changes nothing.
 */
export function classAmong(sent: string[], known: string[]): string {
  const [first = ''] = sent;
  if (sent.length < 2) return first;
  const knownKeys = known.map(classKey);
  return sent.find((name) => knownKeys.includes(classKey(name))) ?? first;
}

/** Whether the ENT names this school. An ENT that names no school rules none out. */
export const mayAttend = (uai: string, { uais }: SignIn) => !uais.length || uais.includes(uai);

/** Compares the sign-in with the account that its login opens. */
export function ruleForSignIn(enrolments: EnrolmentSet, signIn: SignIn): Rule {
  const { loginKey } = signIn.claim.login;
  const holders = enrolments.holdersAtEachSchool(loginKey);
  const isEnrolledHere = holders.some((pupil) => isEnrolled(pupil) && mayAttend(pupil.uai, signIn));
  return ruleForOwner(enrolments, loginKey, signIn.claim, { isEnrolledHere, now: signIn.at });
}

import type { PupilDetails } from '../../../basics';
import type { Enrolment, Login } from '../enrolment';

/** What a line of a file, a teacher's form or an ENT says of one child. What it does not say is empty. */
export interface Claim extends PupilDetails {
  /** The ENT's login or, in a classic list, the one that the connector gave. */
  login?: Login;
  siecleId?: string;
  /** Undefined when it says nothing of groups. */
  groups?: string[];
  /** In a classic list: an earlier line may be this same child. */
  isRepeated?: boolean;
}

/** How claims come in. It is all that differs between a file, a page and a sign-in. */
export interface Door {
  /** An ENT's pupils are known by their logins. Classic pupils are known by name, and the two are never matched. */
  pupils: 'ent' | 'classic';
  /**
   * A school's word is compared with the names that the school has, so that it learns nothing of other schools. The
   * ENT's word is compared with the account's, at every school.
   */
  speaker: 'school' | 'ent';
  /** Someone said that the claims are the whole school. */
  isWholeSchool?: boolean;
  /** Someone said that the pupils' logins have all changed, or that none has. */
  logins?: 'changed' | 'kept';
  /** With nobody there to ask, a pupil who has signed in since then is not taken for a newcomer's former self. */
  trustsSignInsSince?: number;
}

/** Each rule, and its verdict. `same`: the child of an account. `new`: a new child. `doubt`: a person must say. */
export const RULES = {
  // Under a login that is known. See by-login.ts.

  /** The same names, or none sent, and not two levels lower. */
  'known-login': 'same',
  /** The same first name, a family name that is a letter apart, and the pupil is enrolled at this school. */
  'corrected-name': 'same',
  /** The same first name, another family name, and the pupil is enrolled at this school. */
  'new-family-name': 'same',
  /** Either of those two, but the pupil has left, or something else suggests that the login was given again. */
  'other-family-name': 'doubt',
  /** Either of those two, but the account is another school's. */
  'other-family-name-elsewhere': 'doubt',
  /** Another first name, however close. */
  'other-first-name': 'doubt',
  /** Two levels lower, or more. */
  'lower-class': 'doubt',

  // Under a new login, or with no login. See by-name.ts and classic.ts.

  /** In a classic list, the same id from SIECLE. */
  'known-siecle-id': 'same',
  /** The very name of one pupil, in a classic list or when all logins are said to have changed. */
  'only-namesake': 'same',
  /** In a classic list, namesakes who are each alone in their class, while one of them may have moved. */
  'namesake-in-same-class': 'same',
  /** As `only-namesake`, but the pupil would go down a level, or move with no classmate. */
  'unlikely-move': 'doubt',
  /** As `only-namesake`, but several pupils, or several claims, have that name. */
  namesakes: 'doubt',
  /** The name, or nearly, of a pupil whose own login no longer comes. */
  'name-of-missing-pupil': 'doubt',
  /** The name of a pupil who, as far as anyone knows, still comes under their own login. */
  'name-of-present-pupil': 'new',
  /** The very name of a pupil, when logins are said not to have changed. */
  'name-under-other-login': 'new',
  stranger: 'new',
} as const;

export type Rule = keyof typeof RULES;

export interface Verdict {
  claim: Claim;
  rule: Rule;
  /** For `same`: whose account it is. */
  pupil?: Enrolment;
  /** The pupil whom the school knows by the claim's login. */
  holder?: Enrolment;
  /** Whom a person may say that it is. Beside `same` or `new`, they are pointed out, and no answer is needed. */
  candidates: Enrolment[];
  /** For a doubt: the answer to propose, if there is evidence for one. */
  likely?: Enrolment | 'new';
  /** For a doubt: what a command takes it for, with a warning, when it is given no answer. */
  assumed?: Enrolment | 'new';
  /** The school has this very name under another login, which may be a sign that all logins have changed. */
  hasFormerLogin?: boolean;
}

export const isDoubt = ({ rule }: Verdict) => RULES[rule] === 'doubt';
export const isSameChild = (rule: Rule) => RULES[rule] === 'same';

export const MAX_CANDIDATES = 20;

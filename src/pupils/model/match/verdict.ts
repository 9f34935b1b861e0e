import type { Names, PupilDetails } from '../../../basics';
import type { Enrolment, Login } from '../enrolment';

/** What a line of a file, a teacher's form or an ENT says of one child. A name or class that it lacks is empty. */
export interface Claim extends PupilDetails {
  /** The ENT's login or, in a classic list, the one that the connector gave. */
  login?: Login;
  siecleId?: string;
  /** Undefined when the claim says nothing of groups. */
  groups?: string[];
  /** In a classic list: this line repeats an earlier one, so the two may be one child. */
  isRepeated?: boolean;
  /** In a classic list: the name that the line had, before a person corrected it. */
  writtenAs?: Names;
}

/** How claims come in. For matching, this is all that differs between a file, a page and a sign-in. */
export interface Door {
  /** ENT pupils are known by their logins, and classic pupils by their names. One kind is never taken for the other. */
  pupils: 'ent' | 'classic';
  /**
   * Who makes the claims. A school's are compared with that school's own names, so that it learns nothing of other
   * schools. The ENT's are compared with the account's names at every school.
   */
  speaker: 'school' | 'ent';
  /** Someone said that the claims are the whole school. */
  isWholeSchool?: boolean;
  /** Someone said that the pupils' logins have all changed, or that none has. */
  logins?: 'changed' | 'kept';
  /**
   * A pupil who has signed in since this date is never a candidate for a new login of the same ENT. A sign-in sets it,
   * so that a second Léa Roy can be admitted automatically while the first still comes.
   */
  trustsSignInsSince?: number;
}

/**
 * Every rule, with the verdict that it gives. README.md explains them, with examples.
 *
 * - `same`: the claim is the child of an account.
 * - `new`: the claim is a new child.
 * - `doubt`: a person must say.
 */
export const RULES = {
  // The claim's login has a holder. See known-names.ts and by-login.ts.

  /** The claim has the holder's names, or no name. */
  'known-login': 'same',
  /** The same first name and a near family name. The holder has not left. */
  'corrected-name': 'same',
  /** The same first name and another family name. The holder has not left. */
  'new-family-name': 'same',
  /** The family name differs, and the holder has left, or something else suggests that the login has a new user. */
  'other-family-name': 'doubt',
  /** The family name differs, and the account is another school's. */
  'other-family-name-elsewhere': 'doubt',
  /** Another first name, however close. */
  'other-first-name': 'doubt',
  /** The claim's class is two levels lower than the holder's, or more. */
  'lower-class': 'doubt',

  // The claim has a new login, or no login. See by-name.ts and classic.ts.

  /** In a classic list, a pupil has the claim's SIECLE id. */
  'known-siecle-id': 'same',
  /** One pupil has exactly this name. That is enough in a classic list, or when all logins are said to have changed. */
  'only-namesake': 'same',
  /** In a classic list, several pupils have this name, and one is in the claim's class. The others are pointed out. */
  'namesake-in-same-class': 'same',
  /** In a classic list, the claim and one pupil had the same name until a person corrected one of the two. */
  'name-before-correction': 'same',
  /** In a classic list, a pupil had the claim's name, until a person gave them a wholly different first name. */
  'rewritten-name': 'doubt',
  /** It would be `only-namesake`, but the pupil would go down a level, or change class with no classmate listed. */
  'unlikely-move': 'doubt',
  /** Several pupils could be this claim, or several claims could be one pupil. */
  namesakes: 'doubt',
  /** A pupil who no longer comes has this name, or a near one. */
  'name-of-missing-pupil': 'doubt',
  /** A pupil has this name, or a near one, but nothing suggests that they have stopped coming under their own login. */
  'name-of-present-pupil': 'new',
  /** A pupil has exactly this name, but someone said that no login has changed. */
  'name-under-other-login': 'new',
  /** No pupil is like the claim. */
  stranger: 'new',
} as const;

export type Rule = keyof typeof RULES;

export interface Verdict {
  claim: Claim;
  rule: Rule;
  /** For `same`: the pupil whom the claim is. */
  pupil?: Enrolment;
  /** The pupil whom the school knows by the claim's login. */
  holder?: Enrolment;
  /** The pupils whom a person may say that the claim is. With `same` or `new`, they are only pointed out. */
  candidates: Enrolment[];
  /** For a doubt: the answer to propose, if there is evidence for one. */
  likely?: Enrolment | 'new';
  /** For a doubt: the answer that a command takes, with a warning, when it is given none. */
  assumed?: Enrolment | 'new';
  /** The school has exactly this name under another login. Many such verdicts suggest that all logins have changed. */
  hasFormerLogin?: boolean;
}

export const isDoubt = ({ rule }: Verdict) => RULES[rule] === 'doubt';
export const isSameChild = (rule: Rule) => RULES[rule] === 'same';

export const MAX_CANDIDATES = 20;

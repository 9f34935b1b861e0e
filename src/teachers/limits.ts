import { HOUR } from '../basics';

/** By whoever asks for a mail to be sent. */
export const MAILS_PER_REQUESTER = { name: 'mails-from', times: 10, perMs: HOUR };

/**
 * In milliseconds. Some answers are held back for this long, so that their speed does not tell whether an account
 * exists. It is longer than the extra work that an existing account causes.
 */
export const MIN_ANSWER_MS = 400;

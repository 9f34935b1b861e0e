import { MINUTE } from '../basics';

/** By what was typed, whether or not it is anyone's login. */
export const ATTEMPTS_PER_NAME = { name: 'password-by-name', times: 10, perMs: 15 * MINUTE };

/** A teacher has a login and an address, which must not double the guesses. */
export const ATTEMPTS_PER_ACCOUNT = { ...ATTEMPTS_PER_NAME, name: 'password-by-account' };

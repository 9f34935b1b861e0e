import { MoreThan } from 'typeorm';

/** A condition for `find`. It is needed because an expired row stays in its table until the next purge. */
export const notExpired = () => ({ expiresAt: MoreThan(Date.now()) });

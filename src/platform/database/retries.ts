import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND } from '../../basics';
import { isDeadlock, isDuplicate, isLockConflict, isMissingParent } from './failures';

// Only what the database has refused is tried again. After a timeout or a lost connection, it may have been applied.

const TRANSACTION_ATTEMPTS = 6;
const LOCK_PATIENCE = 30 * SECOND;
const LONGEST_PAUSE = SECOND / 2;

/** Runs a statement that commits by itself until the rows that it needs are free. */
export async function outwaitingLocks<Result>(statement: () => Promise<Result>): Promise<Result> {
  const giveUpAt = performance.now() + LOCK_PATIENCE;
  for (let pause = 4; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
    try {
      return await statement();
    } catch (error) {
      if (!isLockConflict(error) || performance.now() > giveUpAt) throw error;
      await sleep(pause * (0.5 + Math.random() / 2));
    }
  }
}

/** For a transaction that finds that another has just done its work. */
export class LostRace extends Error {}

/** Starts a transaction over when another got there first. */
export async function retryingLostRaces<Result>(transaction: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await transaction();
    } catch (error) {
      const lostRace = error instanceof LostRace || isDeadlock(error) || isDuplicate(error) || isMissingParent(error);
      if (attempt === TRANSACTION_ATTEMPTS || !lostRace) throw error;
      await sleep(Math.random() * 20 * attempt);
    }
  }
}

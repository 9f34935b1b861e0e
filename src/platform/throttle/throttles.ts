import { Injectable } from '@nestjs/common';
import { LessThan, type EntityManager } from 'typeorm';
import { Keyring } from '../keyring';
import { Tally } from './tally.entity';

/** A limit of `times` attempts in each period of `perMs`. */
export interface Allowance {
  name: string;
  times: number;
  perMs: number;
}

/** Counts attempts by account or by recipient, never by IP address: a whole school shares one. */
@Injectable()
export class Throttles {
  constructor(private readonly keyring: Keyring) {}

  /** Counts one attempt, and says whether it is allowed. */
  async allowAttempt(tx: EntityManager, { name, times, perMs }: Allowance, subject: string): Promise<boolean> {
    const key = this.keyring.sign(name, subject);
    const now = Date.now();
    const expiresAt = now + perMs;
    await tx.update(Tally, { key, expiresAt: LessThan(now) }, { count: 0, expiresAt });
    const exists = await tx.existsBy(Tally, { key });
    if (!exists) await tx.insert(Tally, { key, count: 0, expiresAt });
    // One statement both checks and counts, so that concurrent attempts cannot go over the limit.
    const { affected } = await tx.increment(Tally, { key, count: LessThan(times) }, 'count', 1);
    return !!affected;
  }

  async clear(tx: EntityManager, { name }: Allowance, subject: string): Promise<void> {
    await tx.delete(Tally, { key: this.keyring.sign(name, subject) });
  }
}

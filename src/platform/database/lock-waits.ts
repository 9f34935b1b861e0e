import { setTimeout as sleep } from 'node:timers/promises';
import type { QueryRunner } from 'typeorm';
import { CommandError, SECOND } from '../../basics';
import { isLockConflict } from './failures';
import type { Say } from './progress';

const PAUSE = 2 * SECOND;
const REMIND_EVERY = 10 * SECOND;

const secondsSince = (start: number) => Math.round((performance.now() - start) / SECOND);
const opening = (sql: string) => sql.replaceAll('`', '').trim().split(/\s+/).slice(0, 6).join(' ');

/**
 * While a change of schema waits for a table, a server makes every other statement on that table wait behind it. From
 * now on, this runner asks for a second at a time and steps aside in between. It must open no transaction.
 */
export async function giveWayToOthers(runner: QueryRunner, waitSeconds: number, say: Say): Promise<void> {
  const query = runner.query.bind(runner) as (...args: unknown[]) => Promise<unknown>;
  await query('SET lock_wait_timeout = 1, innodb_lock_wait_timeout = 1');

  /** Only an account with the PROCESS privilege may see it. */
  async function suspect(): Promise<string> {
    const [oldest] = (await query(
      `SELECT p.id, p.user, p.host FROM information_schema.innodb_trx t
       JOIN information_schema.processlist p ON p.id = t.trx_mysql_thread_id
       WHERE COALESCE(p.db, DATABASE()) = DATABASE() AND p.id <> CONNECTION_ID() ORDER BY t.trx_started LIMIT 1`,
    ).catch(() => [])) as Record<string, string | number>[];
    return oldest ? ` (the oldest is on connection ${Object.values(oldest).join(', ')})` : '';
  }

  async function attempt(sql: string, rest: unknown[]): Promise<unknown> {
    const start = performance.now();
    const reminder = setInterval(
      () => say(`Still running after ${secondsSince(start)} s: ${opening(sql)}…`),
      REMIND_EVERY,
    );
    return query(sql, ...rest).finally(() => clearInterval(reminder));
  }

  async function patiently(sql: string, ...rest: unknown[]): Promise<unknown> {
    const start = performance.now();
    for (let saidAt = -Infinity; ; await sleep(PAUSE)) {
      try {
        return await attempt(sql, rest);
      } catch (error) {
        if (!isLockConflict(error)) throw error;
      }
      const obstacle = `a lock that "${opening(sql)}…" needs, held by a backup or another open transaction${await suspect()}`;
      if (secondsSince(start) >= waitSeconds) {
        throw new CommandError(
          'CONFLICT',
          `gave up after ${secondsSince(start)} s on ${obstacle}. Nothing is lost: once that has ended, run \`migrate\` again`,
        );
      }
      if (performance.now() - saidAt < REMIND_EVERY) continue;
      say(`Waiting up to ${waitSeconds - secondsSince(start)} s more for ${obstacle}`);
      saidAt = performance.now();
    }
  }

  runner.query = patiently as QueryRunner['query'];
}

// @sqliteOnly: these tests open SQLite databases themselves.
import { join } from 'node:path';
import { createSqlite } from '../support/database';
import { runNode } from '../support/run-node';
import { scratchFolder } from '../support/system';

const SCENARIOS = join(__dirname, '../support/sqlite-scenarios.js');

/** Plays scenarios at once, each in its own process, and counts the rows that they leave by label. */
async function play(...scenarios: string[]) {
  const { url, sql } = createSqlite(scratchFolder());
  await sql('CREATE TABLE note (label TEXT NOT NULL)');
  const results = await Promise.all(scenarios.map((scenario) => runNode([SCENARIOS, url, scenario])));
  expect(results).toMatchObject(results.map(() => ({ status: 0, stderr: '' })));
  const rows = await sql('SELECT label, COUNT(*) AS copies FROM note GROUP BY label');
  return Object.fromEntries(rows.map(({ label, copies }: any) => [label, copies]));
}

test('writes and commits made among rollbacks and failures are all kept, and nothing else', async () => {
  expect(await play('mixed')).toEqual({ written: 50, committed: 150 });
});

test('transactions that read and then write lose no update, even across processes', async () => {
  const eachCountOnce = Object.fromEntries(Array.from({ length: 200 }, (_, count) => [count, 1]));
  expect(await play('count', 'count')).toEqual(eachCountOnce);
});

test('a read never sees a transaction under way', async () => {
  expect(await play('read')).toEqual({ 'saw 0': 1 });
});

test('a statement that comes after its transaction has rolled back is refused, not committed alone', async () => {
  expect(await play('straggle')).toEqual({ refused: 1 });
});

test('opening a new database waits for whoever else is creating it', async () => {
  expect(await play('open')).toEqual({ wal: 1 });
});

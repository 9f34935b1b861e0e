// Usage: node sqlite-scenarios.js DATABASE_URL SCENARIO. Drives the built database layer on the table `note`.
require('reflect-metadata');
const { setImmediate: pause } = require('node:timers/promises');
const Sqlite = require('better-sqlite3');
const { createDataSource } = require('../../dist/src/platform/database/data-source');
const { Database } = require('../../dist/src/platform/database/database');

const add = (manager, label) => manager.query('INSERT INTO note (label) VALUES (?)', [label]);
const times = (count, work) => Promise.all(Array.from({ length: count }, (_, serial) => work(serial)));

class Undo extends Error {}

/** A transaction that does its work, lets others run, and rolls back. */
const undone = (db, work) =>
  db
    .transaction(async (tx) => {
      await work(tx);
      await pause();
      throw new Undo();
    })
    .catch((error) => {
      if (!(error instanceof Undo)) throw error;
    });

const SCENARIOS = {
  mixed: (db) =>
    times(50, () =>
      Promise.all([
        undone(db, (tx) => add(tx, 'undone')),
        db.write((manager) => add(manager, 'written')),
        db.transaction(async (tx) => {
          await add(tx, 'committed');
          await pause();
          await Promise.all([add(tx, 'committed'), add(tx, 'committed')]);
        }),
        db.write((manager) => add(manager, null)).catch(() => undefined),
      ]),
    ),

  count: (db) =>
    times(100, () =>
      db.transaction(async (tx) => {
        const [{ notes }] = await tx.query('SELECT COUNT(*) AS notes FROM note');
        await pause();
        await add(tx, String(notes));
      }),
    ),

  async read(db) {
    let reading;
    await undone(db, async (tx) => {
      await add(tx, 'undone');
      reading = db.manager.query('SELECT label FROM note');
    });
    await add(db.manager, `saw ${(await reading).length}`);
  },

  // As when two `migrate` commands start together: the other one holds the new file, which is not in WAL mode yet.
  async open(db) {
    const file = `${db.dataSource.options.database}.new`;
    const rival = new Sqlite(file).exec('BEGIN IMMEDIATE');
    const opening = (await createDataSource(`sqlite:${file}`, [])).initialize();
    setTimeout(() => rival.close(), 300);
    const [{ journal_mode: mode }] = await (await opening).query('PRAGMA journal_mode');
    await add(db.manager, mode);
  },

  // As when one branch of a Promise.all fails while another is still at work.
  async straggle(db) {
    let ended;
    await undone(db, (tx) => (ended = tx));
    await add(ended, 'straggler').catch(() => add(db.manager, 'refused'));
  },
};

async function main([url, scenario]) {
  const dataSource = await (await createDataSource(url, [])).initialize();
  await SCENARIOS[scenario](new Database(dataSource));
  await dataSource.destroy();
}

void main(process.argv.slice(2));

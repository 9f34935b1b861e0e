const { readFileSync } = require('node:fs');
const path = require('node:path');
const { ON_MARIADB, createDatabase } = require('./database');
const { Site } = require('./site');
const { scratchFolder } = require('./system');

const read = (version, extension) =>
  readFileSync(
    path.join(__dirname, '../fixtures', version, `${ON_MARIADB ? 'mariadb' : 'sqlite'}.${extension}`),
    'utf8',
  );

/** What a stored release's users held, and what its commands printed. */
const knownOf = (version) => JSON.parse(read(version, 'json'));

/** An installation on the database of a release, not migrated yet. Nothing in it expires before 2100. */
async function storedSite(version, { env, database } = {}) {
  database ??= await createDatabase(scratchFolder());
  await database.load(read(version, 'sql'));
  const { SECRET, applicationSecret } = knownOf(version);
  return Object.assign(await Site.blank({ database, env: { SECRET, ...env } }), { secret: applicationSecret });
}

/** Asks again each question whose answer is stored under `labomep`. */
async function labomepRows(sql, { labomep }) {
  const rows = {};
  for (const query of Object.keys(labomep)) rows[query] = await sql(query);
  return JSON.parse(JSON.stringify(rows));
}

module.exports = { knownOf, storedSite, labomepRows };

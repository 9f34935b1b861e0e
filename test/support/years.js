const { pupil } = require('./ent');
const { pupilsOf } = require('./imports');
const { entCsv } = require('./site');
const { eventually, freePort } = require('./system');

const DAY = 86_400_000;

/** The JSON of an ENT import by command, whether or not it is refused. */
const importWith = (site, uai, rows, ...options) =>
  site.json('pupil', 'import', site.file(entCsv(rows, uai)), '--school', uai, '--origin', 'ent', ...options);

/** What the application is told of a pupil, or the name of the page where they stop. */
async function enter(site, login, attributes, origin) {
  const { name, ticket } = await site.visitor().signIn(pupil(login, attributes), origin);
  return ticket ? site.redeem(ticket) : name;
}

const firstNamesAt = async (site, uai, ...options) =>
  (await pupilsOf(site, uai, ...options)).map(({ firstName }) => firstName).sort();

/** The ids that Labomep finds at a school. */
const enrolledAt = async (site, uai) =>
  (await site.sql('SELECT eleve_id FROM inscription WHERE uai = ?', [uai])).map((row) => row.eleve_id);

/** Makes a school's departures that many days older, and has the purge run: an instance does so as it starts. */
async function letDaysPass(site, uai, days) {
  await site.sql('UPDATE scolarite SET purge_le = purge_le - ? WHERE uai = ?', [days * DAY, uai]);
  const instance = await site.serve({ port: await freePort() });
  await eventually(async () => !(await site.sql('SELECT uai FROM scolarite WHERE purge_le < ?', [Date.now()])).length);
  await instance.stop();
}

module.exports = { DAY, importWith, enter, firstNamesAt, enrolledAt, letDaysPass };

// npm run bench [-- SCENARIO...]: see docs/performance.md. Everything runs on loopback, in databases of its own.
process.env.TEST_DATABASE = 'mariadb';

const fs = require('node:fs');
const { createServer } = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { cleanUp, onCleanup } = require('../test/support/cleanup');
const { confirm, upload } = require('../test/support/imports');
const { entCsv, SCHOOL, Site } = require('../test/support/site');
const { eventually, listen } = require('../test/support/system');
const { classicTeacher, entTeacher, newUai } = require('../test/support/teachers');
const { encode } = require('../test/support/visitor');
const { fillCountry, siecleExport } = require('./data');
const { startPeer } = require('./peer');
const { compare, measureSignIns, pupilRow } = require('./sign-ins');

const rows = (count, from = 0) => Array.from({ length: count }, (_, rank) => pupilRow(from + rank));
const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

async function startConnector(populate = (site) => site.importPupils(rows(5000)), options) {
  const site = await Site.prepared(options);
  await populate(site);
  site.server = await site.serve({ quiet: true });
  return site;
}

async function againstPeer(options) {
  await compare({ phpCAS: [await startPeer(rows(5000)), options], connector: [await startConnector(), options] });
}

/** A teacher's upload and confirmation, into a new school, during light sign-in traffic. */
async function timeImport(site, signInTeacher, fileFor) {
  const uai = newUai();
  const teacher = await signInTeacher(site, `t${uai}`, [uai]);
  const { action, fields } = (await teacher.open(`/schools/${uai}/import`)).form('/import');
  // Encoded beforehand: that holds up this process, and would count as a delay of the sign-ins.
  const encoded = await encode({ ...fields, file: Buffer.from(fileFor(uai)) }, true);
  const marks = [performance.now()];
  const importing = async () => {
    const preview = await teacher.open(action, encoded);
    marks.push(performance.now());
    const done = await confirm(teacher, preview);
    marks.push(performance.now());
    if (done.name !== 'history') throw new Error(done.text.slice(0, 500));
  };
  const { p99, errors } = await measureSignIns(site, { until: importing(), users: 4, pause: 50 });
  return { preview: marks[1] - marks[0], apply: marks[2] - marks[1], p99, errors };
}

const SCENARIOS = {
  peer: () => againstPeer({}),

  'slow-ent': () => againstPeer({ delay: 100, users: 200 }),

  async stalled() {
    const site = await startConnector();
    await compare({ undisturbed: [site, {}], '40 users of a hung ENT': [site, { stalled: 40 }] });
  },

  async shared() {
    let lastNotice;
    const labomep = createServer((request, response) => {
      lastNotice = performance.now();
      request.resume();
      setTimeout(() => response.end(), 20);
    });
    const logoutUrl = `http://127.0.0.1:${await listen(labomep)}/`;
    const site = await startConnector(undefined, { logoutUrl });
    await compare({ 'new browsers': [site, {}], 'shared browsers': [site, { shared: true }] });
    const ended = performance.now();
    while (performance.now() < Math.max(lastNotice, ended) + 3000) await sleep(100);
    console.log(`  last logout notice: ${((lastNotice - ended) / 1000).toFixed(1)} s after the load`);
  },

  async admission() {
    const site = await startConnector();
    const schools = Array.from({ length: 20 }, newUai);
    for (const uai of schools) {
      await site.cli('school', 'add', uai, '--name', 'Collège');
      await site.cli('school', 'set', uai, '--auto-admit', 'ent');
    }
    let rank = 5000;
    const newcomer = () => [++rank, schools[rank % schools.length]];
    await compare({ imported: [site, {}], 'admitted as they arrive': [site, { newcomer }] });
  },

  /** Beside the built checkout of an earlier release, whose folder is RELEASE. */
  async release() {
    if (!process.env.RELEASE) return console.log('  skipped: set RELEASE to a built checkout');
    const support = (name) => require(path.resolve(process.env.RELEASE, 'test/support', name));
    onCleanup(support('cleanup').cleanUp);
    const earlier = await support('site').Site.prepared();
    await earlier.importPupils(rows(5000));
    await earlier.serve({ quiet: true });
    const load = { school: SCHOOL };
    await compare({ earlier: [earlier, load], now: [await startConnector(), load] });
  },

  async groups() {
    const contender = async (groups) => {
      const site = await startConnector();
      await site.cli('school', 'set', SCHOOL, '--auto-admit', 'ent');
      const load = { school: SCHOOL, groups };
      // Everyone comes once, and so has their groups before the rounds.
      let rank = 0;
      const until = eventually(() => rank >= 5000, 600);
      await measureSignIns(site, { ...load, until, newcomer: () => [rank++ % 5000, SCHOOL] });
      return [site, load];
    };
    await compare({ 'no group': await contender(0), 'five groups each': await contender(5) });
  },

  async undo() {
    const site = await startConnector();
    const runs = [];
    for (let run = 0; run < 3; run++) {
      const uai = newUai();
      const teacher = await entTeacher(site, `t${uai}`, [uai]);
      const preview = await upload(teacher, entCsv(rows(30_000, 5000 + run * 30_000), uai), uai);
      const started = performance.now();
      const history = await confirm(teacher, preview);
      const imported = performance.now();
      const { text } = await teacher.submit(history, '/undo');
      if (!text.includes('C’est annulé')) throw new Error(text.slice(0, 500));
      runs.push([imported - started, performance.now() - imported]);
    }
    const [applying, undoing] = [0, 1].map((step) => median(runs.map((run) => run[step])));
    console.log(`  30,000 pupils: import ${applying.toFixed(0)} ms, undo ${undoing.toFixed(0)} ms`);
    console.log(`  ratio: ${(undoing / applying).toFixed(2)}`);
  },

  async national() {
    const large = await startConnector((site) => fillCountry(site, 1_000_000, 3000));
    await compare({ '5,000 pupils': [await startConnector(), {}], '1,000,000 pupils': [large, { pupils: 1_000_000 }] });
  },

  async imports() {
    const site = await startConnector();
    await measureSignIns(site, { until: sleep(3000) });
    let taken = 5000;
    const entFile = (count) => (uai) => entCsv(rows(count, (taken += count) - count), uai);
    const kinds = {
      '3,000 pupils': [entTeacher, entFile(3000)],
      '30,000 pupils': [entTeacher, entFile(30_000)],
      '10 MB of SIECLE': [classicTeacher, (uai) => siecleExport(uai, 10 * 2 ** 20)],
    };
    for (const [name, kind] of Object.entries(kinds)) {
      const runs = [await timeImport(site, ...kind), await timeImport(site, ...kind), await timeImport(site, ...kind)];
      const [preview, apply] = ['preview', 'apply'].map((step) => median(runs.map((run) => run[step])).toFixed(0));
      const p99 = Math.max(...runs.map((run) => run.p99)).toFixed(0);
      const errors = runs.reduce((sum, run) => sum + run.errors, 0);
      console.log(
        `  ${name}: preview ${preview} ms, import ${apply} ms; worst sign-in p99 ${p99} ms, ${errors} errors`,
      );
    }
  },

  async memory() {
    const site = await startConnector();
    const megabytes = (field) =>
      (
        new RegExp(`${field}:\\s+(\\d+)`).exec(fs.readFileSync(`/proc/${site.server.pid}/status`, 'utf8'))[1] / 1024
      ).toFixed(0);
    for (let minute = 1; minute <= 10; minute++) {
      const { rate, errors } = await measureSignIns(site, { until: sleep(60_000) });
      console.log(
        `  minute ${minute}: ${megabytes('VmRSS')} MB resident (peak ${megabytes('VmHWM')}), ${rate.toFixed(0)} sign-ins/s, ${errors} errors`,
      );
    }
  },
};

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(SCENARIOS, name));
  if (unknown) throw new Error(`no scenario "${unknown}": choose among ${Object.keys(SCENARIOS).join(', ')}`);
  console.log(
    `${os.availableParallelism()} cores (${os.cpus()[0].model}), ${(os.totalmem() / 2 ** 30).toFixed(0)} GB, Node ${process.version}`,
  );
  for (const name of names.length ? names : Object.keys(SCENARIOS)) {
    console.log(name);
    await SCENARIOS[name]().finally(cleanUp);
  }
}

process.on('SIGINT', () => cleanUp().finally(() => process.exit(1)));
main(process.argv.slice(2)).then(
  () => process.exit(),
  (error) => {
    console.error(error.message);
    process.exit(1);
  },
);

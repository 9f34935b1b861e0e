const { setTimeout: sleep } = require('node:timers/promises');
const { pupil } = require('../test/support/ent');

/** How many pupils a site has, unless a scenario says otherwise. */
const PUPILS = 5000;
const ROUND_MS = 5000;
const ROUNDS = 3;

const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** The pupil of that rank, as a row of an ENT file. */
const pupilRow = (rank) => [`pupil${rank}`, `Nom${rank}`, 'Camille', `6e ${rank % 30}`];

/** Follows the sign-in link, comes back from the ENT and redeems the ticket. Says whether the identity was right. */
async function signIn(site, browser, { rank, uai, delay, groups }) {
  const [login, nom, prenom, classes] = pupilRow(rank);
  const ENTEleveGroupes = Array.from({ length: groups }, (_, nth) => `1234$G${nth}-${rank % 20}`);
  const attributes = uai ? { structures: uai, nom, prenom, classes, ENTEleveGroupes } : undefined;
  const { ticket } = await browser.signIn({ ...pupil(login, attributes), delay });
  if (!ticket) return false;
  const identity = await site.redeem(ticket);
  return identity.nom === nom;
}

/**
 * Has several users sign in again and again, side by side. Returns sign-ins per second, errors and the p99 in ms.
 *
 * @param load.until A promise. The load stops when it settles.
 * @param load.users How many users there are.
 * @param load.pupils Each sign-in is that of a pupil drawn among this many.
 * @param load.nextPupil Gives the `rank` and `uai` of the next pupil, in place of that draw.
 * @param load.school A UAI. With it, the ENT sends the school, the names and the class, and not only the login.
 * @param load.groups How many groups the ENT then sends.
 * @param load.delay How long the ENT takes to answer, in ms.
 * @param load.pause How long a user waits between two sign-ins, in ms.
 * @param load.shared Each user keeps one browser, like a school's shared computer.
 * @param load.stalled How many more users try a second ENT, which answers too late. They are not counted.
 */
async function measureSignIns(site, load) {
  const { until, users = 64, pupils = PUPILS, school, groups = 0, delay = 0, pause = 0, shared, stalled = 0 } = load;
  const randomPupil = () => ({ rank: Math.floor(Math.random() * pupils), uai: school });
  const nextPupil = load.nextPupil ?? randomPupil;
  const durations = [];
  let errors = 0;
  let isRunning = true;
  const finished = until.finally(() => {
    isRunning = false;
  });

  async function runStalledUser() {
    while (isRunning) {
      const attempt = site.visitor().signIn({ ...pupil('late'), delay: 8000 }, 'other');
      await Promise.allSettled([sleep(1000), attempt]);
    }
  }

  async function runUser() {
    const ownBrowser = site.visitor();
    while (isRunning) {
      const before = performance.now();
      const browser = shared ? ownBrowser : site.visitor();
      const isRight = await signIn(site, browser, { ...nextPupil(), delay, groups }).catch(() => false);
      if (isRight) durations.push(performance.now() - before);
      else errors++;
      if (pause) await sleep(pause);
    }
  }

  const stalledUsers = Array.from({ length: stalled }, runStalledUser);
  const started = performance.now();
  await Promise.all(Array.from({ length: users }, runUser));
  const seconds = (performance.now() - started) / 1000;
  await Promise.all([finished, ...stalledUsers]);

  durations.sort((left, right) => left - right);
  const p99 = durations[Math.floor(durations.length * 0.99)];
  return { rate: durations.length / seconds, errors, count: durations.length, p99 };
}

/**
 * Measures two cases, each given as `name: [site, load]`, and prints the median round of each. Their rounds alternate,
 * so that anything else that slows the machine slows both.
 */
async function compare(casesByName) {
  const cases = Object.entries(casesByName).map(([name, [site, load]]) => ({ name, site, load, rounds: [] }));
  const runRound = ({ site, load }) => measureSignIns(site, { ...load, until: sleep(ROUND_MS) });

  // A first round warms each site up, and is not counted.
  for (const oneCase of cases) await runRound(oneCase);
  for (let round = 0; round < ROUNDS; round++) {
    for (const oneCase of cases) oneCase.rounds.push(await runRound(oneCase));
  }

  const rates = [];
  for (const { name, rounds } of cases) {
    const byRate = rounds.toSorted((left, right) => left.rate - right.rate);
    const { rate, p99 } = byRate[Math.floor(ROUNDS / 2)];
    const errors = sumOf(rounds.map((round) => round.errors));
    console.log(`  ${name}: ${rate.toFixed(0)} sign-ins/s, p99 ${p99?.toFixed(0)} ms, ${errors} errors`);
    rates.push(rate);
  }
  console.log(`  ratio: ${(rates[1] / rates[0]).toFixed(2)}`);
}

module.exports = { compare, measureSignIns, pupilRow, PUPILS, ROUNDS, sumOf };

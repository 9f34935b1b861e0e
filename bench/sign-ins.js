const { setTimeout: sleep } = require('node:timers/promises');
const { pupil } = require('../test/support/ent');

/** The pupil of that rank, as a row of an ENT file. */
const pupilRow = (rank) => [`pupil${rank}`, `Nom${rank}`, 'Camille', `6e ${rank % 30}`];

/** Link, return from the ENT and ticket redeemed. Resolves to whether the identity was right. */
async function signIn(site, browser, rank, delay, uai, groups = 0) {
  const [login, nom, prenom, classes] = pupilRow(rank);
  const ENTEleveGroupes = Array.from({ length: groups }, (_, nth) => `1234$G${nth}-${rank % 20}`);
  const { ticket } = await browser.signIn({
    ...pupil(login, uai && { structures: uai, nom, prenom, classes, ENTEleveGroupes }),
    delay,
  });
  return !!ticket && (await site.redeem(ticket)).nom === nom;
}

/**
 * Has `users` sign in, one after the other each, until the promise `until` settles. With `shared`, each keeps a browser.
 * With a `school`, the ENT names it, and sends names and classes. `newcomer` gives the rank and school of a pupil whom nobody imported.
 */
async function measureSignIns(site, load) {
  const {
    until,
    pupils = 5000,
    users = 64,
    delay = 0,
    pause = 0,
    stalled = 0,
    shared,
    newcomer,
    school,
    groups,
  } = load;
  let running = true;
  const finished = until.finally(() => (running = false));
  const times = [];
  let errors = 0;

  // These use a second ENT, which takes longer than the timeout. They are not counted.
  const stalling = Array.from({ length: stalled }, async () => {
    while (running)
      await Promise.allSettled([sleep(1000), site.visitor().signIn({ ...pupil('late'), delay: 8000 }, 'other')]);
  });
  const started = performance.now();
  const user = async () => {
    const own = site.visitor();
    while (running) {
      const before = performance.now();
      const [rank, uai] = newcomer?.() ?? [Math.floor(Math.random() * pupils), school];
      if (await signIn(site, shared ? own : site.visitor(), rank, delay, uai, groups).catch(() => false))
        times.push(performance.now() - before);
      else errors++;
      if (pause) await sleep(pause);
    }
  };
  await Promise.all(Array.from({ length: users }, user));
  const rate = times.length / ((performance.now() - started) / 1000);
  await Promise.all([finished, ...stalling]);
  return {
    rate,
    errors,
    count: times.length,
    p99: times.sort((left, right) => left - right)[Math.floor(times.length * 0.99)],
  };
}

/** The median of three rounds for each contender, run in turn so that they share the machine's moods. */
async function compare(contenders, seconds = 5) {
  const run = ([site, options], duration) => measureSignIns(site, { ...options, until: sleep(duration * 1000) });
  const entries = Object.entries(contenders).map(([name, contender]) => ({ name, contender, rounds: [] }));
  for (const { contender } of entries) await run(contender, 5);
  for (let round = 0; round < 3; round++)
    for (const { contender, rounds } of entries) rounds.push(await run(contender, seconds));
  const rates = entries.map(({ name, rounds }) => {
    const { rate, p99 } = rounds.toSorted((left, right) => left.rate - right.rate)[1];
    const errors = rounds.reduce((sum, round) => sum + round.errors, 0);
    console.log(`  ${name}: ${rate.toFixed(0)} sign-ins/s, p99 ${p99?.toFixed(0)} ms, ${errors} errors`);
    return rate;
  });
  console.log(`  ratio: ${(rates[1] / rates[0]).toFixed(2)}`);
}

module.exports = { pupilRow, measureSignIns, compare };

// Runs the built `serve` command for one site after another, in a process that is already loaded and warm.
// Each run builds its own application, and is stopped by a real signal.
require('reflect-metadata');
require('./reuse-import-workers');
const { runCommand } = require('../../../dist/src/cli');

/** Each run leaves its process metrics collecting, so a host does not last for ever. */
const MAX_RUNS = 20;
const TIME_TO_FALL_IDLE = 500;
let runs = 0;

/** Offers this process again once it has nothing left to do. Work left by one site must never reach the next. */
function offerWhenIdle() {
  process.removeAllListeners('SIGTERM').removeAllListeners('SIGINT');
  const givingUp = setTimeout(() => process.exit(0), TIME_TO_FALL_IDLE).unref();
  process.channel.unref();
  process.once('beforeExit', () => {
    clearTimeout(givingUp);
    process.channel.ref();
    process.send('idle');
  });
}

process.on('message', async ({ env, cwd }) => {
  process.env = env;
  process.chdir(cwd);
  const terminal = { env, out: (text) => process.stdout.write(text), err: (text) => process.stderr.write(text) };
  const status = await runCommand(['serve'], terminal);
  runs++;
  if (status !== 0 || runs === MAX_RUNS) process.exit(status);
  // The site's folder is about to be removed.
  process.chdir(__dirname);
  offerWhenIdle();
});
process.on('disconnect', () => process.exit());

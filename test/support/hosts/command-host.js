// Runs the built commands in one long-lived process, which spares each the seconds that Node takes to load them.
require('reflect-metadata');
const { runCommand } = require('../../../dist/src/cli');

// Nest reads the environment thousands of times for each command, and a plain object is faster to read.
process.env = { ...process.env };

process.on('message', async ({ id, args, env }) => {
  const result = { id, stdout: '', stderr: '' };
  const terminal = { env, out: (text) => (result.stdout += text), err: (text) => (result.stderr += text) };
  result.status = await runCommand(args, terminal);
  process.send(result);
});
process.on('disconnect', () => process.exit());

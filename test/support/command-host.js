// Runs the built commands one after another in one process, which spares each the time that Node takes to load them.
require('reflect-metadata');
const { runCommand } = require('../../dist/src/cli');

process.on('message', async ({ id, args, env }) => {
  const result = { id, stdout: '', stderr: '' };
  const terminal = { env, out: (text) => (result.stdout += text), err: (text) => (result.stderr += text) };
  result.status = await runCommand(args, terminal);
  process.send(result);
});
process.on('disconnect', () => process.exit());

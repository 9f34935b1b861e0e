const path = require('node:path');

const BIN = path.join(__dirname, '../../dist/src/main.js');

// Under Jest, jest/environment.js lends the host of its worker. The benchmark starts its own.
const runInHost = globalThis.runInHost ?? require('./hosts/command-client').runInHost;

/** Resolves to `{ status, stdout, stderr }`. Copied, because jest tells its own objects from the worker's. */
const runCommand = async (args, env) => ({ ...(await runInHost(args, env)) });

module.exports = { BIN, runCommand };

const { fork } = require('node:child_process');
const path = require('node:path');
const { onCleanup } = require('./cleanup');

const BIN = path.join(__dirname, '../../dist/src/main.js');
const waiting = new Map();
let host;
let serial = 0;

function startHost() {
  const child = fork(path.join(__dirname, 'command-host.js'), { env: { PATH: process.env.PATH }, execArgv: [] });
  child.on('message', ({ id, ...result }) => waiting.get(id)(result));
  onCleanup(() => {
    child.disconnect();
    host = undefined;
  });
  return child;
}

/** Resolves to `{ status, stdout, stderr }`. */
function runCommand(args, env) {
  host ??= startHost();
  return new Promise((resolve) => {
    waiting.set(++serial, resolve);
    host.send({ id: serial, args, env });
  });
}

module.exports = { BIN, runCommand };

const { fork } = require('node:child_process');
const path = require('node:path');

const waiting = new Map();
let host;
let serial = 0;

function answer(id, result) {
  waiting.get(id)(result);
  waiting.delete(id);
  // An idle host does not keep this process alive, and exits when it does.
  if (!waiting.size) host?.channel?.unref();
}

function startHost() {
  const child = fork(path.join(__dirname, 'command-host.js'), { env: { PATH: process.env.PATH }, execArgv: [] });
  child.on('message', ({ id, ...result }) => answer(id, result));
  child.on('disconnect', () => {
    host = undefined;
    for (const id of waiting.keys()) answer(id, { status: -1, stdout: '', stderr: 'the command host died' });
  });
  child.unref();
  return child;
}

/** Resolves to `{ status, stdout, stderr }`. */
function runInHost(args, env) {
  host ??= startHost();
  host.channel.ref();
  const id = ++serial;
  return new Promise((resolve) => {
    waiting.set(id, resolve);
    host.send({ id, args, env });
  });
}

/** Resolves once the host has exited. The next command starts another. */
async function stopHost() {
  if (!host) return;
  const exited = new Promise((resolve) => host.on('exit', resolve));
  host.ref();
  host.disconnect();
  await exited;
}

module.exports = { runInHost, stopHost };

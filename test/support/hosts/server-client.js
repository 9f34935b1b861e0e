const { fork } = require('node:child_process');
const { randomUUID } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');

const idleHosts = new Set();

/** A host writes to a file, not to a pipe, so that all of one run's output is in before the next run starts. */
function startHost() {
  const file = path.join(process.env.TEST_SCRATCH, `output-${randomUUID()}`);
  const output = fs.openSync(file, 'a');
  const options = { env: { PATH: process.env.PATH }, execArgv: [], stdio: ['ignore', output, output, 'ipc'] };
  const host = { file, child: fork(path.join(__dirname, 'server-host.js'), options) };
  fs.closeSync(output);
  host.child.on('exit', () => idleHosts.delete(host));
  return host;
}

function takeHost() {
  const host = [...idleHosts].at(-1) ?? startHost();
  idleHosts.delete(host);
  host.child.ref();
  host.child.channel.ref();
  return host;
}

/** An idle host does not keep this process alive, and exits when it does. */
function releaseHost(host) {
  fs.truncateSync(host.file);
  host.child.unref();
  host.child.channel?.unref();
  idleHosts.add(host);
}

/** Starts `serve` in a host. Returns `{ pid, output(), kill(signal), exited }`, as if it were a process of its own. */
function serveInHost({ env, cwd }) {
  const host = takeHost();
  const { child } = host;
  const readOutput = () => fs.readFileSync(host.file, 'utf8');
  let finalOutput;
  let signalsSent = 0;

  const exited = new Promise((resolve) => {
    function finish(status) {
      child.off('exit', finish).off('message', onIdle);
      finalOutput = readOutput();
      resolve(status);
    }
    function onIdle() {
      finish(0);
      // A second signal may still be on its way, and would hit the next site.
      if (signalsSent === 1) releaseHost(host);
      else child.kill('SIGKILL');
    }
    child.on('exit', finish).on('message', onIdle);
  });

  function kill(signal) {
    if (finalOutput !== undefined) return;
    signalsSent++;
    child.kill(signal);
  }

  child.send({ env, cwd });
  return { pid: child.pid, output: () => finalOutput ?? readOutput(), kill, exited };
}

module.exports = { serveInHost };

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { onCleanup } = require('./cleanup');

/** Under Jest it is in memory, if there is room: see jest/set-up.js. */
function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(process.env.TEST_SCRATCH ?? os.tmpdir(), 'labomep-test-'));
  fs.chmodSync(folder, 0o755);
  onCleanup(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** A port below the range that outgoing connections take theirs from, so that it stays free until it is used. */
async function freePort() {
  const port = 10_000 + Math.floor(Math.random() * 20_000);
  const server = net.createServer().listen(port, '127.0.0.1');
  const free = await once(server, 'listening').catch(() => false);
  await new Promise((closed) => server.close(closed));
  return free ? port : freePort();
}

/** Listens on loopback until clean-up, and returns the port. */
async function listen(server, port = 0) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onCleanup(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  return server.address().port;
}

/** Retries until `check` returns something truthy without throwing. */
async function eventually(check, seconds = 40) {
  const deadline = Date.now() + seconds * 1000;
  for (;;) {
    try {
      const result = await check();
      if (result) return result;
      throw new Error(`never true: ${check}`);
    } catch (error) {
      if (error.fatal || Date.now() > deadline) throw error;
      await sleep(50);
    }
  }
}

function accepts(port) {
  const socket = net.connect(port, '127.0.0.1');
  return once(socket, 'connect').finally(() => socket.destroy());
}

/** Returns `{ pid, output(), kill(signal), exited }`. With `quiet`, standard output is not kept. */
function spawnProcess(command, args, { quiet, ...options }) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', quiet ? 'ignore' : 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', (text) => (output += text));
  const exited = new Promise((resolve) => {
    child.on('error', (error) => resolve((output += error.message))).on('close', resolve);
  });
  return { pid: child.pid, output: () => output, kill: (signal) => child.kill(signal), exited };
}

/** Waits until a process listens on `port`, and has it stopped at clean-up. */
async function untilListening(name, port, { pid, output, kill, exited }) {
  let ended = false;
  void exited.then(() => (ended = true));
  const stop = (signal = 'SIGTERM') => {
    kill(signal);
    return exited;
  };
  onCleanup(async () => {
    const impatience = setTimeout(() => kill('SIGKILL'), 3000);
    await stop();
    clearTimeout(impatience);
  });
  await eventually(() => {
    if (ended) throw Object.assign(new Error(`${name} did not start: ${output().slice(-2000)}`), { fatal: true });
    return accepts(port);
  }, 60);
  return { pid, output, stop };
}

/** Starts a program and waits until it listens on `port`. */
function startProcess(command, args, { port, ...options }) {
  return untilListening(command, port, spawnProcess(command, args, options));
}

/** The ids of a process's children. It needs Linux. */
function childrenOf(pid) {
  return fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);
}

/** A process that has ended stays listed, as a zombie, until its parent collects it. */
function isRunning(pid) {
  try {
    return !/^State:\s+Z/m.test(fs.readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

module.exports = { childrenOf, isRunning, scratchFolder, freePort, listen, eventually, startProcess, untilListening };

// The connector starts a worker for each school, which takes far longer than a test's import. In a
// host, a worker that is stopped while it has no job is kept for the next one instead.
const childProcess = require('node:child_process');

const IMPORT_WORKER = /import-worker\.js$/;
const { fork } = childProcess;
const idleWorkers = new Set();

/** An idle worker does not keep its host alive. */
function putAside(child) {
  child.removeAllListeners('exit').removeAllListeners('error');
  child.on('exit', () => idleWorkers.delete(child));
  child.unref();
  child.channel.unref();
  idleWorkers.add(child);
}

function makeReusable(child) {
  const { emit, send, kill } = child;
  let hasJob = false;
  child.send = (...message) => {
    hasJob = true;
    return send.apply(child, message);
  };
  child.emit = (name, ...values) => {
    if (name === 'message' && values[0].event !== 'file-read') hasJob = false;
    return emit.call(child, name, ...values);
  };
  child.kill = (signal) => {
    // A worker that has not answered ran out of time, and must really end.
    if (hasJob || !child.connected) return kill.call(child, signal);
    putAside(child);
    return true;
  };
  return child;
}

childProcess.fork = (file, ...rest) => {
  if (!IMPORT_WORKER.test(file)) return fork(file, ...rest);
  const [child] = idleWorkers;
  if (!child) return makeReusable(fork(file, ...rest));
  idleWorkers.delete(child);
  child.ref();
  child.channel.ref();
  return child;
};

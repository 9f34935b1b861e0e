const { execFile } = require('node:child_process');

/** Runs a script in a process of its own, to its end: `{ status, stdout, stderr }`. */
function runNode(args, options) {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      args,
      { timeout: 60_000, killSignal: 'SIGKILL', ...options },
      (_error, stdout, stderr) => resolve({ status: child.exitCode, stdout, stderr }),
    );
  });
}

module.exports = { runNode };

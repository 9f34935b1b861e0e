#!/usr/bin/env node
import 'reflect-metadata';
import { setFlagsFromString } from 'node:v8';
import { reportFailure, runCommand, type Terminal } from './cli';
import { demoObstacle } from './demo';
import { loadEnvFile } from './platform';

const args = process.argv.slice(2);
const terminal: Terminal = {
  env: process.env,
  out: (text) => process.stdout.write(text),
  err: (text) => process.stderr.write(text),
};

async function main(): Promise<number> {
  loadEnvFile();
  // `npm start` and `npm run dev` give no command. They serve an installation that has settings, or else the demo.
  const isNpmStartOrDev = ['start', 'dev'].includes(process.env.npm_lifecycle_event ?? '');
  if (!args.length && isNpmStartOrDev) args.push(demoObstacle(process.env) ? 'serve' : 'demo');
  return runCommand(args, terminal);
}

/**
 * Exiting by hand avoids waiting for idle connections to time out. An empty write calls back after all earlier ones.
 */
function exitOnceFlushed(exitCode: number): void {
  process.stdout.write('', () => {
    process.stderr.write('', () => process.exit(exitCode));
  });
}

// An SQLite database holds children's data, which other users of the machine must not read.
process.umask(0o077);
// With memory to spare, V8 lets the heap reach four times what is live. That costs up to 120 MB, and is no faster.
setFlagsFromString('--heap-growing-percent=30');
// A program such as `head` closes the pipe when it has read enough. That is not an error.
process.stdout.on('error', () => undefined);

void main()
  .catch((error: unknown) => reportFailure(error, args, terminal))
  .then(exitOnceFlushed);

#!/usr/bin/env node
import 'reflect-metadata';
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
  // `npm start` and `npm run dev` give no command: they serve an installation that has settings, or else the demo.
  if (!args.length && ['start', 'dev'].includes(process.env.npm_lifecycle_event ?? ''))
    args.push(demoObstacle(process.env) ? 'serve' : 'demo');
  return runCommand(args, terminal);
}

// An SQLite database holds children's data, which other users of the machine must not read.
process.umask(0o077);
// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', () => undefined);

void main()
  .catch((error: unknown) => reportFailure(error, args, terminal))
  .then((exitCode) => {
    // Exits once the output is flushed, without waiting for idle connections to time out.
    process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
  });

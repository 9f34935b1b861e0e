#!/usr/bin/env node
import 'reflect-metadata';
import { runCommand } from './cli';
import { demoObstacle } from './demo/demo-allowed';
import { loadEnvFile } from './platform/settings';

loadEnvFile();

// `npm start` gives no command: it serves an installation that has settings, and shows the demo otherwise.
const defaultCommand =
  process.env.npm_lifecycle_event === 'start' ? [demoObstacle(process.env) ? 'serve' : 'demo'] : [];
const args = process.argv.length > 2 ? process.argv.slice(2) : defaultCommand;

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on('error', () => undefined);

void runCommand(args, {
  env: process.env,
  out: (text) => process.stdout.write(text),
  err: (text) => process.stderr.write(text),
}).then((exitCode) => {
  // Exits once the output is flushed, without waiting for idle connections to time out.
  process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
});

import { readFile } from 'node:fs/promises';
import type { INestApplicationContext } from '@nestjs/common';
import { InvalidArgumentError, type Command } from 'commander';
import { CommandError, isLongerThan, isSecureUrl, MAX_NAME_LENGTH, messageOf, tidy } from '../../basics';

/** What a command has to say, once for programs and once for people. */
export interface CommandOutput {
  json: unknown;
  text: string;
  /** Makes the command exit with 1, after it has printed this. */
  refused?: boolean;
}

/** What a module needs to declare its commands. */
export interface CommandLine {
  env: NodeJS.ProcessEnv;
  /** Declares a command by its name, such as `school add`. */
  command(name: string, description: string, example: string): Command;
  print(output: CommandOutput): void;
  /** Runs another command under other settings, and returns its JSON. */
  invoke(args: string[], env: NodeJS.ProcessEnv): Promise<unknown>;
  /** Runs an action with the application's services, and prints what it returns. */
  run(action: (app: INestApplicationContext) => Promise<CommandOutput>): Promise<void>;
}

export async function readInputFile(path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    throw new CommandError('BAD_FILE', `cannot read ${path}: ${messageOf(error)}`);
  }
}

const MAX_URL_LENGTH = 500;

export function secureUrlOption(value: string): string {
  if (!isSecureUrl(value) || value.length > MAX_URL_LENGTH) {
    throw new InvalidArgumentError('Expected an https URL (http on loopback only), without credentials or fragment.');
  }
  return new URL(value).href;
}

export function nameOption(value: string): string {
  const name = tidy(value);
  if (!name || isLongerThan(name, MAX_NAME_LENGTH)) {
    throw new InvalidArgumentError(`Expected 1 to ${MAX_NAME_LENGTH} characters.`);
  }
  return name;
}

/** Lets an option also be given as `""`, which clears it. */
export function orEmpty<Value>(parse: (value: string) => Value): (value: string) => Value | string {
  return (value) => (value === '' ? '' : parse(value));
}

export function identifierArgument(maxLength: number): (value: string) => string {
  return (value) => {
    if (value.length <= maxLength && /^\w[\w.-]*$/.test(value)) return value;
    throw new InvalidArgumentError(`An id has at most ${maxLength} characters: letters, digits, "_", "." or "-".`);
  };
}

export function dateOption(value: string): number {
  const instant = /^\d{4}-\d\d-\d\d/.test(value) ? Date.parse(value) : NaN;
  if (Number.isNaN(instant)) throw new InvalidArgumentError('Expected a date such as 2026-09-01.');
  return instant;
}

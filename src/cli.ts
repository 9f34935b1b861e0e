import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Command, CommanderError } from 'commander';
import { AppModule } from './app.module';
import { CommandError, messageOf, Refusal } from './basics';
import { COMMAND_GROUPS, declareCommands } from './commands';
import { openDatabase } from './open-database';
import {
  isUnavailable,
  requireCurrentSchema,
  Settings,
  VERSION,
  type CommandLine,
  type CommandOutput,
} from './platform';

const NAME = 'labomep-connector';

export interface Terminal {
  env: NodeJS.ProcessEnv;
  out: (text: string) => void;
  err: (text: string) => void;
}

function explain(error: unknown): { code: string; message: string } {
  if (error instanceof CommandError) return { code: error.code, message: error.message };
  if (error instanceof Refusal) return { code: error.kind.code, message: error.message };
  if (error instanceof CommanderError) return { code: 'USAGE', message: error.message.replace(/^error: /, '') };
  return { code: isUnavailable(error) ? 'DATABASE_UNAVAILABLE' : 'INTERNAL_ERROR', message: messageOf(error) };
}

/** Prints one line, or one JSON value, and returns the exit code. */
export function reportFailure(error: unknown, args: string[], { out, err }: Terminal): number {
  const { code, message } = explain(error);
  if (args.includes('--json')) out(`${JSON.stringify({ errors: [{ line: null, code, message }] })}\n`);
  else err(`${code}: ${message.replace(/\s*\n\s*/g, ' ')}\n`);
  return 1;
}

async function withApplication(
  env: NodeJS.ProcessEnv,
  action: (app: INestApplicationContext) => Promise<CommandOutput>,
) {
  const settings = new Settings(env);
  const dataSource = await openDatabase(settings.databaseUrl, 'command');
  try {
    await requireCurrentSchema(dataSource);
    const options = { logger: false, abortOnError: false } as const;
    return await action(await NestFactory.createApplicationContext(AppModule.forRoot(settings, dataSource), options));
  } finally {
    await dataSource.destroy();
  }
}

async function invoke(args: string[], env: NodeJS.ProcessEnv): Promise<unknown> {
  let output = '';
  const collect = (text: string) => (output += text);
  if (await runCommand([...args, '--json'], { env, out: collect, err: collect })) throw new Error(output);
  return JSON.parse(output);
}

/** Runs one command and returns its exit code. */
export async function runCommand(args: string[], { env, out, err }: Terminal): Promise<number> {
  const asJson = args.includes('--json');
  let exitCode = 0;

  const program = new Command(NAME)
    .description('Signs pupils and teachers in to Labomep from their ENT.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({ writeOut: out, writeErr: err, outputError: () => undefined });

  const groupNamed = (name: string) =>
    program.commands.find((group) => group.name() === name) ??
    program.command(name).description(COMMAND_GROUPS[name] ?? '');

  const cli: CommandLine = {
    env,
    command(name, description, example) {
      const [first = '', second] = name.split(' ');
      return (second ? groupNamed(first).command(second) : program.command(first))
        .description(description)
        .option('--json', 'print one JSON value')
        .addHelpText('after', `\nExample:\n  ${NAME} ${example}`);
    },
    print({ json, text, refused }) {
      out(`${asJson ? JSON.stringify(json) : text}\n`);
      if (refused) exitCode = 1;
    },
    invoke,
    run: async (action) => cli.print(await withApplication(env, action)),
  };
  declareCommands(cli);

  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError && /^commander\.(help|version)/.test(error.code)) return error.exitCode;
    return reportFailure(error, args, { env, out, err });
  }
}

import pino from 'pino';
import { codeOf } from '../basics';

/** One JSON object a line on standard output. Only `serve` and `demo` turn it on: commands print their own results. */
export const log = pino({
  level: 'silent',
  base: null,
  timestamp: pino.stdTimeFunctions.isoTime,
  formatters: { level: (level) => ({ level }) },
});

/**
 * What the log may say of an unexpected error. Its message is left out: drivers and parsers quote people's data there.
 */
export function describeError(error: unknown): { type: string; code: string; stack: string[] } {
  if (!(error instanceof Error)) return { type: typeof error, code: '', stack: [] };
  const lines = (error.stack ?? '').replace(error.message, '').split('\n');
  return {
    type: error.name,
    code: codeOf(error),
    stack: lines.filter((line) => line.startsWith('    at ')).map((line) => line.trim()),
  };
}

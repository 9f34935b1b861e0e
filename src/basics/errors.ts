export interface RefusalKind {
  code: string;
  status: number;
  /** French, for the person on the page. */
  title: string;
  explanation: string;
  /** English, for the operator: the likely cause and what to do. */
  advice: string;
}

export interface RefusalContext {
  /** English, for the log or the terminal. Never a ticket, a password or a person's name. */
  detail?: string;
  /** A path of the connector where trying again makes sense. */
  retryPath?: string;
}

/** A request turned down for a known reason: shown as a French page, or as one line by a command. */
export class Refusal extends Error {
  constructor(
    readonly kind: RefusalKind,
    readonly context: RefusalContext = {},
  ) {
    super(context.detail ?? kind.advice);
  }
}

/** For `catch`, where a refusal is an answer like another. Any other error goes on. */
export function ignoreRefusal(error: unknown): undefined {
  if (!(error instanceof Refusal)) throw error;
}

export function defineRefusals<Code extends string>(
  kinds: Record<Code, Omit<RefusalKind, 'code'>>,
): Record<Code, RefusalKind> {
  const entries = Object.entries<Omit<RefusalKind, 'code'>>(kinds).map(([code, kind]) => [code, { code, ...kind }]);
  return Object.fromEntries(entries) as Record<Code, RefusalKind>;
}

export const COMMAND_ERRORS = {
  USAGE: 'An argument or option is missing, unknown or invalid.',
  BAD_SETTING: 'A setting is missing or invalid.',
  OUTDATED_SCHEMA: 'The database schema is not that of this version.',
  NOT_FOUND: 'No origin, application, school or person has that id.',
  CONFLICT: 'The change contradicts what is stored: an id already taken, logins that would merge.',
  RESET_REQUIRED: 'Automatic admission cannot start while a school that has not switched has classic or manual pupils.',
  NAMESAKE: 'The pupil to admit may be one whom the school has. Answer with `--as ID` or `--new`.',
  BAD_FILE: 'The file cannot be read, or is not of the expected kind.',
  MAIL_FAILED: 'The mail server did not take the test mail. The message says why, and what to check.',
  CANNOT_LISTEN: 'The address in HOST and PORT is taken or not allowed.',
};

/** A refusal that only an operator can meet. */
export class CommandError extends Error {
  constructor(
    readonly code: keyof typeof COMMAND_ERRORS,
    message: string,
  ) {
    super(message);
  }
}

/** The code of a system or driver error, such as ECONNREFUSED. */
export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : '';
}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)) || codeOf(error);
}

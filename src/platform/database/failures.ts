import { codeOf } from '../../basics';

const UNAVAILABLE = new Set([
  ...['ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH', 'ENOTFOUND', 'EAI_AGAIN'],
  ...['PROTOCOL_CONNECTION_LOST', 'ER_SERVER_SHUTDOWN', 'ER_QUERY_INTERRUPTED', 'ER_CON_COUNT_ERROR'],
  ...['ER_LOCK_WAIT_TIMEOUT', 'ER_LOCK_DEADLOCK', 'ER_OPTION_PREVENTS_STATEMENT', 'ER_RECORD_FILE_FULL'],
  ...['ER_UNKNOWN_COM_ERROR', 'ER_ERROR_DURING_COMMIT', 'SQLITE_BUSY', 'SQLITE_FULL'],
]);
const MARIADB_CONNECTION_KILLED = 1927;

/** The database is down, restarting or overloaded: nobody's bug. */
export function isUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { errno, fatal } = error as { errno?: number; fatal?: boolean };
  return (
    UNAVAILABLE.has(codeOf(error)) ||
    errno === MARIADB_CONNECTION_KILLED ||
    fatal === true ||
    // What TypeORM throws when the connection of a transaction was dropped between two statements.
    /^QueryRunner(Provider)?AlreadyReleasedError$/.test(error.name)
  );
}

export function isDeadlock(error: unknown): boolean {
  return codeOf(error) === 'ER_LOCK_DEADLOCK';
}

export function isDuplicate(error: unknown): boolean {
  return ['ER_DUP_ENTRY', 'SQLITE_CONSTRAINT_UNIQUE', 'SQLITE_CONSTRAINT_PRIMARYKEY'].includes(codeOf(error));
}

export function isMissingParent(error: unknown): boolean {
  return ['ER_NO_REFERENCED_ROW_2', 'ER_NO_REFERENCED_ROW', 'SQLITE_CONSTRAINT_FOREIGNKEY'].includes(codeOf(error));
}

import { codeOf } from '../../basics';

const UNAVAILABLE = new Set([
  ...['ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH', 'ENOTFOUND', 'EAI_AGAIN'],
  ...['PROTOCOL_CONNECTION_LOST', 'ER_SERVER_SHUTDOWN', 'ER_QUERY_INTERRUPTED', 'ER_CON_COUNT_ERROR'],
  ...['ER_LOCK_WAIT_TIMEOUT', 'ER_LOCK_DEADLOCK', 'ER_RECORD_FILE_FULL'],
  ...['ER_ERROR_DURING_COMMIT', 'SQLITE_BUSY', 'SQLITE_FULL'],
]);
const WRONG_SERVER = new Set([
  ...['ER_OPTION_PREVENTS_STATEMENT', 'ER_READ_ONLY_MODE', 'ER_CANT_EXECUTE_IN_READ_ONLY_TRANSACTION'],
  // What a Galera node answers once it has lost the cluster.
  'ER_UNKNOWN_COM_ERROR',
]);
const MARIADB_CONNECTION_KILLED = 1927;

/** The database is down, restarting or overloaded: nobody's bug. */
export function isUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { errno, fatal } = error as { errno?: number; fatal?: boolean };
  return (
    UNAVAILABLE.has(codeOf(error)) ||
    isWrongServer(error) ||
    errno === MARIADB_CONNECTION_KILLED ||
    fatal === true ||
    // What TypeORM throws when the connection of a transaction was dropped between two statements.
    /^QueryRunner(Provider)?AlreadyReleasedError$/.test(error.name)
  );
}

/** The server takes no writes. After a failover, a new connection leads to the one that does. */
export function isWrongServer(error: unknown): boolean {
  return WRONG_SERVER.has(codeOf(error));
}

export function isLockConflict(error: unknown): boolean {
  return isDeadlock(error) || codeOf(error) === 'ER_LOCK_WAIT_TIMEOUT';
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

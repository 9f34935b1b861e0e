import { codeOf } from '../../basics';

const UNAVAILABLE = new Set([
  // Out of reach, or stopping.
  ...['ECONNREFUSED', 'ECONNRESET', 'EPIPE', 'ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH', 'ENOTFOUND', 'EAI_AGAIN'],
  ...['PROTOCOL_CONNECTION_LOST', 'ER_SERVER_SHUTDOWN', 'ER_SERVER_OFFLINE_MODE', 'ER_SERVER_ISNT_AVAILABLE'],
  // Out of connections, threads or memory.
  ...['ER_CON_COUNT_ERROR', 'ER_TOO_MANY_USER_CONNECTIONS', 'ER_CANT_CREATE_THREAD', 'ER_TOO_MANY_CONCURRENT_TRXS'],
  ...['ER_OUTOFMEMORY', 'ER_OUT_OF_SORTMEMORY', 'ER_OUT_OF_RESOURCES', 'ER_LOCK_TABLE_FULL'],
  // Out of disk or of files.
  ...['ER_DISK_FULL', 'ER_RECORD_FILE_FULL', 'ER_TRANS_CACHE_FULL', 'ER_STMT_CACHE_FULL', 'ER_ERROR_DURING_COMMIT'],
  ...['ER_CANT_CREATE_FILE', 'ER_CANT_OPEN_FILE', 'ER_ERROR_ON_WRITE', 'ER_GET_ERRNO'],
  // It gave up on the statement.
  ...['ER_LOCK_WAIT_TIMEOUT', 'ER_LOCK_DEADLOCK', 'ER_QUERY_INTERRUPTED', 'ER_QUERY_TIMEOUT', 'ER_SESSION_WAS_KILLED'],
  // It no longer lets this host or this user in.
  ...['ER_HOST_IS_BLOCKED', 'ER_HOST_NOT_PRIVILEGED', 'ER_ACCESS_DENIED_ERROR', 'ER_DBACCESS_DENIED_ERROR'],
  ...['ER_ACCOUNT_HAS_BEEN_LOCKED', 'ER_MUST_CHANGE_PASSWORD', 'ER_MUST_CHANGE_PASSWORD_LOGIN'],
]);
/** MariaDB's own errors are known by number, because the driver gives each the name that it has in MySQL. */
const MARIADB_UNAVAILABLE = { connectionKilled: 1927, statementTimeout: 1969, userBlocked: 4150, accountLocked: 4151 };
/** Only the start of a code is matched, because it may end with a detail, as in `SQLITE_IOERR_WRITE`. */
const SQLITE_UNAVAILABLE = /^SQLITE_(BUSY|FULL|NOMEM|IOERR|READONLY|CANTOPEN)/;
const WRONG_SERVER = new Set([
  ...['ER_OPTION_PREVENTS_STATEMENT', 'ER_READ_ONLY_MODE', 'ER_CANT_EXECUTE_IN_READ_ONLY_TRANSACTION'],
  // What a Galera node answers once it has lost the cluster.
  'ER_UNKNOWN_COM_ERROR',
  // Past a user's hourly quota, even ROLLBACK is refused. Using the connection again would commit half a change.
  'ER_USER_LIMIT_REACHED',
]);

/** Whether the database is down, out of a resource or not taking work. Such an error is not a bug of the connector. */
export function isUnavailable(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const { errno = 0, fatal } = error as { errno?: number; fatal?: boolean };
  return (
    UNAVAILABLE.has(codeOf(error)) ||
    isWrongServer(error) ||
    Object.values(MARIADB_UNAVAILABLE).includes(errno) ||
    SQLITE_UNAVAILABLE.test(codeOf(error)) ||
    fatal === true ||
    // What TypeORM throws when the connection of a transaction was dropped between two statements.
    /^QueryRunner(Provider)?AlreadyReleasedError$/.test(error.name)
  );
}

/**
 * Whether the server takes no writes on this connection, which must then be replaced. After a failover, a new
 * connection leads to the server that does.
 */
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

/** Whether a foreign key names a row that does not exist. */
export function isMissingParent(error: unknown): boolean {
  return ['ER_NO_REFERENCED_ROW_2', 'ER_NO_REFERENCED_ROW', 'SQLITE_CONSTRAINT_FOREIGNKEY'].includes(codeOf(error));
}

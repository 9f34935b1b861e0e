import { isEmail } from 'class-validator';
import { accountName, isLongerThan, isUai, MAX_LOGIN_LENGTH, MAX_NAME_LENGTH, normaliseUai, tidy } from '../../basics';
import { isImportableHash, type ExistingAccount, type LineError } from '../../teachers';
import { namedRows } from './named-rows';
import { PREVAILING_HEADINGS, TEACHER_HEADINGS } from './teacher-headings';

type Cells = Record<keyof typeof TEACHER_HEADINGS, string>;

/** SQL dumps write an empty value as `NULL` or `\N`. Null is also a last name, which its bearer's login may repeat. */
function withoutNulls(cells: Cells): Cells {
  const emptied = (cell: string, pattern = /^(null|\\N)$/i) => (pattern.test(cell) ? '' : cell);
  const exact = /^(NULL|\\N)$/;
  return {
    id: emptied(cells.id),
    login: emptied(cells.login, /^null$/i.test(cells.lastName) ? exact : undefined),
    email: cells.email,
    lastName: emptied(cells.lastName, /^\\N$/),
    firstName: emptied(cells.firstName, exact),
    hash: emptied(cells.hash),
    uais: emptied(cells.uais),
  };
}

function faultsOf({
  id,
  login,
  email,
  lastName,
  firstName,
  passwordHash,
  uais,
}: ExistingAccount): Omit<LineError, 'line'>[] {
  const checks: [faulty: unknown, code: string, message: string][] = [
    // Pupils' ids are UUIDs, so a number can be nobody else's.
    [id && !/^\d{1,36}$/.test(id), 'BAD_ROW', 'the id is not a number'],
    [!isEmail(email), 'BAD_ROW', 'the mail address is missing or malformed'],
    [!lastName || !firstName, 'MISSING_VALUE', 'the last name or first name is empty'],
    [isLongerThan(login ?? '', MAX_LOGIN_LENGTH), 'TOO_LONG', `the login is over ${MAX_LOGIN_LENGTH} characters`],
    [
      [lastName, firstName].some((name) => isLongerThan(name, MAX_NAME_LENGTH)),
      'TOO_LONG',
      `a name is over ${MAX_NAME_LENGTH} characters`,
    ],
    [
      passwordHash && !isImportableHash(passwordHash),
      'BAD_ROW',
      'the password is not a bcrypt ($2y$) or Argon2 ($argon2i$, $argon2id$) hash of bearable cost',
    ],
    [!uais.every(isUai), 'BAD_UAI', 'a UAI has the wrong shape or check letter'],
  ];
  return checks.filter(([faulty]) => faulty).map(([, code, message]) => ({ code, message }));
}

export async function readTeacherFile(
  bytes: Buffer,
): Promise<{ accounts: ExistingAccount[]; errors: LineError[]; warnings: LineError[] }> {
  const accounts: ExistingAccount[] = [];
  const errors: LineError[] = [];
  const warnings: LineError[] = [];
  const rows = namedRows(
    bytes,
    {
      headings: TEACHER_HEADINGS,
      prevailing: PREVAILING_HEADINGS,
      required: ['email', 'lastName', 'firstName', 'hash'],
      strict: true,
    },
    warnings,
  );
  for await (const { line, cells: written } of rows) {
    const cells = withoutNulls(written);
    const account = {
      line,
      id: cells.id || null,
      login: accountName(cells.login) || null,
      email: accountName(cells.email),
      lastName: tidy(cells.lastName),
      firstName: tidy(cells.firstName),
      passwordHash: cells.hash || null,
      uais: [
        ...new Set(
          cells.uais
            .split(/[\s,;|]+/)
            .filter(Boolean)
            .map(normaliseUai),
        ),
      ],
    };
    const faults = faultsOf(account);
    errors.push(...faults.map((fault) => ({ line, ...fault })));
    if (!faults.length) accounts.push(account);
  }
  return { accounts, errors, warnings };
}

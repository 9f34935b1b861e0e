import { isEmail } from 'class-validator';
import { isBcrypt, type ExistingAccount, type LineError } from '../../accounts';
import { accountName, isLongerThan, isUai, MAX_LOGIN_LENGTH, MAX_NAME_LENGTH, normaliseUai, tidy } from '../../basics';
import { namedRows } from './named-rows';

const HEADINGS = {
  id: ['id'],
  login: ['login', 'identifiant'],
  email: ['email', 'mail', 'courriel'],
  lastName: ['nom', 'lastName', 'last_name'],
  firstName: ['prenom', 'firstName', 'first_name'],
  hash: ['password_hash', 'passwordHash', 'hash', 'password', 'mot_de_passe'],
  uais: ['uai', 'uais', 'rne'],
};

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
    [passwordHash && !isBcrypt(passwordHash), 'BAD_ROW', 'the password is not a bcrypt hash ($2y$) of cost 15 or less'],
    [!uais.every(isUai), 'BAD_UAI', 'a UAI has the wrong shape or check letter'],
  ];
  return checks.filter(([faulty]) => faulty).map(([, code, message]) => ({ code, message }));
}

export async function readTeacherFile(bytes: Buffer): Promise<{ accounts: ExistingAccount[]; errors: LineError[] }> {
  const accounts: ExistingAccount[] = [];
  const errors: LineError[] = [];
  for await (const { line, cells } of namedRows(bytes, HEADINGS, ['email', 'lastName', 'firstName', 'hash'])) {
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
  return { accounts, errors };
}

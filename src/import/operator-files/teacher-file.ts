import { isEmail } from 'class-validator';
import {
  isLongerThan,
  isUai,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  normaliseAccountName,
  normaliseUai,
  tidy,
} from '../../basics';
import { isImportableHash, type ExistingAccount } from '../../teachers';
import type { Issue } from '../issue';
import { readHeadedCsv, type CsvFormat } from './headed-csv';
import { PREFERRED_HEADINGS, TEACHER_HEADINGS } from './teacher-headings';

type TeacherField = keyof typeof TEACHER_HEADINGS;
type Cells = Record<TeacherField, string>;

const FORMAT: CsvFormat<TeacherField> = {
  headings: TEACHER_HEADINGS,
  preferredHeadings: PREFERRED_HEADINGS,
  required: ['email', 'lastName', 'firstName', 'hash'],
  isStrict: true,
};

// An SQL dump writes an empty value as `NULL` or `\N`.
const NULL_IN_ANY_CASE = /^(null|\\N)$/i;
const NULL_IN_CAPITALS = /^(NULL|\\N)$/;
const ESCAPED_NULL = /^\\N$/;

/** Empties the cells that stand for no value. Null is also a real last name, and that teacher's login may be `null`. */
function withoutNulls(cells: Cells): Cells {
  const emptyIf = (pattern: RegExp, cell: string) => (pattern.test(cell) ? '' : cell);
  const isNamedNull = /^null$/i.test(cells.lastName);
  return {
    id: emptyIf(NULL_IN_ANY_CASE, cells.id),
    login: emptyIf(isNamedNull ? NULL_IN_CAPITALS : NULL_IN_ANY_CASE, cells.login),
    email: cells.email,
    lastName: emptyIf(ESCAPED_NULL, cells.lastName),
    firstName: emptyIf(NULL_IN_CAPITALS, cells.firstName),
    hash: emptyIf(NULL_IN_ANY_CASE, cells.hash),
    uais: emptyIf(NULL_IN_ANY_CASE, cells.uais),
  };
}

function accountOf(line: number, cells: Cells): ExistingAccount {
  const writtenUais = cells.uais.split(/[\s,;|]+/).filter(Boolean);
  return {
    line,
    id: cells.id || null,
    login: normaliseAccountName(cells.login) || null,
    email: normaliseAccountName(cells.email),
    lastName: tidy(cells.lastName),
    firstName: tidy(cells.firstName),
    passwordHash: cells.hash || null,
    uais: [...new Set(writtenUais.map(normaliseUai))],
  };
}

function checkAccount({ line, id, login, email, lastName, firstName, passwordHash, uais }: ExistingAccount): Issue[] {
  const errors: Issue[] = [];
  const report = (code: Issue['code'], message: string) => errors.push({ line, code, message });
  // Pupils' ids are UUIDs, so a teacher whose id is a number cannot clash with a pupil.
  if (id && !/^\d{1,36}$/.test(id)) report('BAD_ROW', 'the id is not a number');
  if (!isEmail(email)) report('BAD_ROW', 'the mail address is missing or malformed');
  if (!lastName || !firstName) report('MISSING_VALUE', 'the last name or first name is empty');
  if (login && isLongerThan(login, MAX_LOGIN_LENGTH)) {
    report('TOO_LONG', `the login is over ${MAX_LOGIN_LENGTH} characters`);
  }
  if (isLongerThan(lastName, MAX_NAME_LENGTH) || isLongerThan(firstName, MAX_NAME_LENGTH)) {
    report('TOO_LONG', `a name is over ${MAX_NAME_LENGTH} characters`);
  }
  if (passwordHash && !isImportableHash(passwordHash)) {
    report('BAD_ROW', 'the password is not a bcrypt ($2y$) or Argon2 ($argon2i$, $argon2id$) hash of bearable cost');
  }
  if (!uais.every(isUai)) report('BAD_UAI', 'a UAI has the wrong shape or check letter');
  return errors;
}

export async function readTeacherFile(
  bytes: Buffer,
): Promise<{ accounts: ExistingAccount[]; errors: Issue[]; warnings: Issue[] }> {
  const accounts: ExistingAccount[] = [];
  const errors: Issue[] = [];
  const warnings: Issue[] = [];
  for await (const { line, cells } of readHeadedCsv(bytes, FORMAT, warnings)) {
    const account = accountOf(line, withoutNulls(cells));
    const accountErrors = checkAccount(account);
    if (accountErrors.length) errors.push(...accountErrors);
    else accounts.push(account);
  }
  return { accounts, errors, warnings };
}

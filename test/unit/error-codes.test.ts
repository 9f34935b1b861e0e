import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { COMMAND_ERRORS } from '../../src/basics/errors';
import { ISSUE_CODES } from '../../src/import/issue';
import { CAS_FAILURES } from '../../src/sso/handoff/service-response';

const SOURCE = join(__dirname, '../../src');
const files = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
const refusalFiles = files.filter((file) => basename(file) === 'refusals.ts');

const catalogues = refusalFiles.flatMap((file) => Object.values<object>(jest.requireActual(join(SOURCE, file))));
const refusalCodes = catalogues.flatMap((catalogue) => Object.keys(catalogue));
const repeatedIn = (codes: string[]) => codes.filter((code, index) => codes.indexOf(code) < index).sort();

test('refusals are declared only in files named refusals.ts, where the manual looks for them', () => {
  const declaring = files.filter((file) => readFileSync(join(SOURCE, file), 'utf8').includes('defineRefusals({'));
  expect(declaring).toEqual(refusalFiles);
  expect(refusalCodes).toContain('PAGE_NOT_FOUND');
});

test('no code of a page or a command is declared twice', () => {
  expect(repeatedIn([...refusalCodes, ...Object.keys(COMMAND_ERRORS)])).toEqual([]);
});

test('imports and CAS answers share no code with the rest, except those already released', () => {
  const otherCodes = [COMMAND_ERRORS, ISSUE_CODES, CAS_FAILURES].flatMap((catalogue) => Object.keys(catalogue));
  expect(repeatedIn([...refusalCodes, ...otherCodes])).toEqual([
    'INTERNAL_ERROR',
    'LOGIN_TAKEN',
    'NAMESAKE',
    'OUTSIDE_ORIGIN',
    'RESET_REQUIRED',
  ]);
});

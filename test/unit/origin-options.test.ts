import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidValue } from '../../src/basics';
import { ORIGIN_OPTIONS } from '../../src/sso/origins/options/origin-options';

const DOCS = join(__dirname, '../../docs');
const pages = readdirSync(DOCS).filter((file) => file.endsWith('.md'));
// The architecture page is for developers, and its recipes may name any flag.
const manualPages = pages.filter((file) => file !== 'architecture.md');
const manual = manualPages.map((file) => readFileSync(join(DOCS, file), 'utf8')).join('\n');
const flagsInManual = new Set(manual.match(/--[a-z][a-z\d-]*/g));

const flags = Object.values(ORIGIN_OPTIONS).map(({ flag }) => flag);

test.each(flags)('%s is in the manual, under docs/', (flag) => {
  expect(flagsInManual.has(flag)).toBe(true);
});

test.each([
  ['sessionHours', '0', 'Expected a whole number of hours, from 1 to 99.'],
  ['logoutUrl', 'ftp://ent.invalid', 'Expected an https URL (http on loopback only), without credentials or fragment.'],
  ['name', ' ', 'Expected 1 to 255 characters.'],
  ['schools', '035, Rennes', 'A UAI is seven digits and a letter.'],
] as const)('outside a command, the check of %s refuses "%s" with an InvalidValue', (key, text, message) => {
  const check = () => ORIGIN_OPTIONS[key].check(text);
  expect(check).toThrow(InvalidValue);
  expect(check).toThrow(message);
});

// Prints docs/error-codes.md from the built code.
const { readdirSync } = require('node:fs');
const path = require('node:path');

const BUILT = path.join(__dirname, '../dist/src');
const load = (file) => require(path.join(BUILT, file));

const { COMMAND_ERRORS } = load('basics/errors');
const { ISSUE_CODES } = load('import/issue');
const { CAS_FAILURES } = load('sso/handoff/service-response');

/** Every module's refusals, in the order of their codes. */
function loadRefusals() {
  const files = readdirSync(BUILT, { recursive: true }).filter((file) => path.basename(file) === 'refusals.js');
  const catalogues = files.flatMap((file) => Object.values(load(file)));
  const refusals = catalogues.flatMap((catalogue) => Object.values(catalogue));
  return refusals.sort((left, right) => (left.code < right.code ? -1 : 1));
}

const inBackticks = (code) => `\`${code}\``;
const tableLine = (cells) => `| ${cells.join(' | ')} |`;

/** The first cell of each row is a code. */
function table(headings, rows) {
  const separator = headings.map(() => '---');
  const body = rows.map(([code, ...cells]) => [inBackticks(code), ...cells]);
  return [headings, separator, ...body].map(tableLine).join('\n');
}

const tableOfMeanings = (catalogue) => table(['Code', 'Meaning'], Object.entries(catalogue));

const refusals = loadRefusals();
const pageRows = refusals.map(({ code, status, title, advice }) => [code, status, title, advice]);
const example = refusals.find(({ code }) => code === 'ENT_UNREACHABLE');

const allCodes = [
  ...refusals.map(({ code }) => code),
  ...[COMMAND_ERRORS, ISSUE_CODES, CAS_FAILURES].flatMap((catalogue) => Object.keys(catalogue)),
];
const codesInTwoTables = allCodes.filter((code, index) => allCodes.indexOf(code) < index).sort();

console.log(`# Error codes

You have a code, and want to know what to do. Look it up in the table for the place where it appeared:

| Where the code appeared | Table |
| --- | --- |
| On an error page, or in the log | [On pages](#on-pages) |
| In a command's error, as \`CODE: message\` | [From commands](#from-commands), or else [On pages](#on-pages) |
| In an import's report, as \`line 12: CODE: message\` or \`file: CODE: message\` | [In imports](#in-imports) |
| In the answer to Labomep, or to another application | [To an application that redeems a ticket](#to-an-application-that-redeems-a-ticket) |

## An example

A teacher writes that her pupils see « ${example.title} ». The page ends with a code and a reference:

> Pour demander de l’aide : \`${example.code}\`, référence \`3f9c1a7be204\`.

1. Find \`${example.code}\` under [On pages](#on-pages). Its row says: "${example.advice}"
2. If that is not enough, search the log for \`3f9c1a7be204\`. The reference is the \`requestId\` of one log line.
3. Read that line's \`detail\`, if it has one. It says what went wrong in this very request.

These codes are in two tables, with a meaning in each: ${codesInTwoTables.map(inBackticks).join(', ')}.

## On pages

${table(['Code', 'Status', 'What the person reads', 'Cause and remedy'], pageRows)}

## From commands

A command may also give one of the codes above, such as \`DATABASE_UNAVAILABLE\`.

${tableOfMeanings(COMMAND_ERRORS)}

## In imports

${tableOfMeanings(ISSUE_CODES)}

## To an application that redeems a ticket

${tableOfMeanings(CAS_FAILURES)}

## Changing this page

\`npm run docs\` generates this page from the code. To add a page's code, declare it in its module's \`refusals.ts\`, then run that command.`);

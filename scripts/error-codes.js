// Prints docs/error-codes.md from the built code.
const { readdirSync } = require('node:fs');
const path = require('node:path');

const built = path.join(__dirname, '../dist/src');
const load = (file) => require(path.join(built, file));

const refusals = readdirSync(built, { recursive: true })
  .filter((file) => path.basename(file) === 'refusals.js')
  .flatMap((file) => Object.values(load(file)).flatMap(Object.values))
  .sort((left, right) => (left.code < right.code ? -1 : 1));

function table(headings, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [
    line(headings),
    line(headings.map(() => '---')),
    ...rows.map(([code, ...cells]) => line([`\`${code}\``, ...cells])),
  ].join('\n');
}

const meanings = (codes) => table(['Code', 'Meaning'], Object.entries(codes));
const pageRows = refusals.map(({ code, status, title, advice }) => [code, status, title, advice]);

console.log(`# Error codes

Generated from the code by \`npm run docs\`.

## On pages

An error page shows its code and a reference. The reference is the \`requestId\` of a log line, whose \`detail\` says more.

${table(['Code', 'Status', 'What the person reads', 'Cause and remedy'], pageRows)}

## From commands

A command may also give one of the codes above, such as \`DATABASE_UNAVAILABLE\`.

${meanings(load('basics/errors').COMMAND_ERRORS)}

## In imports

${meanings(load('import/issue').ISSUE_CODES)}

## To an application that redeems a ticket

${meanings(load('sso/handoff/service-response').CAS_FAILURES)}`);

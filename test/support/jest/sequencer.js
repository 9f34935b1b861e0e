const { default: Sequencer } = require('@jest/test-sequencer');

/** Files that take much longer than their size suggests. */
const LONG_FILES = [
  'unit/import-cluttered',
  'unit/import-limits',
  'unit/import-properties',
  'unit/simulation',
  'e2e/demo',
  'e2e/import-properties',
  'e2e/interruptions',
  'e2e/schema',
  'e2e/whose-results',
  'faults/large-database',
  'faults/slow-relay',
];

const isLong = ({ path }) => LONG_FILES.some((name) => path.endsWith(`/${name}.test.ts`));

/**
 * Long files go first, so that the run does not end with one worker busy and the others idle.
 * Jest knows which they are from its last run. On a new checkout it goes by their size, which this corrects.
 */
module.exports = class extends Sequencer {
  sort(tests) {
    const sorted = super.sort(tests);
    const first = sorted.filter((test) => test.duration === undefined && isLong(test));
    return [...first, ...sorted.filter((test) => !first.includes(test))];
  }
};

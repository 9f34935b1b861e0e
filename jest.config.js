/** A global is slow to read in Jest's sandbox, unless it is named here. The unit tests read these millions of times. */
const OFTEN_USED_GLOBALS = ['Array', 'Boolean', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Set', 'String', 'Symbol'];

const project = (name, { reusesServers = false } = {}) => ({
  displayName: name,
  testMatch: [`<rootDir>/test/${name}/**/*.test.ts`],
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  testEnvironment: '<rootDir>/test/support/jest/environment.js',
  testEnvironmentOptions: { reusesServers },
  sandboxInjectedGlobals: OFTEN_USED_GLOBALS,
  setupFilesAfterEnv: ['<rootDir>/test/support/cleanup.js'],
});

module.exports = {
  // It only catches a test that hangs. The longest journeys take over a minute on a slow, busy machine.
  testTimeout: 240_000,
  // One more than a small machine has cores, because many tests wait for a timer or for another process.
  // The browser and fault tests ask for two: each of their workers runs a Chromium or a MariaDB as well.
  maxWorkers: Number(process.env.TEST_WORKERS ?? 3),
  testSequencer: '<rootDir>/test/support/jest/sequencer.js',
  globalSetup: '<rootDir>/test/support/jest/set-up.js',
  globalTeardown: '<rootDir>/test/support/jest/tear-down.js',
  projects: [
    project('unit'),
    project('e2e', { reusesServers: true }),
    project('browser', { reusesServers: true }),
    project('faults'),
    project('cluster'),
    project('interop'),
  ],
};

const project = (name) => ({
  displayName: name,
  testMatch: [`<rootDir>/test/${name}/**/*.test.ts`],
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  setupFilesAfterEnv: ['<rootDir>/test/support/cleanup.js'],
});

module.exports = {
  testTimeout: 90_000,
  maxWorkers: 2,
  projects: ['unit', 'e2e', 'faults', 'cluster', 'browser', 'interop'].map(project),
};

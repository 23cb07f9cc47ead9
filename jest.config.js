const ROOTS = { unit: 'test/unit', engine: 'test/e2e/engine' };
const suite = process.env.TEST_SUITE;

export default {
  testEnvironment: 'node',
  roots: [`<rootDir>/${ROOTS[suite] ?? 'test'}`],
  testMatch: ['**/*.test.js'],
  // These need Trino, and have their own command.
  testPathIgnorePatterns: suite === 'engine' ? [] : [`/${ROOTS.engine}/`],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/strip-types.js' },
  globalSetup: '<rootDir>/test/support/build-cli.js',
  setupFiles: ['<rootDir>/test/support/isolate.js'],
  testTimeout: 120_000,
};

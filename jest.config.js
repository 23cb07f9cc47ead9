export default {
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  // These need Trino, and have their own command.
  testPathIgnorePatterns:
    process.env.TEST_SUITE === 'engine' ? ['/test/(?!e2e/engine/)'] : ['/test/e2e/engine/'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '<rootDir>/test/support/strip-types.js' },
  globalSetup: '<rootDir>/test/support/build-cli.js',
  setupFiles: ['<rootDir>/test/support/isolate.js'],
  testTimeout: 120_000,
};

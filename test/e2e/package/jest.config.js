import base from '../../../jest.config.js';

// These installs take minutes, so they have their own command and a name that `npm test` does not match.
export default {
  ...base,
  rootDir: '../../..',
  testMatch: ['**/test/e2e/package/*.check.js'],
  testTimeout: 900_000,
};

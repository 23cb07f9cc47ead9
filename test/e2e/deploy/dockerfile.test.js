import { runCommand } from '../../../tools/rig/command.js';
import { toolPath } from '../../../tools/rig/tools.js';

test('hadolint has nothing to say about the Dockerfile', async () => {
  expect(await runCommand(await toolPath('hadolint'), ['--failure-threshold=style', 'Dockerfile'])).toBe('');
}, 900_000);

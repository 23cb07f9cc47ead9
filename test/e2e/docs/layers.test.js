import { runCommand } from '../../../tools/rig/command.js';
import { PROJECT_ROOT } from '../../../tools/rig/node-modules.js';

test('the lint rule holds the direction of imports', async () => {
  const input = [
    "import '../sync/table.ts';",
    "import '@aws-sdk/client-s3';",
    "import '@kubernetes/client-node';",
    "await import('../aws/account.ts');",
    "import '../schema/types.ts';",
  ].join('\n');
  const eslint = `${PROJECT_ROOT}/node_modules/eslint/bin/eslint.js`;
  const args = [eslint, '--format', 'json', '--stdin', '--stdin-filename', 'src/formats/registry.ts'];
  const { stdout } = await runCommand(process.execPath, args, { input }).catch((failure) => failure);
  const refused = JSON.parse(stdout)[0].messages.filter(({ ruleId }) => ruleId?.startsWith('no-restricted'));
  expect(refused.map(({ line }) => line)).toEqual([1, 2, 3, 4]);
}, 300_000);

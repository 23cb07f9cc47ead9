import { runCommand } from '../../../tools/rig/command.js';
import { PROJECT_ROOT } from '../../../tools/rig/node-modules.js';

// prettier-ignore
test.each([
  ['src/formats/registry.ts', ["import '../sync/pass.ts';", "import '@aws-sdk/client-s3';", "import '@kubernetes/client-node';", "await import('../aws/account.ts');"], "import '../schema/types.ts';"],
  ['src/sync/writer/writer.ts', ["import '../table/claim.ts';", "export * from '../database.ts';", "import '../../kube/lease.ts';"], "import '../state/descriptor.ts';"],
  ['src/sync/table/claim.ts', ["import './files/keys.ts';", "import './index.ts';"], "import '../ownership.ts';"],
  ['src/evolution/pins.ts', ["import '../aws/ports.ts';", "import '../reading/folder-reader.ts';"], "import '../evidence/readings.ts';"],
  ['src/listing/folder.ts', ["import type {} from './scan.ts';", "import './key-discovery.ts';"], "import './side-files.ts';"],
  ['src/kube/lease.ts', ["import '../api/kinds.ts';"], "import '@kubernetes/client-node';"],
])('the lint holds the direction of imports in %s', async (file, forbidden, allowed) => {
  const eslint = `${PROJECT_ROOT}/node_modules/eslint/bin/eslint.js`;
  const args = [eslint, '--format', 'json', '--stdin', '--stdin-filename', file];
  const input = [...forbidden, allowed].join('\n');
  const { stdout } = await runCommand(process.execPath, args, { input }).catch((failure) => failure);
  const refused = JSON.parse(stdout)[0].messages.filter(({ ruleId }) => ruleId === 'local/import-order');
  expect(refused.map(({ line }) => line)).toEqual(forbidden.map((_, index) => index + 1));
}, 300_000);

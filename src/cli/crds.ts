import type { Command } from 'commander';
import { examples, outputOption } from './shared/options.ts';
import { printJson } from './shared/output.ts';

export function registerCrds(program: Command): void {
  program
    .command('crds')
    .description('print the CustomResourceDefinitions')
    .addOption(outputOption('yaml'))
    .addHelpText('after', examples('crds | kubectl apply --server-side -f -', 'crds -o json'))
    .action(crds);
}

async function crds({ output }: { output: 'yaml' | 'json' }): Promise<void> {
  const { customResourceDefinitions } = await import('../api/crd.ts');
  const items = customResourceDefinitions();
  if (output === 'json') return printJson({ apiVersion: 'v1', kind: 'List', items });
  const { stringify } = await import('yaml');
  // kubectl reads YAML 1.1, which needs more quotes than 1.2.
  const options = { version: '1.1', aliasDuplicateObjects: false } as const;
  process.stdout.write(items.map((item) => `---\n${stringify(item, options)}`).join(''));
}

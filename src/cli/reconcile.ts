import { InvalidArgumentError, type Command } from 'commander';
import { DURATION_PATTERN, durationMs } from '../api/duration.ts';
import type { Kind } from '../api/kinds.ts';
import { requestPass } from './request-pass.ts';
import { EXIT } from './shared/errors.ts';
import {
  examples,
  namespaceOption,
  outputOption,
  withClusterOptions,
  type ClusterFlags,
} from './shared/options.ts';
import { print, printJson } from './shared/output.ts';
import { cost, exitCodeOf, headline, partitionChanges, remarks, resourceLabel } from './shared/status.ts';

interface ReconcileFlags extends ClusterFlags {
  namespace?: string;
  timeout: string;
  output: 'text' | 'json';
}

interface Target {
  kind: Kind;
  name: string;
}

const KIND_NAMES: [Kind, RegExp][] = [
  ['GlueTable', /^(gt|gtable|gluetables?(\.gluecatalog\.dev)?)$/i],
  ['GlueDatabase', /^(gdb|gluedatabases?(\.gluecatalog\.dev)?)$/i],
  ['GlueCatalog', /^(gcat|gluecatalogs?(\.gluecatalog\.dev)?)$/i],
];

export function registerReconcile(program: Command): void {
  withClusterOptions(program.command('reconcile'))
    .description('ask the operator for a pass now, and wait for its result')
    .argument('<name>', 'the name of a GlueTable, or KIND/NAME', parseTarget)
    .addOption(namespaceOption("namespace of the resource (default: the context's)"))
    .option('--timeout <duration>', 'how long to wait', parseTimeout, '5m')
    .addOption(outputOption())
    .addHelpText(
      'after',
      examples(
        'reconcile sales',
        'reconcile sales -n analytics --timeout 20m',
        'reconcile gluedatabase/sales',
      ),
    )
    .action(reconcile);
}

async function reconcile(target: Target, flags: ReconcileFlags): Promise<void> {
  if (flags.kubeconfig) process.env.KUBECONFIG = flags.kubeconfig;
  const { openResource } = await import('../operator/client.ts');
  const client = openResource({ ...target, namespace: flags.namespace, context: flags.context });
  const resource = await requestPass(client, flags.timeout).finally(() => client.close());
  const { kind, metadata, status } = resource;
  if (flags.output === 'json') {
    printJson({ ...resource, metadata: { ...metadata, managedFields: undefined } });
  } else {
    const changes = exitCodeOf([status]) === EXIT.failed ? [] : partitionChanges(status);
    print([
      headline(resourceLabel(kind, metadata), status),
      ...changes,
      ...remarks(status, '  '),
      ...cost(status),
    ]);
  }
  process.exitCode = exitCodeOf([status]);
}

function parseTarget(text: string): Target {
  const [, kindName = 'gluetable', name] =
    /^(?:([^/]+)\/)?([a-z0-9](?:[-a-z0-9.]*[a-z0-9])?)$/.exec(text) ?? [];
  const [kind] = KIND_NAMES.find(([, pattern]) => pattern.test(kindName)) ?? [];
  if (!name) {
    throw new InvalidArgumentError("Give the resource's metadata.name, not the table's name in Glue.");
  }
  if (!kind) {
    throw new InvalidArgumentError(
      'The kind is gluetable, gluedatabase or gluecatalog. A namespace goes in -n.',
    );
  }
  return { kind, name };
}

function parseTimeout(text: string): string {
  const isValid =
    DURATION_PATTERN.test(text) && durationMs(text) >= 1 && durationMs(text) <= durationMs('168h');
  if (!isValid) throw new InvalidArgumentError('Give a duration such as 90s or 10m, up to 168h.');
  return text;
}

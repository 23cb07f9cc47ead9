import { InvalidArgumentError, Option, type Command } from 'commander';
import { DURATION_PATTERN, durationMs } from '../api/duration.ts';
import { DEFAULT_CLUSTER_ID } from '../api/names.ts';
import type { BindAddress } from '../operator/http-endpoints.ts';
import { interruptSignal } from './shared/interrupt.ts';
import {
  examples,
  matching,
  namespaceOption,
  parseClusterId,
  withAwsOptions,
  withClusterOptions,
} from './shared/options.ts';
import { type AwsFlags, awsSettings, type ClusterFlags, clusterSettings } from './shared/settings.ts';

interface RunFlags extends AwsFlags, ClusterFlags {
  leaderElect?: boolean;
  leaderElectionId?: string;
  metricsBindAddress: BindAddress | false;
  healthProbeBindAddress: BindAddress | false;
  concurrent: number;
  handoverWait: number;
  eventWait: number;
  watchLabelSelector?: string;
  namespace?: string;
  clusterId: string;
  requireCatalog?: boolean;
  logLevel: string;
}

const parseName = matching(
  /^[a-z0-9]([-a-z0-9.]{0,251}[a-z0-9])?$/,
  'Give a Kubernetes name, in lower case.',
);

export function registerRun(program: Command): void {
  withClusterOptions(withAwsOptions(program.command('run')))
    .description('run the operator')
    .option(
      '--cluster-id <id>',
      "this cluster's name in ownership markers",
      parseClusterId,
      DEFAULT_CLUSTER_ID,
    )
    .option('--require-catalog', "never fall back to the operator's own AWS environment")
    .addOption(namespaceOption('reconcile only this namespace (default: all)'))
    .option('--watch-label-selector <selector>', 'reconcile only tables and databases with these labels')
    .option('--concurrent <passes>', 'passes that may run at once', parseCount, 8)
    .addOption(
      waitOption(
        '--handover-wait',
        "how long a deleted resource's entry waits for another to name it",
        '30s',
      ),
    )
    .addOption(waitOption('--event-wait', 'how long an S3 event may take before it counts as missed', '90s'))
    .option(
      '--leader-elect [true|false]',
      'reconcile only while holding a Lease, so that replicas can stand by',
      parseSwitch,
    )
    .option(
      '--leader-election-id <name>',
      'name of the Lease (default: one for each selector and namespace)',
      parseName,
    )
    .addOption(addressOption('--metrics-bind-address', '/metrics', 8080))
    .addOption(addressOption('--health-probe-bind-address', '/healthz and /readyz', 8081))
    .addOption(
      new Option('--log-level <level>', 'the least severe level to log')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .addOption(new Option('-o, --output <format>', 'form of the logs').choices(['json']).default('json'))
    .addHelpText(
      'after',
      examples(
        'run --cluster-id prod',
        'run --cluster-id prod --require-catalog --leader-elect --watch-label-selector shard=a',
      ),
    )
    .action(run);
}

async function run(flags: RunFlags): Promise<void> {
  const signal = interruptSignal();
  const aws = awsSettings(flags);
  const { runOperator } = await import('../operator/run.ts');
  await runOperator({
    ...flags,
    aws,
    cluster: clusterSettings(flags),
    leaderElect: flags.leaderElect ?? false,
    requireCatalog: flags.requireCatalog ?? false,
    handoverWaitMs: flags.handoverWait,
    eventWaitMs: flags.eventWait,
    labelSelector: flags.watchLabelSelector,
    metricsAddress: flags.metricsBindAddress || undefined,
    probeAddress: flags.healthProbeBindAddress || undefined,
    signal,
  });
}

function addressOption(flag: string, paths: string, port: number): Option {
  return new Option(`${flag} <address>`, `where to serve ${paths}; 0 for nowhere`)
    .argParser(parseAddress)
    .default({ port }, `:${port}`);
}

function waitOption(flag: string, description: string, standard: string): Option {
  return new Option(`${flag} <duration>`, description)
    .argParser(parseWait)
    .default(durationMs(standard), standard);
}

function parseWait(text: string): number {
  if (!DURATION_PATTERN.test(text) || durationMs(text) > durationMs('24h')) {
    throw new InvalidArgumentError('Give a duration from 0s to 24h, such as 30s or 5m.');
  }
  return durationMs(text);
}

function parseAddress(text: string): BindAddress | false {
  if (text === '0') return false;
  const [, ipv6, host, port] = /^(?:\[(.+)\]|([^:]*)):(\d+)$/.exec(text) ?? [];
  if (!port || Number(port) > 65_535) throw new InvalidArgumentError('Give HOST:PORT, :PORT or 0.');
  return { host: ipv6 ?? (host || undefined), port: Number(port) };
}

/** Go programs, whose flags these follow, also take `--flag=true`. */
function parseSwitch(text: string): boolean {
  if (text !== 'true' && text !== 'false') throw new InvalidArgumentError('Give true or false.');
  return text === 'true';
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}

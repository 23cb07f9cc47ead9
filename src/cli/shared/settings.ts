// Flags and environment variables become settings here, and the layers below take them as arguments.
import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { messageOf } from '../../api/problem.ts';
import type { AwsSession, AwsSettings } from '../../aws/ports.ts';
import type { ClusterSettings } from '../../kube/api-server.ts';
import { CommandError } from './errors.ts';
import { interruptSignal } from './interrupt.ts';

export interface AwsFlags {
  region?: string;
  profile?: string;
  catalogId?: string;
}

export interface ClusterFlags {
  context?: string;
  kubeconfig?: string;
}

const LONGEST_TIMEOUT_MS = 3_600_000;

/** The value of a variable that takes one of a few words. The first is its default. */
function choice<Word extends string>(variable: string, ...words: [Word, Word]): Word {
  const value = process.env[variable] || words[0];
  const word = words.find((known) => known === value);
  if (!word) throw new CommandError(`${variable} is "${value}". Set it to ${words.join(' or ')}.`);
  return word;
}

/** As in the AWS CLI and curl, the name in lower case comes first. */
const proxyVariable = (name: string): string | undefined =>
  process.env[name.toLowerCase()] || process.env[name] || undefined;

function trustedCertificates(): string | undefined {
  const path = process.env.AWS_CA_BUNDLE;
  if (!path) return undefined;
  try {
    const pem = readFileSync(path, 'utf8');
    // TLS would take any text in silence, and then trust nobody.
    new X509Certificate(pem);
    return pem;
  } catch (error) {
    throw new CommandError(
      `AWS_CA_BUNDLE names ${path}, which cannot be used (${messageOf(error)}). Name a file of certificates in PEM.`,
    );
  }
}

export function awsSettings({ region, profile }: AwsFlags): AwsSettings {
  const timeoutMs = Math.min(Number(process.env.GLUE_CATALOG_AWS_TIMEOUT_MS), LONGEST_TIMEOUT_MS);
  return {
    region,
    profile,
    transport: choice('GLUE_CATALOG_AWS_TRANSPORT', 'direct', 'sdk'),
    requesterPays: choice('GLUE_CATALOG_AWS_REQUESTER_PAYS', 'false', 'true') === 'true',
    timeoutMs: timeoutMs > 0 ? timeoutMs : undefined,
    httpProxy: proxyVariable('HTTP_PROXY'),
    httpsProxy: proxyVariable('HTTPS_PROXY'),
    noProxy: proxyVariable('NO_PROXY'),
    trustedCertificates: trustedCertificates(),
  };
}

/** Runs `work` in a session that Ctrl-C aborts, and closes the connection afterwards. */
export async function withAwsSession<T>(flags: AwsFlags, work: (aws: AwsSession) => Promise<T>): Promise<T> {
  const { connect } = await import('../../aws/account.ts');
  const account = connect({ ...awsSettings(flags), catalogId: flags.catalogId });
  return work(account.session(interruptSignal())).finally(() => account.close());
}

export function clusterSettings(flags: ClusterFlags & AwsFlags): ClusterSettings {
  const { kubeconfig, context, region, profile } = flags;
  return {
    kubeconfig: kubeconfig || process.env.KUBECONFIG,
    context,
    inPod: Boolean(process.env.KUBERNETES_SERVICE_HOST),
    pluginEnv: { KUBECONFIG: kubeconfig, AWS_REGION: region, AWS_PROFILE: profile },
    userAgent: 'glue-catalog',
  };
}

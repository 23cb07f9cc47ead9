import type { fromTemporaryCredentials } from '@aws-sdk/credential-providers';
import type { AwsSettings } from '../ports.ts';
import { CredentialsError } from './attempt-error.ts';
import { loadSdk } from './sdk.ts';

export type CredentialProvider = ReturnType<typeof fromTemporaryCredentials>;
export type Credentials = Awaited<ReturnType<CredentialProvider>>;
type ProviderContext = Parameters<CredentialProvider>[0];

const REFRESH_MARGIN_MS = 5 * 60_000;

const ignore = (): void => undefined;
const SILENT = { debug: ignore, info: ignore, warn: ignore, error: ignore };

async function ownCredentials({ profile }: AwsSettings, context: ProviderContext): Promise<Credentials> {
  const { defaultProvider } = loadSdk('credential-provider-node');
  return defaultProvider({ profile, ignoreCache: true, logger: SILENT })(context).catch((error: unknown) => {
    throw new CredentialsError(error, { profile });
  });
}

async function lookUp(settings: AwsSettings, context: ProviderContext): Promise<Credentials> {
  const own = await ownCredentials(settings, context);
  const { roleArn, externalId, endpoints, profile } = settings;
  if (!roleArn) return own;
  const { fromTemporaryCredentials } = loadSdk('credential-providers');
  const assumeRole = fromTemporaryCredentials({
    masterCredentials: own,
    params: { RoleArn: roleArn, ExternalId: externalId, RoleSessionName: 'glue-catalog-operator' },
    clientConfig: { profile, maxAttempts: 1, ...(endpoints?.sts && { endpoint: endpoints.sts }) },
  });
  return assumeRole(context).catch((error: unknown) => {
    throw new CredentialsError(error, { roleArn });
  });
}

function refreshTime({ expiration }: Credentials): number {
  if (!expiration) return Infinity;
  const end = expiration.getTime();
  return end - Math.min(REFRESH_MARGIN_MS, (end - Date.now()) / 2);
}

/** One lookup serves every client until shortly before its result expires. Failures are not remembered. */
export class CredentialCache {
  lookingUp = false;
  private credentials: Promise<Credentials> | undefined;
  private goodUntil = 0;

  constructor(private readonly settings: AwsSettings) {}

  readonly provider: CredentialProvider = (context) => {
    if (this.credentials && (this.lookingUp || Date.now() < this.goodUntil)) return this.credentials;
    return (this.credentials = this.refresh(context));
  };

  private async refresh(context: ProviderContext): Promise<Credentials> {
    this.lookingUp = true;
    try {
      const credentials = await lookUp(this.settings, context);
      this.goodUntil = refreshTime(credentials);
      return credentials;
    } finally {
      this.lookingUp = false;
    }
  }
}

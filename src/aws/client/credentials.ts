import type { fromTemporaryCredentials } from '@aws-sdk/credential-providers';
import type { AwsSettings } from '../ports.ts';
import type { Agents } from './agents.ts';
import { CredentialsError } from './attempt-error.ts';
import { type EndpointConfig, profileEndpoint } from './profile-endpoints.ts';
import { loadSdk } from './sdk.ts';

export type CredentialProvider = ReturnType<typeof fromTemporaryCredentials>;
export type Credentials = Awaited<ReturnType<CredentialProvider>>;
type ProviderContext = Parameters<CredentialProvider>[0];

interface StsConfig extends EndpointConfig {
  profile: string | undefined;
  requestHandler: Agents;
}

const REFRESH_MARGIN_MS = 5 * 60_000;

const ignore = (): void => undefined;
const SILENT = { debug: ignore, info: ignore, warn: ignore, error: ignore };

/** Container and instance credentials are fetched by the SDK with agents of its own, so they never meet the proxy. */
async function ownCredentials(
  profile: string | undefined,
  sts: StsConfig,
  context: ProviderContext,
): Promise<Credentials> {
  const provider = loadSdk('credential-provider-node').defaultProvider({
    profile,
    ignoreCache: true,
    logger: SILENT,
    // This is for the clients that sign in through SSO. STS has an endpoint of its own, so its calls are made below.
    clientConfig: { requestHandler: sts.requestHandler, ...(await profileEndpoint(profile)) },
    roleAssumer: (masterCredentials, params) =>
      loadSdk('credential-providers').fromTemporaryCredentials({
        masterCredentials,
        params,
        clientConfig: sts,
      })(context),
    roleAssumerWithWebIdentity: ({ RoleArn, RoleSessionName, WebIdentityToken }) =>
      loadSdk('credential-providers').fromWebToken({
        roleArn: RoleArn,
        roleSessionName: RoleSessionName,
        webIdentityToken: WebIdentityToken,
        clientConfig: sts,
      })(context),
  });
  return provider(context).catch((error: unknown) => {
    throw new CredentialsError(error, { profile });
  });
}

async function lookUp(settings: AwsSettings, agents: Agents, context: ProviderContext): Promise<Credentials> {
  const { roleArn, externalId, endpoints, profile } = settings;
  const sts = { profile, requestHandler: agents, ...(await profileEndpoint(profile, 'sts')) };
  const own = await ownCredentials(profile, sts, context);
  if (!roleArn) return own;
  const { fromTemporaryCredentials } = loadSdk('credential-providers');
  const assumeRole = fromTemporaryCredentials({
    masterCredentials: own,
    params: { RoleArn: roleArn, ExternalId: externalId, RoleSessionName: 'glue-catalog-operator' },
    clientConfig: { ...sts, maxAttempts: 1, ...(endpoints?.sts && { endpoint: endpoints.sts }) },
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

  constructor(
    private readonly settings: AwsSettings,
    private readonly agents: Agents,
  ) {}

  readonly provider: CredentialProvider = (context) => {
    if (this.credentials && (this.lookingUp || Date.now() < this.goodUntil)) return this.credentials;
    return (this.credentials = this.refresh(context));
  };

  private async refresh(context: ProviderContext): Promise<Credentials> {
    this.lookingUp = true;
    try {
      const credentials = await lookUp(this.settings, this.agents, context);
      this.goodUntil = refreshTime(credentials);
      return credentials;
    } finally {
      this.lookingUp = false;
    }
  }
}

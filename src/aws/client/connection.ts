import type { AwsCall, AwsSettings } from '../ports.ts';
import { type Agents, createAgents } from './agents.ts';
import { CredentialCache, type CredentialProvider } from './credentials.ts';
import { type EndpointConfig, profileEndpoint } from './profile-endpoints.ts';

export interface ClientConfig extends EndpointConfig {
  region?: string;
  profile?: string;
  credentials: CredentialProvider;
  maxAttempts: number;
  requestHandler: Agents;
}

/** The sockets and credentials that all clients of one account share. */
export class Connection {
  readonly agents: Agents;
  closed = false;
  private credentials: CredentialCache;

  constructor(readonly settings: AwsSettings) {
    this.agents = createAgents(settings);
    this.credentials = new CredentialCache(settings, this.agents);
  }

  /** Returns a function that gives the service's client for a region, or for the account's own. */
  clients<Client>(
    service: AwsCall['service'],
    create: (config: ClientConfig) => Client,
  ): (region?: string) => Promise<Client> {
    const { profile, endpoints } = this.settings;
    const made = new Map<string | undefined, { client: Promise<Client>; credentials: CredentialProvider }>();
    return (region = this.settings.region) => {
      const credentials = this.credentials.provider;
      const known = made.get(region);
      // A client keeps its own copy of the credentials, so new ones need a new client.
      if (known?.credentials === credentials) return known.client;
      const client = profileEndpoint(profile, service).then((configured) =>
        create({
          ...(region && { region }),
          ...(profile && { profile }),
          ...configured,
          ...(endpoints?.[service] && { endpoint: endpoints[service] }),
          credentials,
          // Retrying is left to retrier.ts, so that every attempt is counted, timed and paced.
          maxAttempts: 1,
          requestHandler: this.agents,
        }),
      );
      made.set(region, { client, credentials });
      return client;
    };
  }

  get awaitsCredentials(): boolean {
    return this.credentials.lookingUp;
  }

  /** Returns a function that drops the credentials now in use, unless they have been replaced by then. */
  credentialsDropper(): () => void {
    const inUse = this.credentials;
    return () => {
      if (this.credentials === inUse) this.credentials = new CredentialCache(this.settings, this.agents);
    };
  }

  close(): void {
    this.closed = true;
    this.agents.httpAgent.destroy();
    this.agents.httpsAgent.destroy();
  }
}

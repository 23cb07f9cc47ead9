import type * as Sdk from '@aws-sdk/client-s3';
import { AttemptError, type ErrorDetails, kindOfCode } from '../client/attempt-error.ts';
import type { ClientConfig, Connection } from '../client/connection.ts';
import {
  type DirectReply,
  type DirectRequest,
  type Route,
  routeOf,
  sendDirect,
} from '../client/direct-request.ts';
import { loadSdk, type Packages } from '../client/sdk.ts';
import type { Attempt } from '../client/timeouts.ts';
import { elementText } from './listing.ts';

interface Client {
  sdk: Packages['client-s3'];
  client: Sdk.S3Client;
  /** By bucket. Undefined where only the SDK can sign. */
  routes: Map<string, Promise<Route | undefined>>;
}

/** One request to a bucket, in both of the ways that it can be made. */
export interface S3Request<Result> {
  bucket: string;
  viaSdk(client: Client, abortSignal: AbortSignal): Promise<Result>;
  /** Its path is relative to the bucket. */
  direct: DirectRequest;
  /** Reads a successful direct reply. Undefined leaves the request to the SDK. */
  parse(reply: DirectReply): Result | undefined;
}

/** A request that is refused with any other code is sent again through the SDK. */
const KNOWN_ERRORS =
  /^(NoSuchKey|NoSuchBucket|PreconditionFailed|AccessDenied|InvalidObjectState|InvalidRange|KMS\.\w+)$/;

function createClient(config: ClientConfig): Client {
  const sdk = loadSdk('client-s3');
  const client = new sdk.S3Client({ ...config, responseChecksumValidation: 'WHEN_REQUIRED' });
  // Only here is it known whether a custom endpoint is set, be it in the settings, the environment or a profile.
  const resolve = client.config.endpointProvider;
  client.config.endpointProvider = (parameters, context) =>
    resolve(parameters.Endpoint ? { ...parameters, ForcePathStyle: true } : parameters, context);
  return { sdk, client, routes: new Map() };
}

/** Has the SDK address and sign a listing, and stops it just before it would be sent. */
function findRoute({ sdk, client }: Client, Bucket: string): Promise<Route | undefined> {
  return new Promise((resolve, reject) => {
    const command = new sdk.ListObjectsV2Command({ Bucket });
    command.middlewareStack.add(
      () => (args) => {
        const route = routeOf(args.request);
        resolve(route && { ...route, path: route.path.replace(/\/$/, '') });
        return Promise.reject(new Error('not sent'));
      },
      { step: 'deserialize', priority: 'high' },
    );
    client.send(command).catch(reject);
  });
}

function routeTo(s3: Client, bucket: string): Promise<Route | undefined> {
  const known = s3.routes.get(bucket);
  if (known) return known;
  const route = findRoute(s3, bucket);
  s3.routes.set(bucket, route);
  route.catch(() => s3.routes.delete(bucket));
  return route;
}

function throwKnownError({ status, body }: DirectReply): undefined {
  const xml = body.toString();
  const code = elementText(xml, 'Code');
  if (!code) return;
  const kind = kindOfCode(code, status);
  if (kind !== 'refused' || KNOWN_ERRORS.test(code)) {
    throw new AttemptError(kind, code, elementText(xml, 'Message') ?? '', status);
  }
}

/** Sends requests directly where it can, and remembers the region of each bucket that is elsewhere. */
export class S3Transport {
  private readonly clientIn: (region?: string) => Promise<Client>;
  private readonly regions = new Map<string, string>();

  constructor(private readonly connection: Connection) {
    this.clientIn = connection.clients('s3', createClient);
  }

  /** Returns the function that makes one attempt at the request. */
  prepare<Result>(request: S3Request<Result>): (attempt: Attempt) => Promise<Result> {
    let direct = this.connection.settings.transport !== 'sdk';
    return async (attempt) => {
      const s3 = await this.clientIn(this.regions.get(request.bucket));
      const route = direct && (await routeTo(s3, request.bucket));
      if (!route) {
        return request
          .viaSdk(s3, attempt.signal())
          .catch((error: unknown) => this.followRedirect(request.bucket, s3, error));
      }
      const placed = { path: route.path + request.direct.path, headers: request.direct.headers };
      const reply = await sendDirect(route, placed, {
        signer: s3.client.config,
        agents: this.connection.agents,
        attempt,
      });
      const result = reply.status < 300 ? request.parse(reply) : throwKnownError(reply);
      if (result !== undefined) return result;
      direct = false;
      throw new AttemptError('rerouted', 'UnusualReply', 'the reply is left to the SDK');
    };
  }

  /** Rethrows, having noted the bucket's region if the error names another. */
  private async followRedirect(bucket: string, { client }: Client, error: unknown): Promise<never> {
    const { $response, name, Region } = error as ErrorDetails & { Region?: string };
    const region = $response?.headers?.['x-amz-bucket-region'] ?? Region;
    if (!region || region === (await client.config.region())) throw error;
    this.regions.set(bucket, region);
    throw new AttemptError('rerouted', name ?? 'PermanentRedirect', `the bucket is in ${region}`);
  }
}

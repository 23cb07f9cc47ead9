import type * as Sdk from '@aws-sdk/client-s3';
import type { Attempt } from './cancellation.ts';
import type { ClientConfig, Connection } from './connection.ts';
import { type DirectReply, type DirectRequest, type Route, routeLearner, sendDirect } from './direct.ts';
import { type ErrorDetails, Fault, kindOfCode } from './fault.ts';
import { elementText } from './s3-listing.ts';

interface Client {
  sdk: typeof Sdk;
  client: Sdk.S3Client;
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

const USUAL_REFUSALS =
  /^(NoSuchKey|NoSuchBucket|PreconditionFailed|AccessDenied|InvalidObjectState|InvalidRange)$/;

function throwUsualFault({ status, body }: DirectReply): undefined {
  const xml = body.toString();
  const code = elementText(xml, 'Code');
  if (!code) return;
  const kind = kindOfCode(code, status);
  if (kind !== 'refused' || USUAL_REFUSALS.test(code))
    throw new Fault(kind, code, elementText(xml, 'Message') ?? '', status);
}

/** The route of a bucket, from that of a request for a key in it or for its listing. */
function bucketRoute(route: Route, key = ''): Route {
  const segments = (key ? route.path : route.path.replace(/\/?$/, '/')).split('/');
  return { ...route, path: segments.slice(0, -key.split('/').length).join('/') };
}

/** Knows the region and the route of each bucket that an account has used. */
export class S3Transport {
  private readonly connection: Connection;
  private readonly clientIn: (region?: string) => Promise<Client>;
  private readonly regions = new Map<string, string>();
  private readonly routes = new Map<string, Route>();

  constructor(connection: Connection) {
    this.connection = connection;
    this.clientIn = connection.clients('s3', (config) => this.createClient(config));
  }

  /** Returns the function that makes one attempt at the request. */
  prepare<Result>(request: S3Request<Result>): (attempt: Attempt) => Promise<Result> {
    let direct = true;
    return async (attempt) => {
      const s3 = await this.clientIn(this.regions.get(request.bucket));
      const route = direct ? this.routes.get(request.bucket) : undefined;
      if (!route)
        return request
          .viaSdk(s3, attempt.signal())
          .catch((error: unknown) => this.follow(request.bucket, s3, error));
      const placed = { path: route.path + request.direct.path, headers: request.direct.headers };
      const reply = await sendDirect(route, placed, {
        signer: s3.client.config,
        agents: this.connection.agents,
        attempt,
      });
      const result = reply.status < 300 ? request.parse(reply) : throwUsualFault(reply);
      if (result !== undefined) return result;
      direct = false;
      throw new Fault('rerouted', 'UnusualReply', 'the reply is left to the SDK');
    };
  }

  /** Rethrows, having noted the bucket's region if the error names another. */
  private async follow(bucket: string, { client }: Client, error: unknown): Promise<never> {
    const { $response, name, Region } = error as ErrorDetails & { Region?: string };
    const region = $response?.headers?.['x-amz-bucket-region'] ?? Region;
    if (!region || region === (await client.config.region())) throw error;
    this.regions.set(bucket, region);
    this.routes.delete(bucket);
    throw new Fault('rerouted', name ?? 'PermanentRedirect', `the bucket is in ${region}`);
  }

  private async createClient(config: ClientConfig): Promise<Client> {
    const sdk = await import('@aws-sdk/client-s3');
    const client = new sdk.S3Client({ ...config, responseChecksumValidation: 'WHEN_REQUIRED' });
    // Only here is it known whether a custom endpoint is set, be it in the settings, the environment or a profile.
    const resolve = client.config.endpointProvider;
    client.config.endpointProvider = (parameters, context) =>
      resolve(parameters.Endpoint ? { ...parameters, ForcePathStyle: true } : parameters, context);
    client.middlewareStack.add(
      (next) => (args) => {
        const { Bucket, Key } = args.input as { Bucket: string; Key?: string };
        return routeLearner((route) => this.routes.set(Bucket, bucketRoute(route, Key)))(next)(args);
      },
      { step: 'deserialize', priority: 'high' },
    );
    return { sdk, client };
  }
}

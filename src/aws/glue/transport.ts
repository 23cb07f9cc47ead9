import type * as Sdk from '@aws-sdk/client-glue';
import { AttemptError } from '../client/attempt-error.ts';
import type { Connection } from '../client/connection.ts';
import { type Route, routeOf, sendDirect } from '../client/direct-request.ts';
import type { Retrier } from '../client/retrier.ts';
import { loadSdk } from '../client/sdk.ts';
import type { Attempt } from '../client/timeouts.ts';
import { decodeReply, encodeRequest } from './json.ts';

const PARTITION_OPERATIONS = [
  'GetPartitions',
  'BatchGetPartition',
  'BatchCreatePartition',
  'BatchUpdatePartition',
  'BatchDeletePartition',
] as const;

type Operation =
  | (typeof PARTITION_OPERATIONS)[number]
  | `${'Get' | 'Create' | 'Update' | 'Delete'}${'Database' | 'Table'}`
  | `${'Create' | 'Delete'}PartitionIndex`
  | `Get${'Databases' | 'Tables' | 'PartitionIndexes' | 'Crawler' | 'Classifier'}`;
type Command<Name extends Operation> = InstanceType<(typeof Sdk)[`${Name}Command`]>;
type Input<Name extends Operation> = Command<Name>['input'];
type Output<Name extends Operation> = Awaited<
  ReturnType<ReturnType<Command<Name>['resolveMiddleware']>>
>['output'];

/** Makes one Glue call, with retries. `target` names its object in a failure. */
export type SendGlue = <Name extends Operation>(
  operation: Name,
  target: string,
  input: Input<Name>,
) => Promise<Output<Name>>;

/** Prepares a call, and returns the function that makes one attempt at it. */
type GlueTransport = (operation: Operation, input: object) => (attempt: Attempt) => Promise<object>;

export function glueTransport(connection: Connection): GlueTransport {
  let route: Route | undefined;
  const glue = connection.clients('glue', (config) => {
    const sdk = loadSdk('client-glue');
    const client = new sdk.GlueClient(config);
    client.middlewareStack.add(
      (next) => (args) => {
        route = routeOf(args.request);
        return next(args);
      },
      { step: 'deserialize', priority: 'low' },
    );
    return { sdk, client };
  });

  return (operation, input) => {
    let direct =
      connection.settings.transport !== 'sdk' && PARTITION_OPERATIONS.some((name) => name === operation);
    return async (attempt) => {
      const { sdk, client } = await glue();
      if (!direct || !route) {
        // SendGlue has matched the input to the operation.
        const command = new (sdk[`${operation}Command`] as typeof Sdk.GetTableCommand)(input as never);
        return client.send(command, { abortSignal: attempt.signal() });
      }
      const headers = {
        'Content-Type': 'application/x-amz-json-1.1',
        'X-Amz-Target': `AWSGlue.${operation}`,
      };
      const request = { path: route.path, headers, body: encodeRequest(input) };
      const output = decodeReply(
        await sendDirect(route, request, { signer: client.config, agents: connection.agents, attempt }),
      );
      if (output) return output;
      direct = false;
      throw new AttemptError('rerouted', 'UnusualReply', 'the reply is left to the SDK');
    };
  };
}

export function glueSender(
  transport: GlueTransport,
  retrier: Retrier,
  catalogId: string | undefined,
): SendGlue {
  return (operation, target, input) => {
    // Crawlers and classifiers belong to an account, not to a catalog.
    const inCatalog = catalogId && operation !== 'GetCrawler' && operation !== 'GetClassifier';
    const send = transport(operation, inCatalog ? { ...input, CatalogId: catalogId } : input);
    return retrier.call({ service: 'glue', operation, target }, send) as Promise<never>;
  };
}

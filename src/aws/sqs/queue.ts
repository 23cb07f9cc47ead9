import type * as Sdk from '@aws-sdk/client-sqs';
import { AttemptError, kindOfCode } from '../client/attempt-error.ts';
import type { Connection } from '../client/connection.ts';
import type { Retrier } from '../client/retrier.ts';
import { loadSdk, type Packages } from '../client/sdk.ts';
import { chunks, inParallel } from '../parallel.ts';
import type { EventQueue } from '../ports.ts';

const BATCH_SIZE = 10;
const BATCHES_AT_ONCE = 8;
const POLL_SECONDS = 20;
/** The message has gone, or has been handed out again. Either way, nothing is lost. */
const STALE_RECEIPT = /ReceiptHandleIsInvalid|MessageNotInflight|InvalidParameterValue/;

interface Client {
  sdk: Packages['client-sqs'];
  client: Sdk.SQSClient;
}
interface Entry {
  Id: string;
  ReceiptHandle: string;
}
type SendOptions = { abortSignal: AbortSignal };
type BatchResult = { Failed?: Sdk.BatchResultErrorEntry[] };
type Send<Result> = (client: Client, options: SendOptions) => Promise<Result>;

export function sqsClients(connection: Connection): (region?: string) => Promise<Client> {
  return connection.clients('sqs', (config) => {
    const sdk = loadSdk('client-sqs');
    // Signed requests go to the configured endpoint, whatever host the queue's URL names.
    return { sdk, client: new sdk.SQSClient({ ...config, useQueueUrlAsEndpoint: false }) };
  });
}

const regionOf = (url: string): string | undefined =>
  /^https:\/\/sqs\.([a-z\d-]+)\.amazonaws\./.exec(url)?.[1];

export function createQueue(clientIn: (region?: string) => Promise<Client>, retrier: Retrier): EventQueue {
  function call<Result>(operation: string, url: string, send: Send<Result>, extraMs = 0): Promise<Result> {
    const target = `queue ${url.replace(/\/\/[^/]*@/, '//')}`;
    return retrier.call({ service: 'sqs', operation, target, extraMs }, async (attempt) =>
      send(await clientIn(regionOf(url)), { abortSignal: attempt.signal() }),
    );
  }

  async function inBatches(
    operation: string,
    url: string,
    receipts: string[],
    send: (client: Client, entries: Entry[], options: SendOptions) => Promise<BatchResult>,
  ): Promise<void> {
    await inParallel(chunks(receipts, BATCH_SIZE), BATCHES_AT_ONCE, (batch) => {
      let entries = batch.map((ReceiptHandle, index) => ({ Id: String(index), ReceiptHandle }));
      return call(operation, url, async (client, options) => {
        const { Failed = [] } = await send(client, entries, options);
        const failures = Failed.filter(({ Code = '' }) => !STALE_RECEIPT.test(Code));
        if (!failures[0]) return;
        entries = entries.filter((entry) => failures.some(({ Id }) => Id === entry.Id));
        const { Code = '', Message = '', SenderFault } = failures[0];
        throw new AttemptError(kindOfCode(Code, SenderFault ? 400 : 500), Code, Message);
      });
    });
  }

  return {
    async receive(QueueUrl, VisibilityTimeout) {
      const input = {
        QueueUrl,
        VisibilityTimeout,
        MaxNumberOfMessages: BATCH_SIZE,
        WaitTimeSeconds: POLL_SECONDS,
      };
      const poll: Send<Sdk.ReceiveMessageResult> = ({ sdk, client }, options) =>
        client.send(new sdk.ReceiveMessageCommand(input), options);
      const { Messages = [] } = await call('ReceiveMessage', QueueUrl, poll, POLL_SECONDS * 1000);
      return Messages.map(({ MessageId = '', ReceiptHandle = '', Body = '' }) => ({
        id: MessageId,
        receipt: ReceiptHandle,
        body: Body,
      }));
    },
    hide: (QueueUrl, receipts, VisibilityTimeout) =>
      inBatches('ChangeMessageVisibilityBatch', QueueUrl, receipts, ({ sdk, client }, entries, options) => {
        const Entries = entries.map((entry) => ({ ...entry, VisibilityTimeout }));
        return client.send(new sdk.ChangeMessageVisibilityBatchCommand({ QueueUrl, Entries }), options);
      }),
    delete: (QueueUrl, receipts) =>
      inBatches('DeleteMessageBatch', QueueUrl, receipts, ({ sdk, client }, Entries, options) =>
        client.send(new sdk.DeleteMessageBatchCommand({ QueueUrl, Entries }), options),
      ),
  };
}

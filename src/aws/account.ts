import { AdaptiveLimiter } from './client/adaptive-limiter.ts';
import { Connection } from './client/connection.ts';
import { createRetrier } from './client/retrier.ts';
import { DEFAULT_TIMEOUT_MS } from './client/timeouts.ts';
import { createCatalog } from './glue/catalog.ts';
import { glueSender, glueTransport } from './glue/transport.ts';
import type { AwsAccount, AwsSettings } from './ports.ts';
import { createStore } from './s3/store.ts';
import { S3Transport } from './s3/transport.ts';
import { createQueue, sqsClients } from './sqs/queue.ts';

/** Loads no client and sends nothing until a session is used. */
export function connect(settings: AwsSettings): AwsAccount {
  const connection = new Connection(settings);
  const glue = glueTransport(connection);
  const s3 = new S3Transport(connection);
  const sqs = sqsClients(connection);
  const shared = {
    connection,
    timeoutMs: settings.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    limiters: {
      glue: new AdaptiveLimiter(2, 32),
      s3: new AdaptiveLimiter(16, 256),
      sqs: new AdaptiveLimiter(4, 64),
    },
  };
  return {
    session(signal) {
      const retrier = createRetrier(shared, signal);
      return {
        counts: retrier.counts,
        catalog: createCatalog(glueSender(glue, retrier, settings.catalogId), retrier),
        store: createStore(s3, retrier, settings.requesterPays),
        queue: createQueue(sqs, retrier),
      };
    },
    close: () => connection.close(),
  };
}

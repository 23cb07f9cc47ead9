import { createCaller } from './client/caller.ts';
import { createCatalog } from './glue/catalog.ts';
import { Connection } from './client/connection.ts';
import { glueSender, glueTransport } from './glue/transport.ts';
import type { AwsAccount, AwsSettings } from './ports.ts';
import { createQueue, sqsClients } from './sqs/queue.ts';
import { S3Transport } from './s3/transport.ts';
import { createStore } from './s3/store.ts';
import { Window } from './client/adaptive-limiter.ts';

const DEFAULT_TIMEOUT_MS = 30_000;
const LONGEST_TIMEOUT_MS = 3_600_000;

function timeoutFromEnvironment(): number {
  const stated = Number(process.env.GLUE_CATALOG_AWS_TIMEOUT_MS);
  return stated > 0 ? Math.min(stated, LONGEST_TIMEOUT_MS) : DEFAULT_TIMEOUT_MS;
}

/** Loads no client and sends nothing until a session is used. */
export function connect(settings: AwsSettings): AwsAccount {
  const connection = new Connection(settings);
  const glue = glueTransport(connection);
  const s3 = new S3Transport(connection);
  const sqs = sqsClients(connection);
  const shared = {
    connection,
    timeoutMs: timeoutFromEnvironment(),
    windows: { glue: new Window(2, 32), s3: new Window(16, 256), sqs: new Window(4, 64) },
  };
  return {
    session(signal) {
      const caller = createCaller(shared, signal);
      return {
        counts: caller.counts,
        catalog: createCatalog(glueSender(glue, caller, settings.catalogId), caller),
        store: createStore(s3, caller),
        queue: createQueue(sqs, caller),
      };
    },
    close: () => connection.close(),
  };
}

import {
  CreateQueueCommand,
  GetQueueAttributesCommand,
  SendMessageCommand,
  SQSClient,
} from '@aws-sdk/client-sqs';
import { clientSettings } from '../rig/environment.js';
import { startMoto } from '../rig/moto.js';
import { BUCKET } from './workload.js';

function eventFor(key) {
  const s3 = { bucket: { name: BUCKET }, object: { key: encodeURIComponent(key) } };
  return JSON.stringify({ Records: [{ eventName: 'ObjectCreated:Put', s3 }] });
}

/** Runs `work({ endpoint, url, announce(keys), isEmpty() })` on a queue in moto. */
export async function withQueue(work) {
  const { endpoint, stop } = await startMoto();
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
  const sqs = new SQSClient(clientSettings(endpoint));
  try {
    const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName: 'events' }));
    // One by one, as S3 sends them.
    const announce = async (keys) => {
      for (const key of keys) {
        await sqs.send(new SendMessageCommand({ QueueUrl, MessageBody: eventFor(key) }));
      }
    };
    const isEmpty = async () => {
      const AttributeNames = ['ApproximateNumberOfMessages', 'ApproximateNumberOfMessagesNotVisible'];
      const { Attributes } = await sqs.send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames }));
      return AttributeNames.every((name) => Attributes[name] === '0');
    };
    return await work({ endpoint, url: QueueUrl, announce, isEmpty });
  } finally {
    sqs.destroy();
    await stop();
  }
}

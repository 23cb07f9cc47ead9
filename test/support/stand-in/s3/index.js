import { elements, xmlReply } from '../xml.js';
import { ListObjectsV2 } from './list.js';
import { objectOperations } from './objects.js';
import { parse } from './request.js';
import { Store } from './store.js';

const OPERATIONS = { ListObjectsV2, ...objectOperations };

export function createS3(settings) {
  const store = new Store();
  return {
    codes: { throttle: 'SlowDown', signature: 'SignatureDoesNotMatch', expired: 'ExpiredToken' },
    parse,
    latencyKind: ({ operation }) => (operation === 'ListObjectsV2' ? 'list' : 'object'),
    apply: ({ operation, input }) => OPERATIONS[operation](store, input, settings),
    errorReply: ({ name, message, status }) =>
      xmlReply('Error', elements({ Code: name, Message: message }), { status }),
    reset: () => store.clear(),
    control: {
      createBucket: (bucket) => store.createBucket(bucket),
      put(bucket, key, body, options) {
        store.createBucket(bucket);
        store.put(bucket, key, body, options);
      },
      delete: (bucket, key) => store.delete(bucket, key),
    },
  };
}

import { elements, xmlReply } from '../xml.js';
import { checkBucketRules, CreateSession } from './bucket-rules.js';
import { ListObjectsV2 } from './list.js';
import { objectOperations } from './objects.js';
import { parse } from './request.js';
import { Store } from './store.js';

const OPERATIONS = { ListObjectsV2, CreateSession, ...objectOperations };

export function createS3(settings) {
  const store = new Store();
  const rules = new Map();
  return {
    codes: { throttle: 'SlowDown', signature: 'SignatureDoesNotMatch', expired: 'ExpiredToken' },
    parse,
    latencyKind: ({ operation }) => (operation === 'ListObjectsV2' ? 'list' : 'object'),
    apply({ operation, input }) {
      checkBucketRules(rules.get(input.Bucket), operation, input);
      return OPERATIONS[operation](store, input, settings);
    },
    errorReply: ({ name, message, status }) =>
      xmlReply('Error', elements({ Code: name, Message: message }), { status }),
    reset() {
      store.clear();
      rules.clear();
    },
    control: {
      createBucket(bucket, options) {
        store.createBucket(bucket);
        if (options) rules.set(bucket, options);
      },
      put(bucket, key, body, options) {
        store.createBucket(bucket);
        store.put(bucket, key, body, options);
      },
      delete: (bucket, key) => store.delete(bucket, key),
    },
  };
}

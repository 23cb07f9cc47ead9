// The child of startStandInProcess: it answers its parent's calls.
import { startStandIn } from './index.js';

const methods = {
  async start(options) {
    const { endpoint, s3, glue, counts, resetCounts, reset, settings } = await startStandIn(options);
    const putMany = (bucket, keys, body) => keys.forEach((key) => s3.put(bucket, key, body));
    const configure = (changes) => void Object.assign(settings, changes);
    Object.assign(methods, s3, glue, { counts, resetCounts, reset, putMany, configure });
    return endpoint;
  },
};

process.on('message', async ({ id, method, args }) => {
  try {
    process.send({ id, result: await methods[method](...args) });
  } catch ({ name, message }) {
    process.send({ id, error: { name, message } });
  }
});
process.on('disconnect', () => process.exit());

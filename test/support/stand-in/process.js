import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('./process-main.js', import.meta.url));
const KEYS_PER_MESSAGE = 20_000;

/** Returns `call(method, ...args)`, which runs one of process-main.js's methods in the child. */
function connect(child) {
  const waiting = new Map();
  let lastId = 0;
  child.on('message', ({ id, result, error }) => {
    const { resolve, reject } = waiting.get(id);
    waiting.delete(id);
    if (error) reject(Object.assign(new Error(error.message), { name: error.name }));
    else resolve(result);
  });
  child.on('exit', (code, signal) => {
    for (const { reject } of waiting.values()) reject(new Error(`The stand-in ended with ${signal ?? code}`));
  });
  return (method, ...args) =>
    new Promise((resolve, reject) => {
      waiting.set(++lastId, { resolve, reject });
      child.send({ id: lastId, method, args }, (error) => error && reject(error));
    });
}

async function putMany(call, bucket, keys, body) {
  let batch = [];
  for (const key of keys) {
    if (batch.push(key) < KEYS_PER_MESSAGE) continue;
    await call('putMany', bucket, batch, body);
    batch = [];
  }
  await call('putMany', bucket, batch, body);
}

/**
 * The stand-in in its own process, which ends with this one. Its controls are asynchronous; it has no hooks
 * and no request log. `s3.putMany(bucket, keys, body)` loads any iterable of keys with one shared body,
 * and `configure(options)` changes settings.
 */
export async function startStandInProcess(options = {}) {
  const child = fork(MAIN, { execArgv: ['--max-old-space-size=4096'], serialization: 'advanced' });
  const exited = once(child, 'exit');
  const call = connect(child);
  const remote = (...methods) => Object.fromEntries(methods.map((name) => [name, call.bind(null, name)]));
  return {
    endpoint: await call('start', { ...options, logRequests: false }),
    ...remote('counts', 'resetCounts', 'reset', 'configure'),
    s3: { ...remote('createBucket', 'put', 'delete'), putMany: putMany.bind(null, call) },
    glue: remote('call', 'table', 'partitions', 'partitionCount', 'settleIndexes'),
    async stop() {
      child.kill();
      await exited;
    },
  };
}

import { createGunzip } from 'node:zlib';
import { type Block, type Inflated, refusalFor } from './codec.ts';
import { Truncated } from './input.ts';

/** Each write and each chunk of output is a round trip to zlib's thread. */
const WRITE_BYTES = 256 * 1024;
const CHUNK_BYTES = 256 * 1024;

/** A stream, because zlib's one-shot calls give nothing at all once a limit is passed. Reads every member. */
export function gunzip(input: Buffer, limit: number): Promise<Inflated> {
  return new Promise((resolve, reject) => {
    const stream = createGunzip({ chunkSize: 64 * 1024 });
    const parts: Buffer[] = [];
    let length = 0;
    const finish = (stop: Inflated['stop']): void => {
      const kept = Math.min(length, limit);
      resolve({
        bytes: Buffer.concat(parts, kept),
        consumed: (stream.bytesWritten * kept) / (length || 1),
        stop,
      });
      stream.destroy();
    };
    stream.on('data', (part: Buffer) => {
      parts.push(part);
      length += part.length;
      if (length > limit) finish('limit');
    });
    stream.on('end', () => finish('end'));
    stream.on('error', (error: NodeJS.ErrnoException) =>
      error.code === 'Z_BUF_ERROR' ? finish('cut') : reject(refusalFor(error, 'gzip')),
    );
    // Ending only once all is written keeps the output that precedes a cut.
    stream.write(input, () => stream.end());
  });
}

/** Inflates on zlib's thread, one chunk ahead of the caller. Reads every member. */
export async function* gunzipStream(ranges: AsyncIterable<Buffer>): AsyncGenerator<Block> {
  const stream = createGunzip({ chunkSize: CHUNK_BYTES });
  let failure: NodeJS.ErrnoException | undefined;
  let closed = false;
  let written = false;
  let consumed = 0;
  let wake = (): void => undefined;
  stream.on('readable', () => wake());
  stream.on('error', (error) => (failure = error));
  for (const event of ['end', 'close']) {
    stream.on(event, () => {
      closed = true;
      wake();
    });
  }

  // One write is drained before the next, so that `consumed` depends on the content alone.
  async function* output(): AsyncGenerator<Block> {
    for (;;) {
      const chunk = stream.read() as Buffer | null;
      if (chunk) yield [chunk, consumed];
      else if (failure) throw refusalFor(failure.code === 'Z_BUF_ERROR' ? new Truncated() : failure, 'gzip');
      else if (written || closed) return;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
  }

  try {
    for await (const range of ranges) {
      for (let start = 0; start < range.length; start += WRITE_BYTES) {
        const input = range.subarray(start, start + WRITE_BYTES);
        consumed += input.length;
        written = false;
        stream.write(input, (error) => {
          written = !error;
          wake();
        });
        yield* output();
        // zlib ends early at the zeros that pad some files. Engines stop there too.
        if (closed) return;
      }
    }
    written = false;
    stream.end();
    yield* output();
  } finally {
    stream.destroy();
  }
}

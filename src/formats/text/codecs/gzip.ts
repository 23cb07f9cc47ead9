import { createGunzip } from 'node:zlib';
import type { Inflated } from './codec.ts';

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
      error.code === 'Z_BUF_ERROR' ? finish('cut') : reject(error),
    );
    // Ending only once all is written keeps the output that precedes a cut.
    stream.write(input, () => stream.end());
  });
}

import Bunzip from 'seek-bzip';
import type { Inflated } from './codec.ts';

/** The decoder can be stopped only by throwing through it. */
class Stopped extends Error {}

// The format inflates a block of up to 900 kB at a time, so the input used says little until a block is out.
const MAX_COUNTED_BYTES = 1024 * 1024;

export function bunzip(input: Buffer, limit: number): Inflated {
  const output = Buffer.allocUnsafe(limit);
  let position = 0;
  let length = 0;
  let consumed = 0;
  const source = {
    eof: () => position >= input.length,
    readByte(): number {
      if (position >= input.length) throw new Stopped();
      return input.readUInt8(position++);
    },
    read(target: Buffer, offset: number, count: number): number {
      for (let index = 0; index < count; index++) target[offset + index] = source.readByte();
      return count;
    },
  };
  const sink = {
    writeByte(byte: number): void {
      if (length < limit) output[length] = byte;
      else if (position !== consumed && length > limit) throw new Stopped();
      else if (length > limit + MAX_COUNTED_BYTES) throw new Stopped();
      consumed = position;
      length++;
    },
  };
  let ended = true;
  try {
    Bunzip.decode(source, sink, true);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    ended = false;
  }
  if (length > limit) return { bytes: output, consumed: (consumed * limit) / length, stop: 'limit' };
  return { bytes: output.subarray(0, length), consumed, stop: ended ? 'end' : 'cut' };
}

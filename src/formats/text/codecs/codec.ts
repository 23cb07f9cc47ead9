import type { Finding } from '../../../findings/finding.ts';
import { FileRefused } from '../../format.ts';
import { Input, Truncated } from './input.ts';

export interface Inflated {
  bytes: Buffer;
  /** About how many bytes of the input gave them. */
  consumed: number;
  /** The data ended properly, the input was cut in the middle of it, or there is more than the limit. */
  stop: 'end' | 'cut' | 'limit';
}

/** Inflated bytes, and how much of the input was used up to their end. Empty bytes mark a pause in long work. */
export type Block = readonly [bytes: Uint8Array, consumed: number];

export const PAUSE = new Uint8Array(0);

export interface Codec {
  /** A crawler's compressionType. */
  readonly name: string;
  /** The extension by which engines choose this codec. */
  readonly extension: string;
  /** Set for a framing that Athena cannot read. */
  readonly foreignFraming?: boolean;
  /** At most `limit` bytes from the start of a stream. Throws FileRefused for corrupt input. */
  inflate(input: Buffer, limit: number): Inflated | Promise<Inflated>;
  /** All of a stream. Throws FileRefused for corrupt or truncated input, and passes on the errors of `ranges`. */
  stream(ranges: AsyncIterable<Buffer>): AsyncIterable<Block>;
}

/** Yields inflated bytes, or undefined to ask for more input. Throws Truncated, or any error for corrupt input. */
export type Decoding = Generator<Uint8Array | undefined, void>;

/** `limit` is set if no more than so many bytes are wanted. */
export type Decoder = (input: Input, limit?: number) => Decoding;

export const TRUNCATED: Finding = {
  code: 'TruncatedFile',
  message: 'The compressed data ends too soon, so queries that reach this file fail. Upload it again.',
};

export function refusalFor(error: unknown, codec: string): FileRefused {
  if (error instanceof FileRefused) return error;
  const corrupt = `The ${codec} data is corrupt. Upload the file again.`;
  return new FileRefused('UnreadableFile', error instanceof Truncated ? TRUNCATED.message : corrupt);
}

/** Takes blocks until the limit is passed, so that no more than one block too many is ever inflated. */
function collect(decoder: Decoder, name: string, compressed: Buffer, limit: number): Inflated {
  const input = new Input(compressed, true);
  const parts: Uint8Array[] = [];
  let length = 0;
  let consumed = 0;
  try {
    for (const bytes of decoder(input, limit)) {
      if (!bytes?.length) continue;
      parts.push(bytes);
      length += bytes.length;
      consumed = input.consumed;
      if (length > limit) {
        return { bytes: Buffer.concat(parts, limit), consumed: (consumed * limit) / length, stop: 'limit' };
      }
    }
  } catch (error) {
    if (error instanceof Truncated) return { bytes: Buffer.concat(parts), consumed, stop: 'cut' };
    throw refusalFor(error, name);
  }
  return { bytes: Buffer.concat(parts), consumed, stop: 'end' };
}

async function* stream(decoder: Decoder, name: string, ranges: AsyncIterable<Buffer>): AsyncGenerator<Block> {
  const input = new Input(Buffer.alloc(0), false);
  const decoding = decoder(input);
  function* available(): Generator<Block> {
    try {
      for (let next = decoding.next(); next.value; next = decoding.next()) yield [next.value, input.consumed];
    } catch (error) {
      throw refusalFor(error, name);
    }
  }
  for await (const range of ranges) {
    input.append(range);
    yield* available();
  }
  input.ended = true;
  yield* available();
}

/** A codec that is decoded on the main thread, a block at a time. `load` is called when a file needs it. */
export function blockCodec(name: string, extension: string, load: () => Decoder | Promise<Decoder>): Codec {
  return {
    name,
    extension,
    inflate: async (input, limit) => collect(await load(), name, input, limit),
    async *stream(ranges) {
      yield* stream(await load(), name, ranges);
    },
  };
}

export interface Inflated {
  bytes: Buffer;
  /** About how many bytes of the input gave them. */
  consumed: number;
  /** The data ended properly, the input was cut in the middle of it, or there is more than the limit. */
  stop: 'end' | 'cut' | 'limit';
}

export interface Codec {
  /** A crawler's compressionType. */
  readonly name: string;
  /** The extension by which engines choose this codec. */
  readonly extension: string;
  /** Set for a framing that Athena cannot read. */
  readonly foreignFraming?: boolean;
  /** At most `limit` bytes from the start of a stream. Throws any error for corrupt input. */
  inflate(input: Buffer, limit: number): Inflated | Promise<Inflated>;
}

/** One block's content, and the offset in the input at which the block ends. */
export type Block = readonly [bytes: Uint8Array, end: number];

/** Returns whether the stream ended properly. */
export type Blocks = Generator<Block, boolean>;

/** Takes blocks until the limit is passed, so that no more than one block too many is ever inflated. */
export function collect(blocks: Blocks, limit: number): Inflated {
  const parts: Uint8Array[] = [];
  let length = 0;
  let consumed = 0;
  for (let next = blocks.next(); ; next = blocks.next()) {
    if (next.done) return { bytes: Buffer.concat(parts), consumed, stop: next.value ? 'end' : 'cut' };
    const [bytes, end] = next.value;
    if (bytes.length > 0) parts.push(bytes);
    length += bytes.length;
    consumed = end;
    if (length > limit) {
      return { bytes: Buffer.concat(parts, limit), consumed: (end * limit) / length, stop: 'limit' };
    }
  }
}

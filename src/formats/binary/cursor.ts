import { FileRefused } from '../format.ts';

/** The refusal for content that is corrupt or of another format. */
export function unreadable(format: string, cause: string): FileRefused {
  return new FileRefused(
    'UnreadableFile',
    `The file is not readable as ${format}: ${cause}. Rewrite it, or move it out of the location.`,
  );
}

/** Bounds-checked reading of the varints and byte strings that Thrift, Protocol Buffers and Avro share. */
export class Cursor {
  position = 0;

  constructor(
    readonly bytes: Buffer,
    private readonly format: string,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  fail(cause: string): never {
    throw unreadable(this.format, cause);
  }

  protected overrun(): never {
    return this.fail('its metadata ends too early');
  }

  byte(): number {
    return this.bytes[this.position++] ?? this.overrun();
  }

  /** Exact up to 2^53, and of the right magnitude beyond. */
  varint(): number {
    let value = 0;
    for (let weight = 1; weight < 2 ** 70; weight *= 128) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
    return this.fail('its metadata holds an endless number');
  }

  zigzag(): number {
    const negative = (this.bytes[this.position] ?? 0) & 1;
    const value = this.varint();
    return negative ? -(value + 1) / 2 : value / 2;
  }

  advance(length: number): void {
    if (length < 0) this.fail('its metadata holds a negative length');
    if (length > this.remaining) this.overrun();
    this.position += length;
  }

  /** A view of the next bytes, not a copy. */
  take(length: number): Buffer {
    this.advance(length);
    return this.bytes.subarray(this.position - length, this.position);
  }
}

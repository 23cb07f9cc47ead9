import { Cursor } from '../binary/cursor.ts';

const VARINT = 0;
const FIXED_64 = 1;
const BYTES = 2;
const FIXED_32 = 5;

/** Protocol Buffers, with every length checked against the bytes that are there. */
export class ProtobufCursor extends Cursor {
  private wireType = VARINT;

  constructor(bytes: Buffer) {
    super(bytes, 'ORC');
  }

  /** Calls `field` at each field of the message. A field that it does not read is skipped. */
  message(field: (id: number) => void): void {
    while (this.remaining > 0) {
      const tag = this.varint();
      if (tag < 8) this.corrupt();
      this.wireType = tag % 8;
      const start = this.position;
      field(Math.floor(tag / 8));
      if (this.position === start) this.skip();
    }
  }

  integer(): number {
    return this.wireType === VARINT ? this.varint() : this.corrupt();
  }

  /** A string, or a nested message. */
  delimited(): Buffer {
    return this.wireType === BYTES ? this.take(this.varint()) : this.corrupt();
  }

  /** A repeated integer, packed or not. */
  integers(each: (value: number) => void): void {
    if (this.wireType === VARINT) return each(this.varint());
    const packed = new ProtobufCursor(this.delimited());
    while (packed.remaining > 0) each(packed.varint());
  }

  private skip(): void {
    if (this.wireType === VARINT) this.varint();
    else if (this.wireType === BYTES) this.advance(this.varint());
    else if (this.wireType === FIXED_64) this.advance(8);
    else if (this.wireType === FIXED_32) this.advance(4);
    else this.corrupt();
  }

  private corrupt(): never {
    return this.fail('its footer is corrupt');
  }
}

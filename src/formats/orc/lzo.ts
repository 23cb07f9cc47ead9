const END_DISTANCE = 0x4000;

/** LZO1X: runs of literals, and matches that each end with up to three more. */
class LzoDecoder {
  private readonly output: Buffer;
  private position = 0;
  private written = 0;
  /** How many literals came last, up to four: it decides what an instruction below 16 means. */
  private lastLiterals = 0;

  constructor(
    private readonly input: Buffer,
    capacity: number,
  ) {
    // No byte of input stands for more than 255.
    this.output = Buffer.allocUnsafe(Math.min(capacity, 255 * input.length));
  }

  decode(): Buffer {
    if (this.input.readUInt8(0) > 17) this.literals(this.byte() - 17);
    while (this.instruction(this.byte()));
    return this.output.subarray(0, this.written);
  }

  /** Returns false at the end marker. */
  private instruction(code: number): boolean {
    if (code >= 64) this.match((code >> 5) + 1, (this.byte() << 3) + ((code >> 2) & 7) + 1, code);
    else if (code >= 16) return this.longMatch(code);
    else if (this.lastLiterals === 0) this.literals(this.length(code, 15) + 3);
    else if (this.lastLiterals < 4) this.match(2, (this.byte() << 2) + (code >> 2) + 1, code);
    else this.match(3, (this.byte() << 2) + (code >> 2) + 2049, code);
    return true;
  }

  private longMatch(code: number): boolean {
    const far = code < 32;
    const length = this.length(code, far ? 7 : 31) + 2;
    const word = this.byte() | (this.byte() << 8);
    const distance = (word >> 2) + (far ? END_DISTANCE + ((code & 8) << 11) : 1);
    if (far && distance === END_DISTANCE) return false;
    this.match(length, distance, word);
    return true;
  }

  private length(code: number, mask: number): number {
    if (code & mask) return code & mask;
    for (let length = mask; ; length += 255) {
      const byte = this.byte();
      if (byte > 0) return length + byte;
    }
  }

  private match(length: number, distance: number, trailer: number): void {
    const end = this.written + length;
    if (distance > this.written || end > this.output.length) throw new Error('bad match');
    for (; this.written < end; this.written++) {
      this.output[this.written] = this.output[this.written - distance] ?? 0;
    }
    this.literals(trailer & 3);
  }

  private literals(count: number): void {
    const copied = this.input.copy(this.output, this.written, this.position, this.position + count);
    if (copied < count) throw new Error('bad literals');
    this.position += count;
    this.written += count;
    this.lastLiterals = Math.min(count, 4);
  }

  private byte(): number {
    return this.input.readUInt8(this.position++);
  }
}

/** One raw block, of at most `capacity` bytes. Throws if it is corrupt. */
export const lzoBlock = (input: Buffer, capacity: number): Buffer => new LzoDecoder(input, capacity).decode();

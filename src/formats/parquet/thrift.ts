import { Cursor } from '../binary/cursor.ts';

const TRUE = 1;
const FALSE = 2;
const BYTE = 3;
const I16 = 4;
const I64 = 6;
const DOUBLE = 7;
const BINARY = 8;
const LIST = 9;
const SET = 10;
const MAP = 11;
const STRUCT = 12;
const UUID = 13;
const MAX_DEPTH = 32;

/**
 * Thrift's compact protocol, read without building what the caller does not ask for: a footer is mostly
 * row-group detail, and decoding it whole takes many times its size in memory.
 */
export class ThriftCursor extends Cursor {
  /** The type of the value that comes next. */
  private type = STRUCT;

  constructor(bytes: Buffer) {
    super(bytes, 'Parquet');
  }

  /** Calls `field` at each field of a struct. A field that it does not read is skipped. */
  struct(field: (id: number) => void): void {
    this.expect(this.type === STRUCT);
    for (let id = 0, header = this.byte(); header !== 0; header = this.byte()) {
      id = header >> 4 ? id + (header >> 4) : this.zigzag();
      this.type = header & 0x0f;
      const start = this.position;
      field(id);
      if (this.position === start) this.skip(header & 0x0f, 0);
    }
  }

  /** Calls `element` at each element of a list, which it must read. */
  list(element: (index: number) => void): void {
    this.expect(this.type === LIST);
    const header = this.byte();
    const size = this.listSize(header);
    for (let index = 0; index < size; index++) {
      this.type = header & 0x0f;
      element(index);
    }
  }

  integer(): number {
    if (this.type === BYTE) return this.byte();
    this.expect(this.type >= I16 && this.type <= I64);
    return this.zigzag();
  }

  boolean(): boolean {
    return this.type === TRUE;
  }

  binary(): Buffer {
    this.expect(this.type === BINARY);
    return this.take(this.varint());
  }

  /** The bytes of a list, for `ThriftCursor.atList`. */
  rawList(): Buffer {
    this.expect(this.type === LIST);
    const start = this.position;
    this.skip(LIST, 0);
    return this.bytes.subarray(start, this.position);
  }

  static atList(bytes: Buffer): ThriftCursor {
    const cursor = new ThriftCursor(bytes);
    cursor.type = LIST;
    return cursor;
  }

  private expect(condition: boolean): void {
    if (!condition) this.fail('its footer is corrupt');
  }

  private listSize(header: number): number {
    return header >> 4 === 15 ? this.varint() : header >> 4;
  }

  private skip(type: number, depth: number): void {
    this.expect(depth < MAX_DEPTH);
    if (type >= I16 && type <= I64) while (this.byte() >= 0x80);
    else if (type === BINARY) this.advance(this.varint());
    else if (type === STRUCT) this.skipStruct(depth + 1);
    else if (type === LIST || type === SET) this.skipList(depth + 1);
    else if (type === MAP) this.skipMap(depth + 1);
    else if (type === BYTE) this.advance(1);
    else if (type === DOUBLE) this.advance(8);
    else if (type === UUID) this.advance(16);
    else this.expect(type === TRUE || type === FALSE);
  }

  private skipStruct(depth: number): void {
    for (let header = this.byte(); header !== 0; header = this.byte()) {
      if (header >> 4 === 0) this.varint();
      this.skip(header & 0x0f, depth);
    }
  }

  /** A boolean is part of a field's header, but takes a byte in a collection. So every element moves on. */
  private skipElement(type: number, depth: number): void {
    this.skip(type === TRUE || type === FALSE ? BYTE : type, depth);
  }

  private skipList(depth: number): void {
    const header = this.byte();
    for (let left = this.listSize(header); left > 0; left--) this.skipElement(header & 0x0f, depth);
  }

  private skipMap(depth: number): void {
    const size = this.varint();
    const types = size > 0 ? this.byte() : 0;
    for (let left = size; left > 0; left--) {
      this.skipElement(types >> 4, depth);
      this.skipElement(types & 0x0f, depth);
    }
  }
}

import { checkMetadataSize } from '../binary/bounds.ts';
import { Cursor, unreadable } from '../binary/cursor.ts';
import { type DataFile, FIRST_READ_BYTES } from '../format.ts';
import { MAX_FOOTER_BYTES } from '../limits.ts';

const MAGIC = 'Obj\x01';
const SYNC_BYTES = 16;
const GROWTH = 16;
/** Two varints: a block's count of records and its size. */
const MAX_BLOCK_HEAD_BYTES = 20;

export interface Header {
  schema: Buffer;
  codec: string;
  /** Known only if every block begins in the head. Blocks differ too much for an estimate. */
  records?: number;
}

/** The head of the file ended before its header did. */
class HeadTooShort extends Error {}

class HeadCursor extends Cursor {
  protected override overrun(): never {
    throw new HeadTooShort();
  }
}

function readMetadata(cursor: Cursor): Header {
  let schema: Buffer | undefined;
  let codec = 'null';
  for (let count = cursor.zigzag(); count !== 0; count = cursor.zigzag()) {
    // A negative count is followed by the size of its entries.
    if (count < 0) cursor.zigzag();
    for (let left = Math.abs(count); left > 0; left--) {
      const key = cursor.take(cursor.zigzag()).toString('latin1', 0, 32);
      const value = cursor.take(cursor.zigzag());
      if (key === 'avro.schema') schema = value;
      else if (key === 'avro.codec') codec = value.toString('latin1', 0, 32);
    }
  }
  return { schema: schema ?? cursor.fail('its header has no schema'), codec };
}

function countRecords(cursor: Cursor, sync: Buffer, fileSize: number): number | undefined {
  const whole = cursor.bytes.length === fileSize;
  let records = 0;
  let end = cursor.position;
  while (cursor.remaining >= (whole ? 1 : MAX_BLOCK_HEAD_BYTES)) {
    const count = cursor.zigzag();
    const size = cursor.zigzag();
    end = cursor.position + size + SYNC_BYTES;
    if (count < 0 || size < 0 || end > fileSize) cursor.fail('a block is cut short or corrupt');
    records += count;
    if (end > cursor.bytes.length) break;
    cursor.advance(size);
    if (!cursor.take(SYNC_BYTES).equals(sync)) cursor.fail('a block does not end in its marker');
  }
  return end === fileSize ? records : undefined;
}

function decode(head: Buffer, fileSize: number): Header | undefined {
  const cursor = new HeadCursor(head, 'Avro');
  if (head.toString('latin1', 0, MAGIC.length) !== MAGIC) {
    cursor.fail('it does not start as an Avro container does');
  }
  cursor.advance(MAGIC.length);
  try {
    const header = readMetadata(cursor);
    return { ...header, records: countRecords(cursor, cursor.take(SYNC_BYTES), fileSize) };
  } catch (error) {
    if (error instanceof HeadTooShort) return undefined;
    throw error;
  }
}

export async function readHeader(file: DataFile): Promise<Header> {
  for (let length = FIRST_READ_BYTES; ; length = Math.min(length * GROWTH, MAX_FOOTER_BYTES)) {
    const header = decode(await file.read(0, length), file.size);
    if (header) return header;
    if (length >= file.size) throw unreadable('Avro', 'it is cut short');
    checkMetadataSize(length + 1, 'Avro header');
  }
}

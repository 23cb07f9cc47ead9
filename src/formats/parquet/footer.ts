import { checkMetadataSize } from '../binary/bounds.ts';
import { unreadable } from '../binary/cursor.ts';
import { type DataFile, FIRST_READ_BYTES } from '../format.ts';
import { ThriftCursor } from './thrift.ts';

const MAGIC = 'PAR1';
const ENCRYPTED_MAGIC = 'PARE';
const TRAILER_BYTES = 8;

/** The schema and the row groups are Thrift lists, still encoded. */
export interface Footer {
  schema: Buffer;
  rowGroups: Buffer;
  writer: string;
}

async function footerBytes(file: DataFile): Promise<Buffer> {
  const tail = await file.read(Math.max(0, file.size - FIRST_READ_BYTES), file.size);
  const magic = tail.toString('latin1', tail.length - MAGIC.length);
  if (magic === ENCRYPTED_MAGIC) throw unreadable('Parquet', 'its footer is encrypted');
  if (magic !== MAGIC || tail.length < TRAILER_BYTES) {
    throw unreadable('Parquet', `it does not end in ${MAGIC}`);
  }

  const end = tail.length - TRAILER_BYTES;
  const length = tail.readUInt32LE(end);
  const start = file.size - TRAILER_BYTES - length;
  if (start < MAGIC.length) throw unreadable('Parquet', 'its footer is longer than the file');
  checkMetadataSize(length, 'Parquet footer');
  return length <= end ? tail.subarray(end - length, end) : file.read(start, start + length);
}

export async function readFooter(file: DataFile): Promise<Footer> {
  const thrift = new ThriftCursor(await footerBytes(file));
  const found: Partial<Footer> = {};
  thrift.struct((id) => {
    if (id === 2) found.schema = thrift.rawList();
    else if (id === 4) found.rowGroups = thrift.rawList();
    else if (id === 6) found.writer = thrift.binary().toString('latin1', 0, 64);
  });
  const { schema, rowGroups, writer = '' } = found;
  if (!schema || !rowGroups) throw unreadable('Parquet', 'its footer lacks a schema or row groups');
  return { schema, rowGroups, writer };
}

import { checkMetadataSize, checkNodeCount } from '../binary/bounds.ts';
import { unreadable } from '../binary/cursor.ts';
import { type DataFile, FIRST_READ_BYTES } from '../format.ts';
import { type Codec, CODECS, inflateFooter } from './inflate.ts';
import { ProtobufCursor } from './protobuf.ts';

const MAGIC = 'ORC';
const DEFAULT_BLOCK_SIZE = 256 * 1024;

/** Types are listed depth first, the root first, and name their children by index. */
export interface OrcType {
  kind: number;
  children: number[];
  names: string[];
  length?: number;
  precision?: number;
  scale?: number;
  /** Whether the file's statistics count no value of it. */
  isNull?: boolean;
}

interface Postscript {
  footerLength: number;
  codec: Codec;
  blockSize: number;
  version: number[];
}

export interface Footer extends Pick<Postscript, 'codec' | 'version'> {
  types: OrcType[];
  rows: number;
  encrypted: boolean;
}

function readPostscript(bytes: Buffer): Postscript {
  const script: Postscript = { footerLength: 0, codec: 'none', blockSize: DEFAULT_BLOCK_SIZE, version: [] };
  const proto = new ProtobufCursor(bytes);
  proto.message((id) => {
    if (id === 1) script.footerLength = proto.integer();
    else if (id === 2) script.codec = CODECS[proto.integer()] ?? proto.fail('its codec is unknown');
    else if (id === 3) script.blockSize = proto.integer() || DEFAULT_BLOCK_SIZE;
    else if (id === 4) proto.integers((part) => script.version.push(part));
  });
  return script;
}

function readType(bytes: Buffer, count: { children: number; names: number }): OrcType {
  const type: OrcType = { kind: 0, children: [], names: [] };
  const proto = new ProtobufCursor(bytes);
  const addChild = (child: number): void => {
    checkNodeCount(++count.children);
    type.children.push(child);
  };
  proto.message((id) => {
    if (id === 1) type.kind = proto.integer();
    else if (id === 2) proto.integers(addChild);
    else if (id === 3) {
      checkNodeCount(++count.names);
      type.names.push(proto.delimited().toString());
    } else if (id === 4) type.length = proto.integer();
    else if (id === 5) type.precision = proto.integer();
    else if (id === 6) type.scale = proto.integer();
  });
  return type;
}

function countsNoValue(statistics: Buffer): boolean {
  const proto = new ProtobufCursor(statistics);
  let values: number | undefined;
  proto.message((id) => {
    if (id === 1) values = proto.integer();
  });
  return values === 0;
}

function decodeFooter(bytes: Buffer, { codec, version }: Postscript): Footer {
  const footer: Footer = { codec, version, types: [], rows: 0, encrypted: false };
  const count = { children: 0, names: 0, statistics: 0 };
  const proto = new ProtobufCursor(bytes);
  proto.message((id) => {
    if (id === 4) checkNodeCount(footer.types.push(readType(proto.delimited(), count)) - 1);
    else if (id === 6) footer.rows = proto.integer();
    else if (id === 7) {
      const type = footer.types[count.statistics++];
      if (type) type.isNull = countsNoValue(proto.delimited());
    } else if (id === 10) footer.encrypted = true;
  });
  return footer;
}

/** The first writers put the magic number only at the start of the file. */
async function hasMagic(file: DataFile, tail: Buffer): Promise<boolean> {
  if (tail.toString('latin1', tail.length - 1 - MAGIC.length, tail.length - 1) === MAGIC) return true;
  const head = tail.length === file.size ? tail : await file.read(0, MAGIC.length);
  return head.toString('latin1', 0, MAGIC.length) === MAGIC;
}

/** A file ends with its footer, an uncompressed postscript, and one byte for the length of that. */
export async function readFooter(file: DataFile): Promise<Footer> {
  const tail = await file.read(Math.max(0, file.size - FIRST_READ_BYTES), file.size);
  if (!(await hasMagic(file, tail))) throw unreadable('ORC', `it neither starts nor ends with ${MAGIC}`);
  const trailer = 1 + (tail.at(-1) ?? 0);
  const end = tail.length - trailer;
  if (end < 0) throw unreadable('ORC', 'its end is missing');
  const script = readPostscript(tail.subarray(end, -1));

  const length = script.footerLength;
  const start = file.size - trailer - length;
  if (length === 0 || start < 0) throw unreadable('ORC', 'its footer is missing');
  checkMetadataSize(length, 'ORC footer');
  const stored = length <= end ? tail.subarray(end - length, end) : await file.read(start, start + length);
  return decodeFooter(inflateFooter(stored, script.codec, script.blockSize), script);
}

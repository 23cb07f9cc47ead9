import { ColumnNotes, unsupportedCodec } from '../binary/notes.ts';
import type { Finding } from '../format.ts';
import type { Footer } from './footer.ts';
import { ThriftCursor } from './thrift.ts';

// Numbers from parquet.thrift.
const BROTLI = 4;
const LZ4 = 5;
const LZ4_RAW = 7;
const FLOAT = 4;
const DOUBLE = 5;
const BYTE_STREAM_SPLIT = 9;

/** These wrote bare blocks under the codec that means Hadoop's framing. */
const RAW_LZ4_WRITERS = /^(parquet-cpp version|fastparquet)/;

const SPLIT: Finding = {
  code: 'UnsupportedEncoding',
  message:
    'The file uses BYTE_STREAM_SPLIT on a column that is not a float or a double, which Trino cannot read. Write it with the default encodings.',
};

function refusedCodec(codec: number, writer: string): string | undefined {
  if (codec === BROTLI) return 'Brotli';
  return codec === LZ4_RAW || (codec === LZ4 && RAW_LZ4_WRITERS.test(writer)) ? 'raw LZ4' : undefined;
}

const WRAPS: Finding = {
  code: 'UnsignedOverflow',
  message:
    'unsigned values too large for the signed type of that width, which read as negative numbers. Write it as a wider signed integer or a decimal',
};

const ENCRYPTED: Finding = {
  code: 'UnsupportedEncoding',
  message: 'The file has encrypted columns, which Athena cannot read. Use S3 encryption instead.',
};

/** Whether a bound has its top bit set. Old writers ordered these as signed, so it may be either bound. */
function boundsWrap(thrift: ThriftCursor): boolean {
  let wraps = false;
  thrift.struct((id) => {
    const isBound = id === 1 || id === 2 || id === 5 || id === 6;
    if (isBound && (thrift.binary().at(-1) ?? 0) >= 0x80) wraps = true;
  });
  return wraps;
}

class Survey {
  rows = 0;
  readonly notes = new ColumnNotes();
  readonly findings = new Map<string, Finding>();
  private readonly thrift: ThriftCursor;
  private readonly writer: string;
  /** The unsigned columns that have not yet shown a value that wraps. */
  private readonly watched: Map<number, string>;

  constructor({ rowGroups, writer }: Footer, unsigned: ReadonlyMap<number, string>) {
    this.writer = writer;
    this.thrift = ThriftCursor.atList(rowGroups);
    this.watched = new Map(unsigned);
    this.thrift.list((index) => this.rowGroup(index === 0));
  }

  /** A writer keeps to one codec for each column, so only the first row group is checked. */
  private rowGroup(first: boolean): void {
    this.thrift.struct((id) => {
      if (id === 1 && (first || this.watched.size > 0)) this.thrift.list((chunk) => this.chunk(chunk));
      else if (id === 3) this.rows += Math.max(0, this.thrift.integer());
    });
  }

  private chunk(chunk: number): void {
    this.thrift.struct((id) => {
      if (id === 3) this.chunkMetadata(chunk);
      else if (id === 8) this.findings.set('encrypted', ENCRYPTED);
    });
  }

  private encoding(): void {
    if (this.thrift.integer() === BYTE_STREAM_SPLIT) this.findings.set('split', SPLIT);
  }

  private chunkMetadata(chunk: number): void {
    const path = this.watched.get(chunk);
    let floating = false;
    this.thrift.struct((id) => {
      if (id === 1) floating = [FLOAT, DOUBLE].includes(this.thrift.integer());
      else if (id === 2 && !floating) this.thrift.list(() => this.encoding());
      else if (id === 4) {
        const codec = refusedCodec(this.thrift.integer(), this.writer);
        if (codec) this.findings.set(codec, unsupportedCodec(codec, 'Snappy, gzip or zstd'));
      } else if (id === 12 && path !== undefined && boundsWrap(this.thrift)) {
        this.notes.add(path, WRAPS);
        this.watched.delete(chunk);
      }
    });
  }
}

/** Engines count the rows of the row groups, and some writers leave the footer's own total at zero. */
export function surveyRowGroups(
  footer: Footer,
  unsigned: ReadonlyMap<number, string>,
): { rows: number; findings: Finding[] } {
  const { rows, findings, notes } = new Survey(footer, unsigned);
  return { rows, findings: [...findings.values(), ...notes.findings()] };
}

import type { Finding } from '../../findings/finding.ts';
import { ColumnNotes, unsupportedCodec } from '../binary/notes.ts';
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

/** `wraps` says that a bound has its top bit set. Old writers ordered these as signed, so it may be either bound. */
function readStatistics(thrift: ThriftCursor, unsigned: boolean): { wraps: boolean; nullCount?: number } {
  let wraps = false;
  let nullCount: number | undefined;
  thrift.struct((id) => {
    const isBound = id === 1 || id === 2 || id === 5 || id === 6;
    if (id === 3) nullCount = thrift.integer();
    else if (unsigned && isBound && (thrift.binary().at(-1) ?? 0) >= 0x80) wraps = true;
  });
  return { wraps, nullCount };
}

class Survey {
  rows = 0;
  readonly notes = new ColumnNotes();
  readonly findings = new Map<string, Finding>();
  /** The chunks whose statistics, in every row group so far, count only nulls. */
  nulls = new Set<number>();
  private nullsInGroup = new Set<number>();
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
    const looksAtChunks = first || this.watched.size > 0 || this.nulls.size > 0;
    this.thrift.struct((id) => {
      if (id === 1 && looksAtChunks) this.thrift.list((chunk) => this.chunk(chunk));
      else if (id === 3) this.rows += Math.max(0, this.thrift.integer());
    });
    if (!looksAtChunks) return;
    this.nulls = new Set([...this.nullsInGroup].filter((chunk) => first || this.nulls.has(chunk)));
    this.nullsInGroup = new Set();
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
    let values: number | undefined;
    this.thrift.struct((id) => {
      if (id === 1) floating = [FLOAT, DOUBLE].includes(this.thrift.integer());
      else if (id === 2 && !floating) this.thrift.list(() => this.encoding());
      else if (id === 4) {
        const codec = refusedCodec(this.thrift.integer(), this.writer);
        if (codec) this.findings.set(codec, unsupportedCodec(codec, 'Snappy, gzip or zstd'));
      } else if (id === 5) values = this.thrift.integer();
      else if (id === 12) {
        const { wraps, nullCount = -1 } = readStatistics(this.thrift, path !== undefined);
        if (nullCount === values) this.nullsInGroup.add(chunk);
        if (!wraps || path === undefined) return;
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
): { rows: number; findings: Finding[]; nulls: ReadonlySet<number> } {
  const { rows, findings, notes, nulls } = new Survey(footer, unsigned);
  return { rows, nulls, findings: [...findings.values(), ...notes.findings()] };
}

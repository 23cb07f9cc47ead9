import { ColumnNotes, unsupportedCodec } from '../binary/notes.ts';
import type { Finding } from '../format.ts';
import { ThriftCursor } from './thrift.ts';

const REFUSED_CODECS = new Map([
  [4, 'Brotli'],
  [7, 'raw LZ4'],
]);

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
  /** The unsigned columns that have not yet shown a value that wraps. */
  private readonly watched: Map<number, string>;

  constructor(rowGroups: Buffer, unsigned: ReadonlyMap<number, string>) {
    this.thrift = ThriftCursor.atList(rowGroups);
    this.watched = new Map(unsigned);
    this.thrift.list((index) => this.rowGroup(index === 0));
  }

  /** A writer keeps to one codec for each column, so the first row group speaks for the others. */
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

  private chunkMetadata(chunk: number): void {
    const path = this.watched.get(chunk);
    this.thrift.struct((id) => {
      if (id === 4) {
        const codec = REFUSED_CODECS.get(this.thrift.integer());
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
  rowGroups: Buffer,
  unsigned: ReadonlyMap<number, string>,
): { rows: number; findings: Finding[] } {
  const { rows, findings, notes } = new Survey(rowGroups, unsigned);
  return { rows, findings: [...findings.values(), ...notes.findings()] };
}

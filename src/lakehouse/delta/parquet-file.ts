import { parquetHeader } from 'hyparquet/src/column.js';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import { getMaxDefinitionLevel, getMaxRepetitionLevel, getTreePath } from 'hyparquet/src/schema.js';
import type { ColumnMetaData, FileMetaData } from 'hyparquet/src/types.js';
import { plainText } from '../../api/plain-text.ts';
import { messageOf } from '../../api/problem.ts';
import type { StoredObject } from '../../aws/ports.ts';
import { badMetadata, readMetadata } from '../metadata-files.ts';
import { damaged } from './actions.ts';
import { type Log, urlOf } from './log-files.ts';
import { pageValues, readerOf, type Value } from '../../formats/parquet/page.ts';

const MIB = 2 ** 20;
const TAIL_BYTES = MIB / 4;
const TRAILER_BYTES = 8;
const MAX_FOOTER_BYTES = 8 * MIB;
const MAX_PAGE_BYTES = 32 * MIB;
/** A page's header may hold its least and greatest value, which for a schema are long. */
const MAX_HEADER_BYTES = 4 * MIB;

/** A checkpoint or a sidecar, of which single columns are read a page at a time. */
export class ParquetFile {
  private readonly url: string;
  private tail: Buffer = Buffer.alloc(0);
  private footer!: FileMetaData;

  private constructor(
    private readonly log: Log,
    private readonly file: StoredObject,
  ) {
    this.url = urlOf(log, file);
  }

  static async open(log: Log, file: StoredObject): Promise<ParquetFile> {
    const opened = new ParquetFile(log, file);
    await opened.readFooter();
    return opened;
  }

  /** The values that are not null, of a field such as `add.path` or of the list that it holds. None if there is no such field. */
  async *values(field: string): AsyncGenerator<Value[]> {
    const names = field.split('.');
    const chunks = this.decoding(() =>
      this.footer.row_groups
        .flatMap(({ columns }) => columns.flatMap(({ meta_data }) => meta_data ?? []))
        .filter(({ path_in_schema }) => names.every((name, depth) => path_in_schema[depth] === name)),
    );
    for (const chunk of chunks) {
      // Writers disagree on what counts as null in a list.
      const isAllNull =
        chunk.path_in_schema.length === names.length && chunk.statistics?.null_count === chunk.num_values;
      if (!isAllNull) yield* this.pages(chunk);
    }
  }

  private async *pages(chunk: ColumnMetaData): AsyncGenerator<Value[]> {
    const layout = this.decoding(() => {
      const path = getTreePath(parquetSchema(this.footer), chunk.path_in_schema);
      const { type, codec } = chunk;
      return {
        type,
        codec,
        maxDefinition: getMaxDefinitionLevel(path),
        maxRepetition: getMaxRepetitionLevel(path),
      };
    });
    let next = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
    const end = next + Number(chunk.total_compressed_size);
    if (!(next > 0 && end >= next && end <= this.file.size)) throw this.damaged('a column lies outside it');
    let bytes: Buffer = Buffer.alloc(0);
    const fill = async (length: number): Promise<void> => {
      if (bytes.length >= length || next === end) return;
      const until = Math.min(end, next + length);
      bytes = Buffer.concat([bytes, await this.read(next, until)]);
      next = until;
    };

    let dictionary: Value[] = [];
    while (bytes.length > 0 || next < end) {
      await fill(MAX_HEADER_BYTES);
      const reader = readerOf(bytes);
      const header = this.decoding(() => parquetHeader(reader));
      const sizes = [header.compressed_page_size, header.uncompressed_page_size];
      if (!sizes.every((size) => Number.isInteger(size) && size >= 0)) {
        throw this.damaged('a page has no size');
      }
      this.checkSize('a page', Math.max(...sizes), MAX_PAGE_BYTES);
      const pageEnd = reader.offset + header.compressed_page_size;
      await fill(pageEnd);
      if (bytes.length < pageEnd) throw this.damaged('a page is longer than its column');
      const values = this.decoding(() =>
        pageValues(header, bytes.subarray(reader.offset, pageEnd), layout, dictionary),
      );
      bytes = bytes.subarray(pageEnd);
      if (header.dictionary_page_header) dictionary = values;
      else yield values;
    }
  }

  private async readFooter(): Promise<void> {
    const { size } = this.file;
    const tail = (this.tail = await this.read(Math.max(0, size - TAIL_BYTES), size));
    if (tail.length < TRAILER_BYTES || tail.toString('latin1', tail.length - 4) !== 'PAR1') {
      throw this.damaged('it does not end as a Parquet file does');
    }
    const length = tail.readUInt32LE(tail.length - TRAILER_BYTES) + TRAILER_BYTES;
    if (length > size) throw this.damaged('its footer is longer than the file');
    this.checkSize('a footer', length, MAX_FOOTER_BYTES);
    const bytes = await this.read(size - length, size);
    this.footer = this.decoding(() => parquetMetadata(bytes, { geoparquet: false }));
  }

  private async read(start: number, end: number): Promise<Buffer> {
    const tailStart = this.file.size - this.tail.length;
    if (start >= tailStart) return this.tail.subarray(start - tailStart, end - tailStart);
    return readMetadata(this.log.store, this.log.bucket, this.file, start, end);
  }

  private decoding<T>(decode: () => T): T {
    try {
      return decode();
    } catch (error) {
      throw this.damaged(plainText(messageOf(error), 100));
    }
  }

  private damaged(why: string): Error {
    return damaged(this.url, `is cut short or damaged: ${why}`);
  }

  private checkSize(what: string, bytes: number, limit: number): void {
    if (bytes <= limit) return;
    const cure = 'Have the writer make a new checkpoint in several parts.';
    throw badMetadata(this.url, `has ${what} of more than ${limit / MIB} MiB`, cure);
  }
}

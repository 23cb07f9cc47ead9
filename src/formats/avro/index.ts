import { type Conversions, isFloating, isInteger } from '../../schema/conversions.ts';
import { sameType } from '../../schema/print.ts';
import { leavesOf, withoutRows } from '../../schema/types.ts';
import { requireColumns } from '../binary/bounds.ts';
import { keepingLengths } from '../binary/lengths.ts';
import { quoted, unsupportedCodec } from '../binary/notes.ts';
import { cachedBySchema } from '../binary/schema-cache.ts';
import { FileRefused, type Format, type Reading, type Shape } from '../format.ts';
import { conformRecord, EMPTY_RECORD } from './conform.ts';
import { readHeader } from './header.ts';
import type { Dialect } from './logical.ts';
import { mergeRecords } from './merge.ts';
import { type AvroRecord, columnsOf, optional } from './model.ts';
import { parseSchema } from './parse.ts';
import { printSchema } from './print.ts';
import { avroStorage, followsColumns, literalOf, readerSchemaOf, withLiteral } from './storage.ts';

const CODECS = new Set(['null', 'deflate', 'snappy', 'bzip2', 'zstandard']);

/** Avro's own promotions. */
const CONVERSIONS: Conversions = {
  castsPartitions: false,
  specified: true,
  // Trino matches a logical type with the file's own even if the file has no rows.
  opens: ({ stored }, declared) =>
    !stored ||
    sameType(stored, declared) ||
    (stored.kind === 'decimal' && declared.kind === 'decimal') ||
    !leavesOf(declared).some(({ kind }) => ['decimal', 'date', 'timestamp'].includes(kind)),
  reads: (stored, declared) =>
    (isInteger(stored) && isFloating(declared)) ||
    [stored, declared].every(({ kind }) => kind === 'string' || kind === 'binary'),
};

function converter(dialect: Dialect): (schema: Buffer) => Reading {
  return cachedBySchema((schema) => {
    const { record, notes } = parseSchema(schema.toString(), dialect);
    const columns = columnsOf(record);
    requireColumns(columns, notes);
    return { columns, storage: avroStorage(printSchema(record)), findings: notes.findings() };
  });
}

const CONVERTERS = { hive: converter('hive'), '1.7': converter('1.7'), '1.8': converter('1.8') };

function columnsRead({ columns }: Shape, writer: AvroRecord): boolean {
  const reader = conformRecord(EMPTY_RECORD, columns);
  try {
    return printSchema(mergeRecords(reader, writer)) === printSchema(reader);
  } catch (error) {
    if (error instanceof FileRefused) return false;
    throw error;
  }
}

export const avro: Format = {
  name: 'avro',
  partitionsMirrorTable: true,
  rules: () => ({
    matchBy: 'name',
    matchFieldsBy: 'name',
    values: 'binary',
    widen: true,
    align: keepingLengths,
    conversions: CONVERSIONS,
  }),

  async read(file, { version }) {
    const { schema, codec, records } = await readHeader(file);
    const reading = CONVERTERS[version ?? 'hive'](schema);
    const refused = CODECS.has(codec) ? [] : [unsupportedCodec(quoted(codec), 'deflate or Snappy')];
    const columns = records === 0 ? withoutRows(reading.columns) : reading.columns;
    return { ...reading, columns, records, findings: [...reading.findings, ...refused] };
  },

  declare: (columns) => avroStorage(printSchema(conformRecord(EMPTY_RECORD, columns))),

  join(known, seen) {
    if (literalOf(known.storage) === literalOf(seen.storage)) return known.storage;
    const writer = readerSchemaOf(seen.storage);
    if (!writer || (followsColumns(known.storage) && columnsRead(known, writer))) return known.storage;
    const reader = readerSchemaOf(known.storage);
    // With no schema to say what the table's other files hold, any field may be missing from them.
    if (!reader) {
      return withLiteral(known.storage, printSchema({ ...writer, fields: writer.fields.map(optional) }));
    }
    const literal = printSchema(mergeRecords(reader, writer));
    return literal === printSchema(reader) ? known.storage : withLiteral(known.storage, literal);
  },

  finish(shape) {
    const reader = readerSchemaOf(shape.storage);
    const literal = printSchema(conformRecord(reader ?? EMPTY_RECORD, shape.columns));
    if (reader ? literal === printSchema(reader) : followsColumns(shape.storage)) return shape;
    return { columns: shape.columns, storage: withLiteral(shape.storage, literal) };
  },
};

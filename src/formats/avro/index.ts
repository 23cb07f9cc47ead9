import { requireColumns } from '../binary/bounds.ts';
import { quoted, unsupportedCodec } from '../binary/notes.ts';
import { keepingLengths } from '../binary/lengths.ts';
import { cachedBySchema } from '../binary/schema-cache.ts';
import type { Format, Reading } from '../format.ts';
import { conformRecord, EMPTY_RECORD } from './conform.ts';
import { readHeader } from './header.ts';
import type { Dialect } from './logical.ts';
import { mergeRecords } from './merge.ts';
import { columnsOf, optional } from './model.ts';
import { parseSchema } from './parse.ts';
import { printSchema } from './print.ts';
import { avroStorage, literalOf, readerSchemaOf, withLiteral } from './storage.ts';

const CODECS = new Set(['null', 'deflate', 'snappy', 'bzip2', 'zstandard']);

function converter(dialect: Dialect): (schema: Buffer) => Reading {
  return cachedBySchema((schema) => {
    const { record, notes } = parseSchema(schema.toString(), dialect);
    const columns = columnsOf(record);
    requireColumns(columns, notes);
    return { columns, storage: avroStorage(printSchema(record)), findings: notes.findings() };
  });
}

const CONVERTERS = { hive: converter('hive'), '1.7': converter('1.7'), '1.8': converter('1.8') };

export const avro: Format = {
  name: 'avro',
  partitionsMirrorTable: true,
  rules: () => ({
    matchBy: 'name',
    matchFieldsBy: 'name',
    values: 'binary',
    widen: true,
    align: keepingLengths,
  }),

  async read(file, { version }) {
    const { schema, codec, records } = await readHeader(file);
    const reading = CONVERTERS[version ?? 'hive'](schema);
    const refused = CODECS.has(codec) ? [] : [unsupportedCodec(quoted(codec), 'deflate or Snappy')];
    return { ...reading, records, findings: [...reading.findings, ...refused] };
  },

  declare: (columns) => avroStorage(printSchema(conformRecord(EMPTY_RECORD, columns))),

  join(known, seen) {
    if (literalOf(known.storage) === literalOf(seen.storage)) return known.storage;
    const writer = readerSchemaOf(seen.storage);
    if (!writer) return known.storage;
    const reader = readerSchemaOf(known.storage);
    // With no schema to say what the table's other files hold, any field may be missing from them.
    if (!reader)
      return withLiteral(known.storage, printSchema({ ...writer, fields: writer.fields.map(optional) }));
    const literal = printSchema(mergeRecords(reader, writer));
    return literal === printSchema(reader) ? known.storage : withLiteral(known.storage, literal);
  },

  finish(shape) {
    const reader = readerSchemaOf(shape.storage);
    const literal = printSchema(conformRecord(reader ?? EMPTY_RECORD, shape.columns));
    if (reader && literal === printSchema(reader)) return shape;
    return { columns: shape.columns, storage: withLiteral(shape.storage, literal) };
  },
};

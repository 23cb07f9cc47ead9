import { z } from 'zod';
import { withRules } from './rules.ts';

export const FORMAT_NAMES = [
  'csv',
  'json',
  'avro',
  'parquet',
  'glueparquet',
  'orc',
  'ion',
  'xml',
  'grokLog',
] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

const flag = z.boolean();
const character = z.string().length(1, 'must be one character; for a tab, write "\\t" in double quotes');

const QUOTE_MESSAGE = 'must be one character, or -1 to turn quoting off';
const quote = withRules(z.union([z.literal(-1), z.string().max(2)], QUOTE_MESSAGE), {
  message: QUOTE_MESSAGE,
  holds: (value) => String(value) === '-1' || String(value).length === 1,
  cel: "type(self) == int ? self == -1 : self == '-1' || size(self) == 1",
});

export const formatOptions = z
  .strictObject({
    separator: character.describe('csv: the field separator.'),
    escaper: character.describe('csv: the escape character.'),
    quoteChar: quote.describe('csv: the quote; -1 turns quoting off.'),
    multiLine: flag.describe('csv, json: a record may span lines.'),
    withHeader: flag.describe('csv: the first row names the columns.'),
    writeHeader: flag.describe('csv: kept as a table parameter for jobs that write the table.'),
    skipFirst: flag.describe('csv: the first data row is skipped.'),
    encoding: z.string().max(64).describe('csv, xml: the character encoding.'),
    jsonPath: z.string().max(1024).describe('json: where the records are, such as $.Records[*].'),
    version: z.enum(['1.7', '1.8']).describe("avro: 1.7 gives underlying types, 1.8 Glue's logical types."),
    useGlueParquetWriter: flag.describe('parquet: the same as the format glueparquet.'),
    compression: z
      .enum(['uncompressed', 'snappy', 'gzip', 'lzo', 'brotli', 'lz4', 'zstd'])
      .describe('parquet: kept as a table parameter for jobs that write the table.'),
    blockSize: z
      .int()
      .min(1)
      .describe('parquet: bytes in a row group, kept as a table parameter for writers.'),
    pageSize: z.int().min(1).describe('parquet: bytes in a page, kept as a table parameter for writers.'),
    rowTag: z.string().min(1).max(255).describe('xml: the element that is one row.'),
    excludeAttribute: flag.describe('xml: attributes give no columns.'),
    treatEmptyValuesAsNulls: flag.describe('xml: empty and blank values are nulls.'),
    attributePrefix: z.string().max(64).describe('xml: put before the names of attributes; _ if unset.'),
    valueTag: z
      .string()
      .min(1)
      .max(255)
      .describe('xml: names the text of an element with attributes; _VALUE if unset.'),
    ignoreSurroundingSpaces: flag.describe('xml: spaces around values are ignored.'),
    withSchema: z.string().max(262_144).describe("xml: the schema, as Glue's JSON schema text."),
    logFormat: z.string().min(1).max(8192).describe('grokLog: the grok pattern of a line.'),
    customPatterns: z.string().max(65_536).describe('grokLog: further patterns, one NAME REGEX a line.'),
    MISSING: z.string().max(64).describe('grokLog: the text of a missing value; - if unset.'),
    LineCount: z.literal(1).describe('grokLog: lines in a record. Only 1 is supported.'),
    StrictMode: flag.describe('grokLog: a line that does not fit rejects its file.'),
  })
  .partial();

export type FormatOptions = z.infer<typeof formatOptions>;

/** Options that no reader needs. They are kept as table parameters for the jobs that write the table. */
export const WRITER_OPTIONS = ['writeHeader', 'compression', 'blockSize', 'pageSize'] as const;

const PARQUET_OPTIONS = ['useGlueParquetWriter', 'compression', 'blockSize', 'pageSize'] as const;

export const OPTIONS_BY_FORMAT: Record<FormatName, readonly (keyof FormatOptions)[]> = {
  csv: [
    'separator',
    'escaper',
    'quoteChar',
    'multiLine',
    'withHeader',
    'writeHeader',
    'skipFirst',
    'encoding',
  ],
  json: ['jsonPath', 'multiLine'],
  avro: ['version'],
  parquet: PARQUET_OPTIONS,
  glueparquet: PARQUET_OPTIONS,
  orc: [],
  ion: [],
  xml: [
    'rowTag',
    'encoding',
    'excludeAttribute',
    'treatEmptyValuesAsNulls',
    'attributePrefix',
    'valueTag',
    'ignoreSurroundingSpaces',
    'withSchema',
  ],
  grokLog: ['logFormat', 'customPatterns', 'MISSING', 'LineCount', 'StrictMode'],
};

/** The formats that have every one of these options. */
export function formatsTaking(options: FormatOptions): FormatName[] {
  const stated = Object.keys(options) as (keyof FormatOptions)[];
  return FORMAT_NAMES.filter((format) =>
    stated.every((option) => OPTIONS_BY_FORMAT[format].includes(option)),
  );
}

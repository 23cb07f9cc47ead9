import { isUtf8 } from 'node:buffer';
import { parse } from 'csv-parse/sync';
import { csv } from '../../../src/formats/csv/index.ts';
import { corpus } from '../../support/corpus.js';
import { wholeReaderOf } from '../../support/whole-read.js';

const tables = corpus('tables');
const read = wholeReaderOf(csv);
const MISSING = /^(|\\N|NULL|null|NA|#?N\/A|n\/a|NaN|nan)$/;
const FITS = {
  void: () => false,
  bigint: (cell) => /^-?\d+$/.test(cell),
  double: (cell) => Number.isFinite(Number(cell)),
  boolean: (cell) => /^(true|false)$/i.test(cell),
  string: () => true,
};

tables.test('public tables give the records, types and faults that another reader finds', async () => {
  expect(tables.names().length).toBeGreaterThan(0);
  for (const name of tables.names()) {
    const bytes = tables.bytes(name);
    const reading = await read(bytes);
    const { parameters } = reading.storage;
    const rows = parse(bytes, {
      delimiter: name.endsWith('.tsv') ? '\t' : ',',
      record_delimiter: ['\r\n', '\n', '\r'],
      bom: true,
      relax_quotes: true,
      relax_column_count: true,
    }).slice(Number(parameters['skip.header.line.count'] ?? 0));
    const misfits = reading.columns.filter(({ type }, index) =>
      rows.some(({ [index]: cell = '' }) => !MISSING.test(cell) && !FITS[type.kind](cell)),
    );
    expect({
      name,
      records: reading.records,
      misfits,
      garbled: reading.codes.includes('TextEncoding'),
      split: reading.codes.includes('MultiLineRecords'),
    }).toEqual({
      name,
      records: rows.length,
      misfits: [],
      garbled: !isUtf8(bytes),
      split: rows.some((row) => row.some((cell) => /[\r\n]/.test(cell))),
    });
    expect(await read(bytes, {}, { measure: true, pieceBytes: 5000 })).toMatchObject(reading);
  }
});

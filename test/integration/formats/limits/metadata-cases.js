// Reads files at and past the limits, and prints what became of each. Bundled, then run with a small heap.
import { deflateRawSync } from 'node:zlib';
import { avro } from '../../../../src/formats/avro/index.ts';
import { orc } from '../../../../src/formats/orc/index.ts';
import { parquet } from '../../../../src/formats/parquet/index.ts';
import { memoryFile } from '../../../support/memory-file.js';
import {
  avroOf,
  avroRecord,
  node,
  orcChunk,
  orcFooter,
  orcOf,
  parquetOf,
  parquetWithFooter,
} from '../../../support/samples/raw-metadata.js';

const MIB = 2 ** 20;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const names = (count) => times(count, (index) => `c${index}`);
const nest = (depth, leaf, wrap) => times(depth, (index) => index).reduce(wrap, leaf);

const parquetWide = (count) => parquetOf(names(count).map((name) => node('required', name)));
const parquetDeep = (depth) =>
  parquetOf([nest(depth, node('required', 'a'), (inner) => node('required', 'a', [inner]))]);
const orcWide = (count) =>
  orcOf(
    orcFooter([
      { kind: 'struct', names: names(count), children: times(count, (index) => index + 1) },
      ...times(count, () => ({ kind: 'int' })),
    ]),
  );
const orcDeep = (depth) =>
  orcOf(
    orcFooter([
      ...times(depth + 1, (index) => ({ kind: 'struct', names: ['a'], children: [index + 1] })),
      { kind: 'int' },
    ]),
  );
const avroWide = (count) =>
  avroOf(avroRecord('r', Object.fromEntries(names(count).map((name) => [name, 'int']))));
const avroDeep = (depth) =>
  avroOf(nest(depth + 1, 'int', (inner, index) => avroRecord(`r${index}`, { a: inner })));
const zeros = () => orcChunk(deflateRawSync(Buffer.alloc(4 * MIB)));

const FILES = [
  [parquet, 'within: columns', () => parquetWide(10_000)],
  [parquet, 'within: nesting', () => parquetDeep(100)],
  [parquet, 'within: row groups', () => parquetOf([node('required', 'a')], 4 * MIB)],
  [parquet, 'past: columns', () => parquetWide(10_001)],
  [parquet, 'past: fields', () => parquetWide(110_000)],
  [parquet, 'past: nesting', () => parquetDeep(101)],
  [parquet, 'past: nesting, far', () => parquetDeep(3000)],
  [parquet, 'past: footer', () => parquetWithFooter(Buffer.alloc(33 * MIB))],
  [orc, 'within: columns', () => orcWide(10_000)],
  [orc, 'within: nesting', () => orcDeep(100)],
  [orc, 'past: columns', () => orcWide(10_001)],
  [orc, 'past: nesting', () => orcDeep(101)],
  [orc, 'past: types', () => orcOf(Buffer.alloc(30 * MIB, Buffer.from([0x22, 0])))],
  [orc, 'past: footer', () => orcOf(Buffer.alloc(33 * MIB))],
  [
    orc,
    'past: inflation',
    () => orcOf(Buffer.concat(Array(1000).fill(zeros())), { codec: 1, blockSize: 4 * MIB }),
  ],
  [orc, 'past: chunks', () => orcOf(Buffer.alloc(30 * MIB, Buffer.from([1, 0, 0])), { codec: 1 })],
  [avro, 'within: columns', () => avroWide(10_000)],
  [avro, 'within: nesting', () => avroDeep(100)],
  [avro, 'past: columns', () => avroWide(10_001)],
  [avro, 'past: nesting', () => avroDeep(101)],
  [avro, 'past: JSON nesting', () => avroOf('['.repeat(MIB) + ']'.repeat(MIB))],
  [avro, 'past: schema text', () => avroOf(`[${'{},'.repeat(8 * MIB)}{}]`)],
  [avro, 'past: header', () => avroOf('"int"', { note: 'x'.repeat(33 * MIB) })],
  [
    avro,
    'past: expansion',
    () =>
      avroOf(
        nest(60, avroRecord('r0', { a: 'int' }), (inner, index) =>
          avroRecord(`r${index + 1}`, { a: inner, b: `r${index}` }),
        ),
      ),
  ],
];

for (const [format, name, make] of FILES) {
  const outcome = await format.read(memoryFile('f', make()), {}).then(
    () => 'read',
    (error) => error.code ?? error.stack,
  );
  console.log(JSON.stringify([`${format.name} ${name}`, outcome]));
}

import fc from 'fast-check';
import { FileRefused } from '../../src/formats/format.ts';
import { parseType } from '../../src/schema/parse.ts';
import { printType } from '../../src/schema/print.ts';
import { memoryFile } from './memory-file.js';
import { typesOf } from './readings.js';

const edit = fc.record({
  at: fc.nat(),
  remove: fc.constantFrom(0, 1, 1, 1, 1, 4),
  insert: fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 1 }),
    fc.uint8Array({ maxLength: 6 }),
    fc.constant([255, 255, 255, 255, 7]),
  ),
  keepLength: fc.boolean(),
});

function applyEdit(bytes, { at, remove, insert, keepLength }) {
  const start = at % Math.max(bytes.length, 1);
  const end = start + (keepLength ? insert.length : remove);
  return Buffer.concat([bytes.subarray(0, start), Buffer.from(insert), bytes.subarray(end)]);
}

/** Reads damaged copies of the samples. Each must give columns that Glue can hold, or a one-line refusal. */
export async function fuzzReader(format, samples) {
  const outcomes = { read: 0, refused: 0 };
  const damaged = fc
    .tuple(fc.nat(samples.length - 1), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([index, edits]) => edits.reduce(applyEdit, samples[index]));
  const check = async (bytes) => {
    const reading = await format.read(memoryFile('f', bytes), {}).catch((error) => error);
    if (reading instanceof FileRefused) {
      outcomes.refused++;
      return expect(reading.message).toMatch(/^.{20,600}$/);
    }
    if (!reading.columns) throw reading;
    outcomes.read++;
    const types = Object.values(typesOf(reading));
    expect(types.map((type) => printType(parseType(type)))).toEqual(types);
    expect(new Set(reading.columns.map(({ name }) => name)).size).toBe(reading.columns.length);
  };
  await fc.assert(fc.asyncProperty(damaged, check), {
    seed: 4,
    numRuns: Number(process.env.FUZZ_RUNS ?? 2000),
  });
  return outcomes;
}

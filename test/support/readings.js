import { mergeColumns } from '../../src/schema/merge.ts';
import { parseType } from '../../src/schema/parse.ts';
import { printType, printWithPlaceholders } from '../../src/schema/print.ts';
import { memoryFile } from './memory-file.js';

/** Columns as "name:type name:type". */
export const schemaOf = ({ columns }) =>
  columns.map(({ name, type }) => `${name}:${printType(type)}`).join(' ');

/** The same, with the parts that have no type yet still marked. */
export const printColumns = (columns) =>
  columns.map(({ name, type }) => `${name}:${printWithPlaceholders(type)}`).join(' ');

export const typesOf = ({ columns }) =>
  Object.fromEntries(columns.map(({ name, type }) => [name, printType(type)]));
export const columnsFrom = (types) =>
  Object.entries(types).map(([name, type]) => ({ name, type: parseType(type) }));

export const codesOf = ({ findings }) => findings.map(({ code }) => code);
export const refusal = (code, text = '') => ({ code, message: expect.stringContaining(text) });

/** `read(content, options)` gives a reading, with its columns as `schema` text and its findings as `codes`. */
export function readerOf(format) {
  return async (content, options = {}, key = 'file') => {
    const reading = await format.read(memoryFile(key, content), options);
    return { ...reading, schema: printColumns(reading.columns), codes: codesOf(reading) };
  };
}

/** The shape of a table after it takes in one more reading, in the steps that a pass takes. */
export function joined(format, known, seen, { published = false, options = {} } = {}) {
  const storage = format.join(known, seen, { published, options });
  const shape = { storage, columns: mergeColumns(known.columns, seen.columns, format.rules(storage)) };
  return format.finish?.(shape) ?? shape;
}

/** The same for a published table. */
export const evolve = (format, known, seen, options) =>
  joined(format, known, seen, { published: true, options });

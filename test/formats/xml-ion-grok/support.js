import { mergeColumns } from '../../../src/schema/merge.ts';
import { printType } from '../../../src/schema/print.ts';
import { memoryFile } from '../../support/memory-file.js';

/** Columns as "name:type name:type". */
export const schemaOf = ({ columns }) =>
  columns.map(({ name, type }) => `${name}:${printType(type)}`).join(' ');
export const codesOf = ({ findings }) => findings.map(({ code }) => code);
export const refusal = (code, text = '') => ({ code, message: expect.stringContaining(text) });

export function readerOf(format) {
  return (content, options = {}, key = 'data') => format.read(memoryFile(key, content), options);
}

/** The shape of a published table after one more file, in the steps that a pass takes. */
export function evolve(format, known, seen, options = {}) {
  const storage = format.join(known, seen, { published: true, options });
  return { storage, columns: mergeColumns(known.columns, seen.columns, format.rules(storage)) };
}

import type { MergeRules } from '../../schema/merge.ts';

/** Parquet and Avro store char and varchar as plain strings, so a string in a file is no reason to widen them. */
export const keepingLengths: MergeRules['align'] = (known, seen) =>
  seen.kind === 'string' && (known.kind === 'char' || known.kind === 'varchar')
    ? [known, known]
    : [known, seen];

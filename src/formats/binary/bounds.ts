import type { Field } from '../../schema/types.ts';
import { FileRefused } from '../format.ts';
import { checkColumns, limitExceeded, MAX_FOOTER_BYTES, MAX_NESTING, mebibytes } from '../limits.ts';
import type { ColumnNotes } from './notes.ts';

/** Columns and everything nested in them. */
const MAX_SCHEMA_NODES = 100_000;

export function checkMetadataSize(bytes: number, what: string): void {
  if (bytes > MAX_FOOTER_BYTES) {
    throw limitExceeded(`The ${what} is larger than ${mebibytes(MAX_FOOTER_BYTES)}`);
  }
}

export function checkNodeCount(nodes: number): void {
  if (nodes > MAX_SCHEMA_NODES) {
    throw limitExceeded(`The schema has more than ${MAX_SCHEMA_NODES} columns and fields`);
  }
}

export function checkDepth(depth: number): void {
  if (depth > MAX_NESTING) throw limitExceeded(`The schema is nested deeper than ${MAX_NESTING} levels`);
}

/** Refuses columns that Glue cannot hold, and a file whose every column was left out, which would pass for empty. */
export function requireColumns(columns: readonly Field[], notes: ColumnNotes): void {
  checkColumns(columns);
  const [cause] = columns.length === 0 ? notes.findings() : [];
  if (cause) throw new FileRefused(cause.code, `The file has no readable column. ${cause.message}`);
}

import { MAX_NESTING } from '../../schema/types.ts';
import { FileRefused } from '../format.ts';

/** A footer or header, as stored and after inflation. */
export const MAX_METADATA_BYTES = 32 * 1024 * 1024;
/** Columns and everything nested in them. */
export const MAX_SCHEMA_NODES = 50_000;

export function pastLimit(cause: string): FileRefused {
  return new FileRefused('LimitExceeded', `${cause}. Declare columns, with inferSchema: false`);
}

export function checkMetadataSize(bytes: number, what: string): void {
  if (bytes > MAX_METADATA_BYTES) throw pastLimit(`the ${what} is over ${MAX_METADATA_BYTES / 2 ** 20} MiB`);
}

export function checkNodeCount(nodes: number): void {
  if (nodes > MAX_SCHEMA_NODES) throw pastLimit(`the schema has over ${MAX_SCHEMA_NODES} columns and fields`);
}

export function checkDepth(depth: number): void {
  if (depth > MAX_NESTING) throw pastLimit(`the schema is nested deeper than ${MAX_NESTING} levels`);
}

import type { StoredObject } from '../../aws/ports.ts';
import { badMetadata, readMetadata } from '../metadata-files.ts';
import { damaged } from './actions.ts';
import { type Log, urlOf } from './log-files.ts';

const MIB = 2 ** 20;
const RANGE_BYTES = MIB;
/** Glue could not hold a schema that is a tenth as long. */
const MAX_LINE_BYTES = 16 * MIB;
const NEWLINE = 10;

export interface DeletionVector {
  storageType?: unknown;
  pathOrInlineDv?: unknown;
}

/** One line of a commit or a JSON checkpoint. Nothing below its top level has been checked. */
export interface Action {
  metaData?: unknown;
  protocol?: unknown;
  add?: { path?: unknown; dataChange?: unknown; deletionVector?: DeletionVector | null } | null;
  cdc?: { path?: unknown } | null;
  sidecar?: { path?: unknown } | null;
}

function parseAction(line: string): Action | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the actions a range at a time, so that a file of any size takes little memory. */
export async function* jsonActions(log: Log, file: StoredObject): AsyncGenerator<Action[]> {
  const url = urlOf(log, file);
  let rest: Buffer = Buffer.alloc(0);
  let lineNumber = 0;
  let isEmpty = true;
  for (let start = 0; start < file.size; start += RANGE_BYTES) {
    const end = Math.min(start + RANGE_BYTES, file.size);
    const bytes = Buffer.concat([rest, await readMetadata(log.store, log.bucket, file, start, end)]);
    const whole = end === file.size ? bytes.length : bytes.lastIndexOf(NEWLINE) + 1;
    rest = bytes.subarray(whole);
    if (rest.length > MAX_LINE_BYTES) {
      const fault = `has a line of more than ${MAX_LINE_BYTES / MIB} MiB`;
      throw badMetadata(url, fault, 'Check that a Delta writer made it, and restore it if not.');
    }
    const lines = bytes.toString('utf8', 0, whole).split('\n');
    if (lines.at(-1) === '') lines.pop();
    const actions = lines.flatMap((line) => {
      lineNumber++;
      if (line.trim() === '') return [];
      const action = parseAction(line);
      if (!action) throw damaged(url, `is cut short or damaged: line ${lineNumber} is no JSON object`);
      return [action];
    });
    isEmpty &&= actions.length === 0;
    yield actions;
  }
  if (isEmpty) throw damaged(url, 'is empty');
}

// The parts of Delta's actions that decide a table's entry.
import { z } from 'zod';
import type { Problem } from '../../api/problem.ts';
import { badMetadata } from '../metadata-files.ts';

const names = z.array(z.string());

export const metaDataAction = z.object({
  schemaString: z.string(),
  partitionColumns: names.nullish(),
  description: z.string().nullish(),
});

export const protocolAction = z.object({
  minReaderVersion: z.int().min(1),
  readerFeatures: names.nullish(),
});

/** What a version of a table is. In a commit, either may be missing, and the one before then holds. */
export interface Definition {
  metaData?: z.infer<typeof metaDataAction>;
  protocol?: z.infer<typeof protocolAction>;
}

export const isComplete = (definition: Definition): definition is Required<Definition> =>
  definition.metaData !== undefined && definition.protocol !== undefined;

/** `newer`, with what it lacks taken from `older`. */
export const completedBy = (newer: Definition, older: Definition): Definition => ({
  metaData: newer.metaData ?? older.metaData,
  protocol: newer.protocol ?? older.protocol,
});

export const damaged = (url: string, fault: string): Problem =>
  badMetadata(url, fault, 'Restore the file from a backup, or from an earlier version in S3.');

/** The definition in one action of the file at `url`. Throws UnreadableData if it is malformed. */
export function definitionIn(action: { metaData?: unknown; protocol?: unknown }, url: string): Definition {
  function parsed<T>(schema: z.ZodType<T>, name: keyof Definition): T | undefined {
    if (action[name] === undefined || action[name] === null) return undefined;
    const { data, error } = schema.safeParse(action[name]);
    if (error) throw damaged(url, `has no valid ${[name, ...error.issues[0]!.path].join('.')}`);
    return data;
  }
  return { metaData: parsed(metaDataAction, 'metaData'), protocol: parsed(protocolAction, 'protocol') };
}

// What the operator remembers in the parameters of a table, view or database. Later releases must read all of it.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { canonicalJson } from '../../api/digest.ts';
import { FORMAT_NAMES } from '../../api/format-options.ts';
import { PARAMETER_PREFIX } from '../../api/names.ts';
import { Problem } from '../../api/problem.ts';
import type { FindingCode } from '../../findings/catalogue.ts';
import type { Finding } from '../../findings/finding.ts';

export const OWNER_PARAMETER = `${PARAMETER_PREFIX}owner`;
export const STATE_PARAMETER = `${PARAMETER_PREFIX}state`;
export const STATE_VERSION = 1;

const COMPRESSED = 'deflate:';
const COMPRESS_ABOVE = 8192;
const MAX_INFLATED = 32 * 1024 * 1024;

const names = z.array(z.string());
const parameters = z.record(z.string(), z.string());
const storedFindings = z.array(
  z.object({
    code: z.string() as z.ZodType<FindingCode>,
    message: z.string(),
    object: z.string().optional(),
    column: z.string().optional(),
    effect: z.enum(['QueryFails', 'WrongRows', 'MissingRows', 'None']).optional(),
    pins: z.array(z.object({ name: z.string(), type: z.string() })).optional(),
    files: z.number().optional(),
    rows: z.number().optional(),
    since: z.number().min(0).max(1e14).optional(),
  }),
);

/** What the spec put on a table or database, so that it can be taken off again. */
export const stated = z.object({
  version: z.literal(STATE_VERSION),
  parameterKeys: names.optional(),
  described: z.boolean().optional(),
});

const databaseState = stated.extend({ located: z.boolean().optional() });

const tableState = stated.extend({
  format: z.enum(FORMAT_NAMES),
  /** Fingerprint of the format and options under which `storage` was found. */
  dialect: z.string(),
  /** Fingerprint of the whole part of the spec that decides what files show. */
  inference: z.string(),
  /** The columns that data has shown, as [name, type]. Parts without a type yet are marked. */
  columns: z.array(z.tuple([z.string(), z.string()])),
  /** The columns of whose values more is known than `columns` can say to an older release. */
  evidence: z.array(z.tuple([z.string(), z.string()])).optional(),
  storage: z.object({
    inputFormat: z.string().optional(),
    outputFormat: z.string().optional(),
    serde: z.string().optional(),
    serdeParameters: parameters,
    parameters,
  }),
  adopted: z.boolean().optional(),
  serdeKeys: names.optional(),
  /** SerDe parameters that were once set here, and that partitions may still carry. */
  retiredSerdeKeys: names.optional(),
  /** Likewise for the parameters that say how files are read. */
  retiredParameterKeys: names.optional(),
  /** Whether a folder has been found registered under other values than its name gives. */
  aliased: z.boolean().optional(),
  commented: names.optional(),
  indexes: names.optional(),
  location: z.string(),
  /** For an unpartitioned table under `{:latest}`, the folder that it points at. */
  delivery: z.string().optional(),
  /** Where the table lay before: partitions there move with it. */
  formerLocations: names.optional(),
  /** For an unpartitioned table, what a partition keeps in its own parameters. */
  seen: z.string().optional(),
  warnings: storedFindings.optional(),
  read: z.string().optional(),
  held: z.string().optional(),
  /** The spec's `readBudget` in the last pass that used it to the end. A larger one reads what was left. */
  readBudget: z.union([z.string(), z.number()]).optional(),
  /** For each rejected folder: a hash of its location, one of its listing, and the files to blame. */
  rejected: z.array(z.tuple([z.string(), z.string(), z.array(z.number())])).optional(),
  /** For rejected folders, by the same hash: what a partition keeps in `read` and `held`. */
  rejectedEvidence: z.array(z.tuple([z.string(), z.string(), z.string()])).optional(),
  /** Warnings about a past change of schema, which no later sample would show again. */
  aftermath: storedFindings.optional(),
  /** The typed views that may exist for it, so that one can be deleted when the spec no longer names it. */
  views: names.optional(),
});

const viewState = z.object({
  version: z.literal(STATE_VERSION),
  /** Fingerprint of the table's location, and of the part of the spec under which `fits` was found. */
  basis: z.string(),
  /** The spellings that fit each column in all folders, as printColumnFits gives them. */
  fits: z.string(),
  /** The columns to which the view gives a type, as [name, code of the spelling]. */
  typed: z.array(z.tuple([z.string(), z.string()])).optional(),
  /** The columns that have lost a type, each with its former spelling and a place that does not fit it. */
  lost: z.array(z.object({ column: z.string(), spelling: z.string(), object: z.string() })).optional(),
});

export type ViewState = z.infer<typeof viewState>;
export type DatabaseState = z.infer<typeof databaseState>;
export type TableState = z.infer<typeof tableState>;

export function encodeState(state: DatabaseState | TableState | ViewState): string {
  const isSet = (value: unknown): boolean => value !== false && !(Array.isArray(value) && value.length === 0);
  const json = canonicalJson(
    Object.fromEntries(Object.entries(state).filter(([key, value]) => key === 'columns' || isSet(value))),
  );
  return json.length > COMPRESS_ABOVE ? COMPRESSED + deflateRawSync(json).toString('base64') : json;
}

/** Undefined for text that someone has mangled: the data is then read again. */
export function decodeJson(text = ''): unknown {
  try {
    if (!text.startsWith(COMPRESSED)) return JSON.parse(text);
    const bytes = Buffer.from(text.slice(COMPRESSED.length), 'base64');
    return JSON.parse(inflateRawSync(bytes, { maxOutputLength: MAX_INFLATED }).toString());
  } catch {
    return undefined;
  }
}

/** Undefined for text that someone has mangled. */
export const decodeWarnings = (text = '[]'): Finding[] | undefined =>
  storedFindings.safeParse(decodeJson(text)).data;

export function decodeState<T>(
  schema: z.ZodType<T>,
  entry?: { Parameters?: Record<string, string> },
): T | undefined {
  const stored = decodeJson(entry?.Parameters?.[STATE_PARAMETER]);
  const version = z.object({ version: z.number() }).safeParse(stored).data?.version ?? 0;
  if (version > STATE_VERSION) {
    throw new Problem(
      'UnsupportedTable',
      `${STATE_PARAMETER} was written by a newer release. Upgrade glue-catalog.`,
    );
  }
  return schema.safeParse(stored).data;
}

type Decode<T> = (entry?: { Parameters?: Record<string, string> }) => T | undefined;
export const tableStateOf: Decode<TableState> = (table) => decodeState(tableState, table);
export const viewStateOf: Decode<ViewState> = (view) => decodeState(viewState, view);
export const databaseStateOf: Decode<DatabaseState> = (database) => decodeState(databaseState, database);

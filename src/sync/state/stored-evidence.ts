// How a folder's evidence is stored. `read` lists its files: `SEEN UNREAD FILES,BYTES,ROWS JSON`. `held` says what they held.
// A pass over unchanged data needs only the first words of each.
import { z } from 'zod';
import { type Basis, type FolderEvidence, type KnownFile, serves } from '../../evidence/folder-evidence.ts';
import { checksIn, decodeOutcomes, encodeOutcomes } from '../../evidence/outcome-codec.ts';
import type { FolderReading } from '../../evidence/readings.ts';
import { printWithEvidence } from '../../schema/print.ts';
import { parseColumnFits, printColumnFits } from '../../schema/spellings/index.ts';
import type { Field } from '../../schema/types.ts';
import { type Descriptor, storedField } from './descriptor.ts';
import { decodeJson } from './entry-state.ts';

type Columns = Descriptor['columns'];

export interface StoredEvidence {
  /** The fingerprint of the folder that it is about. */
  seen?: string;
  read?: string;
  held?: string;
}

/** For each outcome, its files: eight characters of id, then the count of records in base 36. */
const fileLists = z.record(z.string(), z.string().regex(/^[\w -]*$/));

const stored = z.object({
  files: fileLists,
  partly: fileLists.optional(),
  summarised: z.boolean().optional(),
  others: z.tuple([z.number(), z.number(), z.number(), z.number(), z.number()]).optional(),
  spellings: z.string().optional(),
  /** Where the files' columns differ from those of the partition or table. Null is a column that no file has. */
  columns: z.array(z.tuple([z.string(), z.string().nullable()])).optional(),
});

/** An older release may have read the folder since, and it does not update the record. Then this no longer matches. */
const tagOf = (seen: string): string => seen.slice(-6);

function packFile({ id, records }: KnownFile): string {
  const bytes = Buffer.allocUnsafe(6);
  bytes.writeUIntBE(id, 0, 6);
  return bytes.toString('base64url') + (records?.toString(36) ?? '');
}

function unpackFile(text: string, outcome: string): KnownFile {
  const id = Buffer.from(text.slice(0, 8).padEnd(8, 'A'), 'base64url').readUIntBE(0, 6);
  return { id, outcome, records: text.length > 8 ? parseInt(text.slice(8), 36) : undefined };
}

const columnChanges = new WeakMap<readonly Field[], { base: Columns; changes: [string, string | null][] }>();

/** Thousands of folders have the very same columns, so the last answer is kept. */
function changesFrom(base: Columns, columns: readonly Field[]): [string, string | null][] {
  const known = columnChanges.get(columns);
  if (known?.base === base) return known.changes;
  const before = new Map(base.map(([name, type]) => [name.toLowerCase(), type]));
  const after = new Map(columns.map(({ name, type }) => [name, printWithEvidence(type)]));
  const changes = [...new Set([...before.keys(), ...after.keys()])]
    .filter((name) => before.get(name) !== after.get(name))
    .map((name): [string, string | null] => [name, after.get(name) ?? null]);
  columnChanges.set(columns, { base, changes });
  return changes;
}

function packFiles(files: readonly KnownFile[]): Record<string, string> {
  const byOutcome = new Map<string, string>();
  for (const file of files.toSorted((a, b) => a.id - b.id)) {
    byOutcome.set(file.outcome, `${byOutcome.get(file.outcome)?.concat(' ') ?? ''}${packFile(file)}`);
  }
  return Object.fromEntries(byOutcome);
}

const unpackFiles = (lists: Record<string, string> = {}): KnownFile[] =>
  Object.entries(lists).flatMap(([outcome, packed]) =>
    packed.split(' ').map((file) => unpackFile(file, outcome)),
  );

/** `columns` are those of the folder's files, and `base` those of the entry that stores the evidence. */
export function encodeEvidence(
  { folder, evidence, counted }: FolderReading,
  seen: string,
  basis: Basis,
  columns: readonly Field[] = [],
  base: Columns = [],
): Required<StoredEvidence> {
  const { files, partly, others, unread, spellings, isSummarised } = evidence;
  const changes = changesFrom(base, columns);
  const json = JSON.stringify({
    files: packFiles(files),
    partly: partly.length > 0 ? packFiles(partly) : undefined,
    summarised: isSummarised || undefined,
    others: others && [others.until, others.count, others.idSum, others.checked, others.records],
    spellings: spellings && printColumnFits(spellings),
    columns: changes.length > 0 ? changes : undefined,
  });
  const size = [folder.files, folder.bytes, counted.isExact ? counted.records : ''].join();
  return { seen, read: `${tagOf(seen)} ${unread} ${size} ${json}`, held: encodeOutcomes(evidence, basis) };
}

const HEAD = /^(\S+) (\d+) (?:(\d+),(\d+),(\d*) )?\{"files":\{/;

/** How many of a folder's files are unread, and its size. Undefined unless there is sound evidence of what was `seen`. */
export function headOf({
  seen,
  read = '',
  held,
}: StoredEvidence): { unread: number; files?: number; bytes?: number; rows?: number } | undefined {
  const [, tag, unread, files, bytes, rows] = HEAD.exec(read) ?? [];
  if (seen === undefined || tag !== tagOf(seen) || !read.endsWith('}') || checksIn(held) === undefined) {
    return undefined;
  }
  const count = (text?: string): number | undefined => (text ? Number(text) : undefined);
  return { unread: Number(unread), files: count(files), bytes: count(bytes), rows: count(rows) };
}

const jsonIn = (read = ''): z.infer<typeof stored> | undefined =>
  stored.safeParse(decodeJson(read.slice(read.indexOf('{')))).data;

/** The columns of a folder's files. Undefined likewise. */
export function columnsIn(text: StoredEvidence, base: Columns): Field[] | undefined {
  const data = headOf(text) && jsonIn(text.read);
  if (!data) return undefined;
  const types = new Map([
    ...base.map(([name, type]) => [name.toLowerCase(), type] as const),
    ...(data.columns ?? []),
  ]);
  return [...types].flatMap(([name, type]) => (type === null ? [] : storedField([name, type])));
}

/** Undefined likewise: the files are then read again. It has outcomes only if they serve this basis. */
export function decodeEvidence(text: StoredEvidence, basis?: Basis): FolderEvidence | undefined {
  const head = headOf(text);
  const data = head && jsonIn(text.read);
  if (!head || !data) return undefined;
  const held = decodeOutcomes(text.held);
  const outcomes = held && basis && serves(held.basis, basis) ? held.outcomes() : undefined;
  const [until, count, idSum, checked, records] = data.others ?? [0, 0, 0, 0, 0];
  return {
    files: unpackFiles(data.files),
    partly: unpackFiles(data.partly),
    others: data.others && { until, count, idSum, checked, records },
    outcomes: outcomes ?? new Map(),
    // An earlier release writes no size, and leaves `held` as it was.
    isSummarised: !outcomes || head.files === undefined || !!data.summarised,
    unread: head.unread,
    ...(data.spellings && { spellings: parseColumnFits(data.spellings) }),
  };
}

/** Whether all that is known of a folder was found by this version of the checks, or a later one. */
export const wasCheckedBy = (version: number, text: StoredEvidence): boolean =>
  headOf(text)?.files !== undefined && checksIn(text.held)! >= version;

/** The same `read` for an entry whose columns change from `from` to `to`, although its files do not. */
export function rebased(text: StoredEvidence, from: Columns, to: Columns): string | undefined {
  const columns = columnsIn(text, from);
  if (!columns) return undefined;
  const start = text.read!.indexOf('{');
  const changes = changesFrom(to, columns);
  const json = {
    ...(decodeJson(text.read!.slice(start)) as object),
    columns: changes.length > 0 ? changes : undefined,
  };
  return text.read!.slice(0, start) + JSON.stringify(json);
}

/** A record's spellings, as printColumnFits gave them. This spares decoding the records of a million partitions. */
export const spellingsIn = (text = ''): string => /"spellings":"([^"]*)"/.exec(text)?.[1] ?? '';

/** Text that is equal for records whose files lack values in the same columns, and empty if they lack none. */
export function columnsWithoutValues(text = ''): string {
  const start = text.indexOf('"columns":');
  return start >= 0 && /void|nulls<|rowless</.test(text.slice(start)) ? text.slice(start) : '';
}

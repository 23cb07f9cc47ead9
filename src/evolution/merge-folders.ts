import { sameData } from '../api/digest.ts';
import type { Finding } from '../findings/finding.ts';
import type { Shape } from '../formats/format.ts';
import {
  distinctWarnings,
  findingAt,
  skippedFileWarnings,
  withExtentsJoined,
} from '../reading/folder-warnings.ts';
import type { FileShape } from '../evidence/folder-evidence.ts';
import type { FileReading, FolderReading } from '../evidence/readings.ts';
import { joinColumnFits } from '../schema/spellings/index.ts';
import type { Field } from '../schema/types.ts';
import {
  type FileMerge,
  isWeak,
  mergeFileSchemas,
  type MergePolicy,
  rulesOf,
  type TableSchema,
} from './merge-files.ts';
import { hasNulls, partitionColumns, unreadableNulls, withoutCasts } from './nulls.ts';
import { isCuredByPin, withPinnedTypes } from './pins.ts';

/** What became of one folder. It is rejected if any of its files was refused. */
export interface FolderResult {
  reading: FolderReading;
  /** The columns that its files hold, under the table's names. */
  folderColumns: readonly Field[];
  /** In the size in which they are stored with the folder, so that a pass over unchanged data repeats them. */
  warnings: Finding[];
  refusals: Finding[];
  /** See `FileMerge.explained`. */
  explained: readonly number[];
}

export interface FolderMerge {
  known: TableSchema;
  results: FolderResult[];
  /** See `FileMerge.startedOver`. */
  startedOver?: boolean;
}

export const shapesOf = ({ files }: FolderReading): (FileShape | undefined)[] =>
  files.map(({ shape }) => shape);

/** If a first row was only guessed to be a header, the names that do not match may be data, and must not be shown. */
function withoutCells(refusal: Finding, { findings }: FileReading): Finding {
  if (refusal.code !== 'ColumnsShifted' || !findings.some(({ code }) => code === 'HeaderGuessed')) {
    return refusal;
  }
  const message =
    "The file's first row differs from the table's column names. If it is data, set formatOptions.withHeader to false.";
  return { ...refusal, message };
}

export function folderResult(
  reading: FolderReading,
  { folderColumns = [], findings = [], refusals = [], explained = [] }: Partial<FileMerge> = {},
  pins: readonly Field[] = [],
): FolderResult {
  const { files, folder, earlier } = reading;
  const found = files.flatMap(({ findings }, index) =>
    findings
      .filter((finding) => !isCuredByPin(finding, pins))
      .filter(({ code }) => code !== 'HeaderGuessed' || !explained.includes(index))
      .map((finding): [number, Finding] => [index, finding]),
  );
  const refused = [
    ...files.flatMap(({ refusal }, index): [number, Finding][] => (refusal ? [[index, refusal]] : [])),
    ...refusals.map(([index, refusal]): [number, Finding] => [index, withoutCells(refusal, files[index]!)]),
  ];
  const locate = ([index, finding]: [number, Finding]): Finding => findingAt(files[index]!, finding);
  return {
    reading,
    folderColumns,
    explained,
    warnings: distinctWarnings(
      withExtentsJoined([
        ...skippedFileWarnings(folder),
        ...(earlier?.warnings ?? []),
        ...[...found, ...findings].map(locate),
      ]),
    ),
    refusals: withExtentsJoined(
      refused.flatMap(([index, refusal]) => [
        findingAt(files[index]!, refusal),
        ...(files[index]!.alike?.next ?? []).map((object) => ({ ...refusal, object, files: 0 })),
      ]),
    ),
  };
}

/** Counts the records of each file, and their spellings, as the table reads it, where that is not what the file alone suggested. */
export function withRecordsCorrected(result: FolderResult): FolderResult {
  if (result.explained.length === 0) return result;
  const { files, evidence, counted } = result.reading;
  const explained = result.explained.map((index) => files[index]!);
  const extra = ({ shape, records = 0, alike }: FileReading): number =>
    Math.max(-records, shape?.alternative?.extraRecords ?? 0) * (alike?.files ?? 1);
  const records = explained.reduce((total, file) => total + extra(file), counted.records);
  const further = explained.flatMap(({ shape }) => shape?.alternative?.spellings ?? []);
  const spellings =
    further.length > 0 ? joinColumnFits([...(evidence.spellings ?? []), ...further]) : evidence.spellings;
  const reading = {
    ...result.reading,
    evidence: { ...evidence, spellings },
    counted: { ...counted, records },
  };
  return { ...result, reading };
}

const isOnlyFolder = ({ keys }: MergePolicy): boolean => keys.length === 0;

/** Engines cast Parquet and ORC from a partition's type to the table's, so without partitions the files must agree. */
function mayWiden(reading: FolderReading, policy: MergePolicy): boolean {
  const files = shapesOf(reading);
  const storage = files.find((file) => file)?.storage;
  const { format } = policy;
  if (
    !isOnlyFolder(policy) ||
    !storage ||
    format.rules(storage).values === 'text' ||
    format.partitionsMirrorTable
  ) {
    return true;
  }
  const start = { columns: withPinnedTypes(reading.earlier?.columns ?? [], policy.pins) };
  return mergeFileSchemas(start, files, { ...policy, mode: 'merge' }, { widen: false }).refusals.length === 0;
}

/** Refuses the files whose columns without values an engine cannot read under the table's final types. */
function withNullsChecked(
  result: FolderResult,
  { columns, storage }: TableSchema,
  policy: MergePolicy,
): FolderResult {
  const rules = storage && rulesOf(storage, policy);
  if (!rules?.conversions?.opens || result.refusals.length > 0) return result;
  const { folder, files, earlier } = result.reading;
  const parts = [
    ...files.map(({ url, shape }) => ({ object: url, own: shape?.columns ?? [] })),
    { object: folder.location, own: earlier?.columns ?? [] },
  ].filter(({ own }) => hasNulls(own));
  if (parts.length === 0) return result;
  const declared = isOnlyFolder(policy) ? columns : partitionColumns(columns, result.folderColumns, rules);
  const refusals = parts.flatMap(({ object, own }) => {
    const finding =
      unreadableNulls(own, columns, rules) ?? unreadableNulls(own, declared, withoutCasts(rules));
    return finding ? [{ ...finding, object }] : [];
  });
  return { ...result, refusals };
}

function mergeInOrder(
  start: TableSchema,
  readings: readonly FolderReading[],
  policy: MergePolicy,
): FolderMerge {
  let known = start;
  let startedOver = false;
  // Nearly every folder repeats the shapes of the one before, and meets the same table.
  const numbers = new Map<Shape | undefined, number>();
  const numberOf = (shape?: Shape): number => numbers.get(shape) ?? numbers.set(shape, numbers.size).size - 1;
  const merges = new Map<string, FileMerge>();
  const saysLittle = (reading: FolderReading): boolean =>
    shapesOf(reading).every((file) => !file || isWeak(file));
  const results = new Map<FolderReading, FolderResult>();

  for (const reading of [...readings.filter((each) => !saysLittle(each)), ...readings.filter(saysLittle)]) {
    const files = shapesOf(reading);
    const earlier = reading.earlier?.columns;
    const key = files.map(numberOf).join() + (earlier ? JSON.stringify(earlier) : '');
    let merge = merges.get(key);
    if (!merge) {
      merge = mergeFileSchemas(known, files, policy, { widen: mayWiden(reading, policy), earlier });
      if (sameData(merge.known, known)) merge.known = known;
      merges.set(key, merge);
    }
    const result = folderResult(reading, merge, policy.pins);
    // An unpartitioned table has no other folder to get its first shape from.
    const takesGoodFiles = isOnlyFolder(policy) && (!start.storage || !policy.published);
    if (merge.known !== known && (result.refusals.length === 0 || takesGoodFiles)) {
      known = merge.known;
      startedOver ||= merge.startedOver === true;
      merges.clear();
    }
    results.set(reading, result);
  }
  return {
    known,
    startedOver,
    results: readings.map((reading) => withNullsChecked(results.get(reading)!, known, policy)),
  };
}

/** The shapes of the files that were read, and then refused. */
function refusedShapes({ results }: FolderMerge): FileShape[] {
  return results.flatMap(({ reading, refusals }) => {
    const blamed = new Set(refusals.map(({ object }) => object));
    return reading.files.flatMap(({ url, shape }) => (shape && blamed.has(url) ? [shape] : []));
  });
}

/**
 * Takes folders into a table. A rejected folder leaves the table as it was. If the first file of a new table gets
 * more files refused than agree with it, the table starts from those instead, so that the odd one is blamed.
 */
export function mergeFolders(
  start: TableSchema,
  readings: readonly FolderReading[],
  policy: MergePolicy,
): FolderMerge {
  const first = mergeInOrder(start, readings, policy);
  if (policy.published || start.columns.length > 0) return first;
  const refused = refusedShapes(first);
  const counts = new Map<FileShape, number>();
  for (const shape of refused) if (!isWeak(shape)) counts.set(shape, (counts.get(shape) ?? 0) + 1);
  const [commonest] = [...counts].sort(([, a], [, b]) => b - a)[0] ?? [];
  if (!commonest || refused.length < 2) return first;
  const second = mergeInOrder(mergeFileSchemas(start, [commonest], policy).known, readings, policy);
  const stillRefused = refusedShapes(second);
  const takesSeed =
    !stillRefused.includes(commonest) &&
    second.results.some(
      ({ reading, refusals }) =>
        (refusals.length === 0 || isOnlyFolder(policy)) && shapesOf(reading).includes(commonest),
    );
  return takesSeed && stillRefused.length < refused.length ? second : first;
}

/** Judges a new table's folders as a later pass would under `updateBehavior: LOG`, so that a restart changes nothing. */
export function judgeAsPublished(shape: Shape, results: FolderResult[], policy: MergePolicy): FolderResult[] {
  if (isOnlyFolder(policy)) return results;
  const readings = results.map(({ reading }) => reading);
  return mergeFolders(shape, readings, { ...policy, published: true, mode: 'hold' }).results;
}

// Joins what a pass has read in a folder with what was known of its other files.
import { digest } from '../api/digest.ts';
import { dataFiles, fileId, type Folder } from '../listing/folder.ts';
import { parseLocation } from '../partitions/location.ts';
import { compareKeys } from '../partitions/order.ts';
import { joinColumnFits } from '../schema/spellings/index.ts';
import {
  type FileShape,
  isPassing,
  type KnownFile,
  type OtherFiles,
  type Outcome,
} from './folder-evidence.ts';
import type { KeptFile, NewFiles } from './new-files.ts';
import type { FileReading, FolderReading } from './readings.ts';

/** Keeps a folder's evidence well within the size of a Glue parameter. */
const MAX_LISTED_FILES = 5000;

/** As many as a status lists. */
const MAX_NAMED = 20;

type Listed = KnownFile & { object: { size: number; modified: number } };

const shapeDigests = new WeakMap<FileShape, string>();

/** That of a checked file is as earlier releases gave it, so that one file can show what their others held. */
function keyOf({ shape, findings, refusal, checked, toEnd }: Outcome): string {
  const ofShape = shape ? (shapeDigests.get(shape) ?? digest(JSON.stringify(shape))) : '';
  if (shape) shapeDigests.set(shape, ofShape);
  if (!checked) return digest(ofShape + JSON.stringify([findings, refusal, !!refusal && toEnd])).slice(0, 6);
  return (findings.length > 0 ? digest(ofShape + JSON.stringify(findings)) : ofShape).slice(0, 6);
}

const sum = <T>(items: readonly T[], value: (item: T) => number | undefined): number =>
  items.reduce((total, item) => total + (value(item) ?? 0), 0);

/** One reading for each outcome among the known files, and one for the newest file. */
function replayed(
  folder: Folder,
  known: readonly KeptFile[],
  outcomes: ReadonlyMap<string, Outcome>,
): FileReading[] {
  const bucketUrl = `s3://${parseLocation(folder.location).bucket}/`;
  const groups = new Map<string, KeptFile[]>();
  for (const file of known.filter(({ outcome }) => outcomes.has(outcome))) {
    const group = file.object.key === folder.newest?.key ? '' : file.outcome;
    if (!groups.get(group)?.push(file)) groups.set(group, [file]);
  }
  return [...groups.values()].map((files) => {
    files.sort((a, b) => compareKeys(a.object.key, b.object.key));
    const { id, outcome, records, object } = files[0]!;
    const [url, ...next] = files.slice(0, MAX_NAMED).map((file) => bucketUrl + file.object.key);
    const alike = {
      next,
      files: files.length,
      rows: files.every((file) => file.records !== undefined)
        ? sum(files, (file) => file.records)
        : undefined,
      since: files.reduce((oldest, file) => Math.min(oldest, file.object.modified), Infinity),
    };
    return {
      ...outcomes.get(outcome)!,
      url: url!,
      id,
      size: object.size,
      modified: object.modified,
      records,
      alike,
    };
  });
}

/** Newest first, but where they are too many, each outcome keeps one file in the list. */
function split(files: Listed[]): [listed: Listed[], summed: Listed[]] {
  files.sort((a, b) => b.object.modified - a.object.modified || a.id - b.id);
  if (files.length <= MAX_LISTED_FILES) return [files, []];
  const examples = new Map(files.toReversed().map((file) => [file.outcome, file]));
  const listed = new Set([...new Set([...examples.values(), ...files])].slice(0, MAX_LISTED_FILES));
  return [[...listed], files.filter((file) => !listed.has(file))];
}

const stored = ({ id, outcome, records }: KnownFile): KnownFile => ({ id, outcome, records });

/** The reading of a folder, once these of its files have been opened. They are in key order. */
export function folderReading(found: NewFiles, opened: FileReading[]): FolderReading {
  const { folder, summary, others } = found;
  const outcomes = new Map(found.outcomes);
  const read = opened
    .filter(({ refusal }) => !isPassing(refusal))
    .map((file) => {
      const { id, records, shape, findings, refusal, checked, checks } = file;
      const outcome = keyOf(file);
      outcomes.set(outcome, { shape, findings, refusal, checked, toEnd: !!refusal && file.toEnd, checks });
      return { id, outcome, records, object: file };
    });
  const ids = new Set(opened.map(({ id }) => id));
  const earlier =
    opened.length < folder.readable || opened.some(({ checked }) => !checked) ? found.earlier : undefined;
  // Without a summary, a file of an unknown outcome counts as checked only if one like it was read again.
  const kept = found.kept.filter(({ id, outcome }) => !ids.has(id) && (earlier ?? outcomes.has(outcome)));
  const keptPartly = found.partly.filter(({ id }) => !ids.has(id));
  const checked: Listed[] = [...kept, ...read.filter(({ object }) => object.checked)];
  const partly: Listed[] = [...keptPartly, ...read.filter(({ object }) => !object.checked)];
  const [listed, summed] = split(checked);

  const hasUnread =
    checked.length - kept.length < summary.readable || kept.length < found.kept.length || partly.length > 0;
  const rest: OtherFiles = {
    until: Math.max(
      others?.until ?? 0,
      summed[0]?.object.modified ?? 0,
      hasUnread ? folder.newest!.modified : 0,
    ),
    count: folder.readable - listed.length,
    idSum: listed.reduce((total, { id }) => (total - (id | 0)) | 0, folder.idSum),
    checked: (others?.checked ?? 0) + summed.length,
    records: (others?.records ?? 0) + sum(summed, ({ records }) => records),
  };
  const unread = dataFiles(folder) - listed.length - rest.checked;
  const known = replayed(folder, [...kept, ...keptPartly], outcomes);
  const files = known.length > 0 ? [...opened, ...known].sort((a, b) => compareKeys(a.url, b.url)) : opened;
  const shapes = [earlier, ...new Set(files.map(({ shape }) => shape))];
  const spellings = joinColumnFits(shapes.flatMap((shape) => shape?.spellings ?? []));
  const [listedPartly] = split(partly);
  const used = new Set([...listed, ...listedPartly].map(({ outcome }) => outcome));
  const evidence = {
    files: listed.map(stored),
    partly: listedPartly.map(stored),
    others: rest.count > 0 ? rest : undefined,
    outcomes: new Map([...outcomes].filter(([key]) => used.has(key))),
    isSummarised: earlier !== undefined,
    unread,
    ...(spellings.length > 0 && { spellings }),
  };

  const withRecords = [...checked, ...partly].filter(({ records }) => records !== undefined);
  const isExact = unread === 0 && withRecords.length === checked.length;
  const counted = {
    bytes: isExact ? folder.bytes : sum(withRecords, ({ object }) => object.size),
    records: sum(withRecords, ({ records }) => records) + (isExact ? (others?.records ?? 0) : 0),
    isExact,
  };
  const newestId = folder.newest && fileId(folder, folder.newest);
  // What is said of a file that has a reading is said again.
  const warnings = earlier?.warnings.filter(({ object }) => !files.some(({ url }) => url === object));
  return {
    folder,
    files,
    newest: files.find(({ id }) => id === newestId),
    evidence,
    counted,
    earlier: earlier && { ...earlier, warnings: warnings! },
  };
}

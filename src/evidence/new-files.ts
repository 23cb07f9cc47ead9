// Which of a folder's files no earlier pass has dealt with.
import type { StoredObject } from '../aws/ports.ts';
import { addFile, byAge, emptyFolder, fileId, filesToSample, type Folder } from '../listing/folder.ts';
import { parseLocation } from '../partitions/location.ts';
import type { FolderEvidence, KnownFile, OtherFiles } from './folder-evidence.ts';
import type { EarlierFindings } from './readings.ts';

/** What is known of a folder before it is read. */
export interface FolderHistory {
  evidence?: FolderEvidence;
  summary?: EarlierFindings;
  /** If it was rejected, and has no evidence of that: the ids of the files to blame, each with whether to read it to the end. */
  blamed?: ReadonlyMap<number, boolean>;
  /** The files that are known to have a fault, and those that were read to the end. No budget may hide that fault. */
  faulty?: { urls: ReadonlySet<string>; checked: ReadonlySet<number> };
  /** Files that were only sampled, or passed over, are to be read now. */
  catchUp?: boolean;
  /** That is the only reason to look at it: its files have not changed. */
  unchanged?: boolean;
  /** The pass needs the shapes of all its files, for which a summary cannot stand. */
  needsAllShapes?: boolean;
}

export type KeptFile = KnownFile & { object: StoredObject };

export interface NewFiles {
  folder: Folder;
  /** The files to read, summed up like a folder. */
  summary: Folder;
  /** The newest of those, newest first. */
  newest: StoredObject[];
  /** Files that must be opened whatever the budget, each with whether to its end. */
  due: Map<StoredObject, boolean>;
  /** Files that were checked before, and those that were sampled or refused, as far as they are still there. */
  kept: KeptFile[];
  partly: KeptFile[];
  outcomes: FolderEvidence['outcomes'];
  /** Set if the evidence's other files are all still there. */
  others?: OtherFiles;
  /** Set if the folder's summary is needed, and still holds. */
  earlier?: EarlierFindings;
}

/** Shows `onFile` every readable file of a folder, and resolves to the folder as it then is. */
export type EachFile = (folder: Folder, onFile: (object: StoredObject) => void) => Promise<Folder>;

/** Some of a folder's files, in a size that does not grow with their number. */
class FileSet {
  readonly summary: Folder;
  private objects: StoredObject[] = [];

  constructor(
    { id, location }: Folder,
    private readonly sampleSize: number,
    private readonly limit: number,
  ) {
    this.summary = emptyFolder(id, location, false);
  }

  add(object: StoredObject): void {
    addFile(this.summary, object, this.sampleSize);
    this.summary.objects = undefined;
    if (this.objects.push(object) > 2 * this.limit) this.objects = this.newest();
  }

  newest(): StoredObject[] {
    return this.objects.sort((a, b) => byAge(b, a)).slice(0, this.limit);
  }
}

/** For a folder with no history, of which only the sample will be opened. It needs no list of the folder's files. */
export function sampleOnly(folder: Folder, sampleSize: number): NewFiles {
  const newest = filesToSample(folder, sampleSize).sort((a, b) => byAge(b, a));
  return { folder, summary: folder, newest, due: new Map(), kept: [], partly: [], outcomes: new Map() };
}

/** Compares a folder's files with its evidence. `limit` is the most files that the pass could read. */
export async function findNewFiles(
  listed: Folder,
  history: FolderHistory,
  eachFile: EachFile,
  { sampleSize, limit }: { sampleSize: number; limit: number },
): Promise<NewFiles> {
  const { evidence, summary, faulty } = history;
  const { files = [], others: recorded, outcomes = new Map<string, never>() } = evidence ?? {};
  const hasOutcome = ({ outcome }: KnownFile): boolean => outcomes.has(outcome);
  const byId = (some: readonly KnownFile[] = []): Map<number, KnownFile> =>
    new Map(some.map((file) => [file.id, file]));
  const [checked, opened] = [byId(files), byId(evidence?.partly.filter(hasOutcome))];
  const [unknown, sinceOthers] = [
    new FileSet(listed, sampleSize, limit),
    new FileSet(listed, sampleSize, limit),
  ];
  const [due, suspects] = [new Map<StoredObject, boolean>(), new Map<StoredObject, boolean>()];
  const partly: KeptFile[] = [];
  let kept: KeptFile[] = [];
  const bucketUrl = `s3://${parseLocation(listed.location).bucket}/`;
  const folder = await eachFile(listed, (object) => {
    const id = fileId(listed, object);
    const known = checked.get(id) ?? opened.get(id);
    if (!known || !hasOutcome(known)) {
      if (history.blamed?.has(id)) due.set(object, history.blamed.get(id)!);
      else if (faulty?.urls.has(bucketUrl + object.key)) suspects.set(object, faulty.checked.has(id));
    }
    if (checked.has(id)) return void kept.push({ ...known!, object });
    if (known) partly.push({ ...known, object });
    unknown.add(object);
    if (recorded && object.modified > recorded.until) sinceOthers.add(object);
  });

  // A file that is written again with the same bytes has a later time, and is still one of the recorded ones.
  const none = new FileSet(listed, sampleSize, limit);
  const added = recorded && [sinceOthers, none].find((since) => holdsOthers(recorded, unknown, since));
  const othersRemain = !recorded || added !== undefined;
  const remaining = new Set(kept.map(({ outcome }) => outcome));
  const keepsOutcomes = files.every(({ outcome }) => remaining.has(outcome));
  const needsSummary =
    !evidence || evidence.isSummarised || ![...files, ...evidence.partly].every(hasOutcome);
  // A summary holds only if the files that are gone took nothing with them.
  const lostNothing = kept.length === files.length || (keepsOutcomes && !summary?.warnings.length);
  const earlier =
    needsSummary && othersRemain && lostNothing && !history.needsAllShapes ? summary : undefined;
  const areAccountedFor = needsSummary
    ? earlier !== undefined
    : othersRemain && (keepsOutcomes || !recorded?.checked);
  const others =
    areAccountedFor && !(history.catchUp && recorded?.checked !== recorded?.count) ? recorded : undefined;
  const fresh = others ? added! : unknown;
  if (!earlier) {
    // One file of each unknown outcome shows again what the others held.
    const vague = kept.filter((file) => !hasOutcome(file)).sort((a, b) => byAge(a.object, b.object));
    const examples = new Map(vague.map((file) => [file.outcome, file]));
    for (const { object } of examples.values()) fresh.add(object);
    kept = kept.filter((file) => examples.get(file.outcome) !== file);
    for (const suspect of suspects) due.set(...suspect);
  }
  return {
    folder,
    summary: fresh.summary,
    newest: fresh.newest(),
    due,
    kept,
    partly,
    outcomes,
    others,
    earlier,
  };
}

/**
 * Whether the unknown files up to `until` are the recorded ones. A single one more, which arrived with an old time,
 * shows in the difference of the sums, and is then added to `since`.
 */
function holdsOthers({ count, idSum }: OtherFiles, unknown: FileSet, since: FileSet): boolean {
  const extra = unknown.summary.readable - since.summary.readable - count;
  const difference = (unknown.summary.idSum - since.summary.idSum - idSum) | 0;
  const late =
    extra === 1 && unknown.newest().find((object) => (fileId(unknown.summary, object) | 0) === difference);
  if (late) since.add(late);
  return late ? true : extra === 0 && difference === 0;
}

import pLimit from 'p-limit';
import { awaitedLater, chunks } from '../aws/parallel.ts';
import type { StoredObject } from '../aws/ports.ts';
import { CODEC_EXTENSION, FIRST_READ_BYTES } from '../formats/format.ts';
import { filesToSample, type Folder, forgetFiles, newestFirst, objectsOf } from '../listing/folder.ts';
import { compareKeys, evenlySpaced } from '../partitions/order.ts';
import { folderReading } from '../evidence/folder-reading.ts';
import { ReadBudget } from '../evidence/budget.ts';
import { withChangeFileFindings } from './change-files.ts';
import type { Charge, FileReader } from './file-reader.ts';
import {
  type EachFile,
  findNewFiles,
  type FolderHistory,
  type NewFiles,
  sampleOnly,
} from '../evidence/new-files.ts';
import type { FileReading, FolderReading } from '../evidence/readings.ts';

export interface FolderReaderSettings {
  files: FileReader;
  sampleSize: number;
  /** In bytes. */
  budget: number;
  /** Lists a folder again, and shows `onFile` each readable file. */
  list: (folder: Folder, onFile?: (object: StoredObject) => void) => Promise<Folder>;
}

/** The least that a file costs, so that the budget also bounds the number of requests. */
const MIN_FILE_COST = 256 * 1024;
const RELISTINGS = 2;
const MAX_EARLY_FOLDERS = 400;
const FOLDERS_AT_ONCE = 32;
const FORMAT_EXAMPLES = 3;
const FREE: Charge = () => {};

/** A folder on its way to being read. */
interface FolderTask {
  folder: Folder;
  history: FolderHistory;
  found?: NewFiles;
  /** Reads that have begun, by key and ETag. One resolves to undefined if the file outgrew the budget. */
  reads: Map<string, Promise<FileReading | undefined>>;
}

const isOnlySampled = (file?: FileReading): boolean => file !== undefined && !file.toEnd && !file.checked;
const keyOf = ({ id, location }: Folder): string => location + id;
const versionOf = ({ key, etag }: StoredObject): string => `${key} ${etag}`;

/** Whether a sample's one request already holds all of the file, and little comes of inflating it. */
const isSmall = ({ key, size }: StoredObject): boolean =>
  size <= (CODEC_EXTENSION.test(key) ? 1024 : FIRST_READ_BYTES);

/** Decides which files of a pass's folders are read to their ends, which are sampled and which are left, and reads them. */
export class FolderReader {
  readonly files: FileReader;
  private readonly budget: ReadBudget;
  private readonly listings = pLimit(FOLDERS_AT_ONCE);
  private readonly tasks = new Map<string, FolderTask>();
  private historyOf: (folder: Folder) => FolderHistory = () => ({});

  constructor(private readonly settings: FolderReaderSettings) {
    this.files = settings.files;
    this.budget = new ReadBudget(settings.budget);
  }

  /** Starts on the small samples of a folder while the listing still runs, if `isNew` says that they will be needed. */
  startEarly(folder: Folder, isNew: () => boolean): void {
    if (this.tasks.size >= MAX_EARLY_FOLDERS || this.tasks.has(keyOf(folder)) || !isNew()) return;
    const task: FolderTask = { folder, history: {}, reads: new Map() };
    this.tasks.set(keyOf(folder), task);
    for (const object of filesToSample(folder, this.settings.sampleSize).filter(isSmall)) {
      task.reads.set(versionOf(object), awaitedLater(this.sample(folder, object)));
    }
  }

  /**
   * Shares out the budget, first among the changed folders and newest first, and starts those reads. Resolves to the
   * folders that are worth `read`: all but the unchanged ones for which nothing was left.
   */
  async shareBudget(
    folders: readonly Folder[],
    historyOf: (folder: Folder) => FolderHistory,
    unchanged: ReadonlySet<Folder>,
  ): Promise<Folder[]> {
    this.historyOf = historyOf;
    const order = folders
      .filter(({ readable }) => readable > 0)
      .sort((a, b) => Number(unchanged.has(a)) - Number(unchanged.has(b)) || newestFirst(a, b));
    // Small files cost the same in every format, so their format need not be known yet.
    const large = order.filter(({ bytes, files }) => bytes > files * FIRST_READ_BYTES);
    await this.files.checkForText(evenlySpaced(large, FORMAT_EXAMPLES));
    // With no limit there is nothing to share, and each folder is read when its turn comes.
    if (this.budget.left === Infinity) return [...folders];

    for (const batch of chunks(order, FOLDERS_AT_ONCE)) {
      if (this.budget.left < MIN_FILE_COST) break;
      const tasks = batch
        .filter((folder) => this.mayUseBudget(folder, unchanged.has(folder)))
        .map((folder) => this.taskFor(folder))
        .filter(({ history }) => !history.blamed);
      await Promise.all(tasks.map((task) => this.find(task, true)));
      for (const task of tasks) this.startWholeReads(task);
    }
    return folders.filter((folder) => !unchanged.has(folder) || this.tasks.get(keyOf(folder))?.reads.size);
  }

  /** Reads a folder's new files. Of a rejected folder without evidence, it reads only the sample and the files to blame. */
  async read(folder: Folder): Promise<FolderReading> {
    const task = this.taskFor(folder);
    return this.readTask(task, this.budget.left === Infinity && !task.history.blamed);
  }

  /** Reads the files that a provisional reading left out. */
  async readRest({ folder }: FolderReading): Promise<FolderReading> {
    const task = this.taskFor(folder);
    for (const [version, read] of task.reads) if (isOnlySampled(await read)) task.reads.delete(version);
    task.history = { ...task.history, blamed: undefined };
    task.found = undefined;
    return this.readTask(task, true);
  }

  /** Reads files again that were read before the table's format was known, and as another format. */
  async inTableFormat(reading: FolderReading): Promise<FolderReading> {
    const fits = ({ format, alike }: FileReading): boolean =>
      alike !== undefined || format === this.files.format;
    if (reading.files.every(fits)) return reading;
    const task = this.taskFor(reading.folder);
    for (const object of [...task.found!.newest, ...this.sampleOf(task), ...task.found!.due.keys()]) {
      const file = await task.reads.get(versionOf(object));
      if (!file || fits(file)) continue;
      task.reads.set(
        versionOf(object),
        awaitedLater(this.files.read(task.folder, object, file.toEnd ? FREE : undefined)),
      );
    }
    return this.readTask(task, false);
  }

  /** Frees the memory of a folder that the pass is done with. */
  forget(folder: Folder): void {
    const task = this.tasks.get(keyOf(folder));
    this.tasks.delete(keyOf(folder));
    forgetFiles(task?.folder ?? folder);
  }

  private taskFor(folder: Folder): FolderTask {
    let task = this.tasks.get(keyOf(folder));
    // An early start knows only reads: the listing may have added to the folder since.
    if (!task?.found) {
      task = { folder, history: this.historyOf(folder), reads: task?.reads ?? new Map<string, never>() };
      this.tasks.set(keyOf(folder), task);
    }
    return task;
  }

  private costOf(size: number): number {
    return Math.max(MIN_FILE_COST, this.files.expectsText ? size : 0);
  }

  private mayUseBudget(folder: Folder, isUnchanged: boolean): boolean {
    const { sampleSize } = this.settings;
    if (this.costOf(folder.smallest) > this.budget.left) return false;
    return (
      isUnchanged ||
      folder.readable > sampleSize ||
      (this.files.expectsText && !filesToSample(folder, sampleSize).every(isSmall))
    );
  }

  private async find(task: FolderTask, beyondSample: boolean): Promise<NewFiles> {
    const { sampleSize, list } = this.settings;
    const { folder, history } = task;
    if (!history.evidence && !history.blamed && !history.summary && !history.faulty && !beyondSample) {
      return (task.found = sampleOnly(folder, sampleSize));
    }
    const eachFile: EachFile = async (_, onFile) => {
      const objects = objectsOf(folder);
      objects?.forEach(onFile);
      return objects ? folder : this.listings(() => list(folder, onFile));
    };
    const limit = Math.max(sampleSize, Math.ceil(this.settings.budget / MIN_FILE_COST)) + sampleSize;
    return (task.found = await findNewFiles(folder, history, eachFile, { sampleSize, limit }));
  }

  private sampleOf({ found, history }: FolderTask): StoredObject[] {
    if (history.unchanged && !history.blamed) return [];
    const known = new Set(found!.partly.map(({ object }) => object.key));
    return filesToSample(found!.summary, this.settings.sampleSize).filter(({ key }) => !known.has(key));
  }

  /** A sample costs nothing from the budget, and for small files and footers it is the whole read. */
  private sample(folder: Folder, object: StoredObject): Promise<FileReading> {
    return this.files.read(folder, object, this.settings.budget > 0 && isSmall(object) ? FREE : undefined);
  }

  private startWholeReads(task: FolderTask): void {
    const { folder, newest, partly, outcomes, due } = task.found!;
    const sample = new Set(this.sampleOf(task));
    // To read more of a file that was refused would show nothing.
    const refused = new Set(
      partly.filter(({ outcome }) => outcomes.get(outcome)!.refusal).map(({ object }) => object.key),
    );
    for (const object of newest.filter((each) => !refused.has(each.key) && !due.get(each))) {
      const cost = this.costOf(object.size);
      const isFree = sample.has(object) && (!this.files.expectsText || isSmall(object));
      if (isFree || cost > this.budget.left || task.reads.has(versionOf(object))) continue;
      const read = (charge: Charge): Promise<FileReading> => this.files.read(folder, object, charge);
      task.reads.set(
        versionOf(object),
        this.budget.left === Infinity ? awaitedLater(read(FREE)) : this.budget.spend(cost, read),
      );
    }
  }

  private async readTask(
    task: FolderTask,
    usesBudget: boolean,
    relistings = RELISTINGS,
  ): Promise<FolderReading> {
    const found = task.found ?? (await this.find(task, usesBudget));
    const { folder, due } = found;
    if (usesBudget) this.startWholeReads(task);
    const sample = new Set([...this.sampleOf(task), ...due.keys()]);
    const begun = found.newest.filter((object) => task.reads.has(versionOf(object)));
    const objects = [...new Set([...sample, ...begun])].sort((a, b) => compareKeys(a.key, b.key));
    const readings = await Promise.all(
      objects.map(async (object) => {
        const version = versionOf(object);
        const read = await task.reads.get(version);
        const toEnd = due.get(object);
        if (!sample.has(object) || (read && !(toEnd && isOnlySampled(read)))) return read;
        task.reads.set(version, toEnd ? this.files.read(folder, object, FREE) : this.sample(folder, object));
        return task.reads.get(version);
      }),
    );
    const files = readings.filter((file) => file !== undefined);
    const hasChanged = (file?: FileReading): boolean => file?.refusal?.code === 'FileChanged';
    if (relistings === 0 || !files.some(hasChanged)) {
      const reading = folderReading(found, files);
      return {
        ...reading,
        files: withChangeFileFindings(reading.files, folder, found.earlier),
        provisional: task.history.blamed !== undefined,
      };
    }
    for (const [index, object] of objects.entries()) {
      if (hasChanged(readings[index])) task.reads.delete(versionOf(object));
    }
    [task.folder, task.found] = [await this.settings.list(folder), undefined];
    return this.readTask(task, !task.history.blamed, relistings - 1);
  }
}

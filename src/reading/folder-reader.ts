import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import type { FormatName, FormatOptions } from '../api/format-options.ts';
import { messageOf, Problem } from '../api/problem.ts';
import { awaitedLater } from '../aws/parallel.ts';
import { type ObjectStore, ObjectUnavailable, type StoredObject } from '../aws/ports.ts';
import { detectFormat } from '../formats/detect.ts';
import { type DataFile, FileRefused, type Finding, type Reading, type Shape } from '../formats/format.ts';
import { loadFormat } from '../formats/registry.ts';
import { filesToSample, fingerprint, type Folder } from '../listing/folder.ts';
import { parseLocation } from '../partitions/location.ts';
import { openObject } from './open-object.ts';
import type { FileReading, FolderReading } from './readings.ts';

export interface ReaderSettings {
  store: ObjectStore;
  options: FormatOptions;
  sampleSize: number;
  signal: AbortSignal;
  /** Lists a folder again, after one of its files changed under the reader. */
  relist: (folder: Folder) => Promise<Folder>;
  onOpen: () => void;
}

const FILES_AT_ONCE = 128;
const RELISTINGS = 2;
const MAX_SHARED_SHAPES = 500;
const MAX_EARLY_FOLDERS = 400;
const FILE_CHANGED: Finding = {
  code: 'FileChanged',
  message: 'The file changed while it was read. The next pass reads it again.',
};

function refusalOf(error: unknown): Finding {
  if (error instanceof Problem) throw error;
  if (error instanceof FileRefused) return { code: error.code, message: error.message };
  if (error instanceof ObjectUnavailable) {
    if (error.why === 'gone' || error.why === 'changed') return FILE_CHANGED;
    return error.why === 'denied'
      ? { code: 'AccessDenied', message: error.message }
      : { code: 'ArchivedObject', message: error.message };
  }
  // A parser that trips over one file must not take the table with it.
  return {
    code: 'UnreadableFile',
    message: `The file could not be parsed (${messageOf(error)}). Rewrite or exclude it.`,
  };
}

/** Opens the sampled files of folders, many at once. */
export class FolderReader {
  private readonly limit = pLimit(FILES_AT_ONCE);
  private readonly shapes = new Map<string, Shape>();
  private latest: Shape | undefined;
  private readonly started = new Map<Folder, { state: string; reading: Promise<FolderReading> }>();

  constructor(
    private readonly settings: ReaderSettings,
    /** The table's format. While it is unknown, each file's own is detected. */
    public format?: FormatName,
  ) {}

  /** Starts on a folder while the listing still runs, if `willBeRead` says so and not too many have begun. */
  startEarly(folder: Folder, willBeRead: () => boolean): void {
    if (this.started.size >= MAX_EARLY_FOLDERS || this.started.has(folder) || !willBeRead()) return;
    this.started.set(folder, {
      state: fingerprint(folder, ''),
      reading: awaitedLater(this.readFiles(folder)),
    });
  }

  read(folder: Folder): Promise<FolderReading> {
    const early = this.started.get(folder);
    this.started.delete(folder);
    return early && early.state === fingerprint(folder, '') ? early.reading : this.readFiles(folder);
  }

  /** Reads a folder again if it was read before the table's format was known, and as another format. */
  async inTableFormat(reading: FolderReading): Promise<FolderReading> {
    return reading.files.every(({ format }) => format === this.format)
      ? reading
      : this.readFiles(reading.folder);
  }

  private async readFiles(folder: Folder, relistings = RELISTINGS): Promise<FolderReading> {
    const objects = filesToSample(folder, this.settings.sampleSize);
    const files = await Promise.all(objects.map((object) => this.limit(() => this.readFile(folder, object))));
    if (relistings === 0 || !files.some(({ refusal }) => refusal === FILE_CHANGED)) return { folder, files };
    return this.readFiles(await this.settings.relist(folder), relistings - 1);
  }

  private async readFile(folder: Folder, object: StoredObject): Promise<FileReading> {
    const { store, options, signal } = this.settings;
    signal.throwIfAborted();
    const { bucket } = parseLocation(folder.location);
    const file = openObject(store, bucket, object);
    const [url, size, newest] = [`s3://${bucket}/${object.key}`, object.size, object === folder.newest];
    let format = this.format;
    this.settings.onOpen();
    try {
      format ??= await detectFormat(file, options);
      const reading = await this.readAs(format, file);
      return {
        url,
        size,
        newest,
        format,
        shape: this.share(reading),
        records: reading.records,
        findings: reading.findings,
      };
    } catch (error) {
      signal.throwIfAborted();
      return { url, size, newest, format, findings: [], refusal: refusalOf(error) };
    }
  }

  private async readAs(format: FormatName, file: DataFile): Promise<Reading> {
    try {
      return await (await loadFormat(format)).read(file, this.settings.options);
    } catch (error) {
      if (!(error instanceof FileRefused) || error.code !== 'UnreadableFile') throw error;
      const actual = await detectFormat(file, {}).catch(() => format);
      // A log or a damaged text file passes for CSV, which would be a misleading thing to call it.
      if (format.endsWith(actual) || (actual === 'csv' && !/\.[ct]sv/i.test(file.key))) throw error;
      throw new FileRefused(
        'MixedFormats',
        `The file is ${actual}, and the table is ${format}. Move or exclude it.`,
      );
    }
  }

  private share({ columns, storage }: Shape): Shape {
    // Binary formats give the same array for the same schema, which spares printing it for every file.
    if (columns === this.latest?.columns && isDeepStrictEqual(storage, this.latest.storage)) {
      return this.latest;
    }
    const key = JSON.stringify([columns, storage]);
    // Data whose every file has keys of its own must not fill the heap.
    if (this.shapes.size > MAX_SHARED_SHAPES) this.shapes.clear();
    if (!this.shapes.has(key)) this.shapes.set(key, { columns, storage });
    return (this.latest = this.shapes.get(key)!);
  }
}

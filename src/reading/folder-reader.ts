import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import type { FormatName, FormatOptions } from '../api/format-options.ts';
import { messageOf, Problem } from '../api/problem.ts';
import { type ObjectStore, ObjectUnavailable, type StoredObject } from '../aws/ports.ts';
import { type DataFile, FileRefused, type Finding, type Reading, type Shape } from '../formats/format.ts';
import { detectFormat, loadFormat } from '../formats/registry.ts';
import { parseLocation } from '../partitions/location.ts';
import { awaitedLater } from '../sync/awaited-later.ts';
import { openObject } from './open-object.ts';
import { filesToSample, fingerprint, type Folder } from '../listing/folder.ts';

export interface SampledFile {
  url: string;
  size: number;
  newest: boolean;
  format?: FormatName;
  /** Equal shapes are one object. Undefined if the file was refused. */
  shape?: Shape;
  records?: number;
  findings: Finding[];
  refusal?: Finding;
}

export interface Sample {
  folder: Folder;
  files: SampledFile[];
}

export interface SamplerSettings {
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
const HEAD_START_FOLDERS = 400;
const MOVED: Finding = {
  code: 'FileChanged',
  message: 'The file changed while it was read. The next pass reads it again.',
};

function refusalOf(error: unknown): Finding {
  if (error instanceof Problem) throw error;
  if (error instanceof FileRefused) return { code: error.code, message: error.message };
  if (error instanceof ObjectUnavailable) {
    if (error.why === 'gone' || error.why === 'changed') return MOVED;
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
export class Sampler {
  /** The table's format. While it is unknown, each file's own is detected. */
  format: FormatName | undefined;
  private readonly settings: SamplerSettings;
  private readonly limit = pLimit(FILES_AT_ONCE);
  private readonly shapes = new Map<string, Shape>();
  private latest: Shape | undefined;
  private readonly started = new Map<Folder, { state: string; sample: Promise<Sample> }>();

  constructor(settings: SamplerSettings, format?: FormatName) {
    this.settings = settings;
    this.format = format;
  }

  get wantsHeadStart(): boolean {
    return this.started.size < HEAD_START_FOLDERS;
  }

  /** Starts on a folder while the listing still runs. */
  headStart(folder: Folder): void {
    if (this.started.has(folder)) return;
    this.started.set(folder, { state: fingerprint(folder, ''), sample: awaitedLater(this.read(folder)) });
  }

  sample(folder: Folder): Promise<Sample> {
    const early = this.started.get(folder);
    this.started.delete(folder);
    return early && early.state === fingerprint(folder, '') ? early.sample : this.read(folder);
  }

  /** The sample as read in the table's format, which it may have been taken too early to know. */
  async inTableFormat(sample: Sample): Promise<Sample> {
    return sample.files.every(({ format }) => format === this.format) ? sample : this.read(sample.folder);
  }

  private async read(folder: Folder, relistings = RELISTINGS): Promise<Sample> {
    const objects = filesToSample(folder, this.settings.sampleSize);
    const files = await Promise.all(objects.map((object) => this.limit(() => this.readFile(folder, object))));
    if (relistings === 0 || !files.some(({ refusal }) => refusal === MOVED)) return { folder, files };
    return this.read(await this.settings.relist(folder), relistings - 1);
  }

  private async readFile(folder: Folder, object: StoredObject): Promise<SampledFile> {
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

/** The format that most readable files have. */
export function prevailingFormat(samples: readonly Sample[]): FormatName | undefined {
  const votes = new Map<FormatName, { files: number; bytes: number }>();
  for (const { format, shape, size } of samples.flatMap(({ files }) => files)) {
    if (!format || !shape?.columns.length) continue;
    const { files = 0, bytes = 0 } = votes.get(format) ?? {};
    votes.set(format, { files: files + 1, bytes: bytes + size });
  }
  // Any note passes for CSV, so in a tie another format is the likelier data.
  const weak = (format: FormatName): number => Number(format === 'csv');
  return [...votes].sort(
    ([x, a], [y, b]) => b.files - a.files || weak(x) - weak(y) || b.bytes - a.bytes,
  )[0]?.[0];
}

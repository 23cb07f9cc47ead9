import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import type { FormatName } from '../api/format-options.ts';
import { messageOf, Problem } from '../api/problem.ts';
import { pauseIfDue } from '../api/turns.ts';
import { AdaptiveLimiter, SessionQueue } from '../aws/client/adaptive-limiter.ts';
import { type ObjectStore, ObjectUnavailable, type StoredObject } from '../aws/ports.ts';
import type { Finding } from '../findings/finding.ts';
import { detectFormat, isNamedCsv } from '../formats/detect.ts';
import {
  type DataFile,
  FileRefused,
  FIRST_READ_BYTES,
  type Reading,
  type ReadOptions,
  type WholeRead,
} from '../formats/format.ts';
import { loadFormat } from '../formats/registry.ts';
import { fileId, type Folder } from '../listing/folder.ts';
import { parseLocation } from '../partitions/location.ts';
import { OVER_BUDGET } from '../evidence/budget.ts';
import { type OpenObject, openObject } from './open-object.ts';
import { CHECKS_VERSION, type FileShape } from '../evidence/folder-evidence.ts';
import type { FileReading } from '../evidence/readings.ts';

export interface FileReaderSettings {
  store: ObjectStore;
  options: ReadOptions;
  /** Whether a pin needs the sizes of the values. */
  measure: boolean;
  signal: AbortSignal;
  onOpen: () => void;
}

/** Hears of the bytes of a file that is read to its end, and may throw OVER_BUDGET. */
export type Charge = (bytes: number) => void;

const SMALL_READS_AT_ONCE = 128;
const MAX_SHARED_SHAPES = 500;
/** While a file's format is unknown, this much is fetched first, which saves a text file a second request. */
const TEXT_HEAD_BYTES = 2 * 1024 * 1024;

/** Each long read holds some megabytes, so all passes of the process share these places, and share them fairly. */
const longReads = new AdaptiveLimiter(16, 16);

const FILE_CHANGED: Finding = {
  code: 'FileChanged',
  message: 'The file changed while it was read. The next pass reads it again.',
};

function refusalOf(error: unknown): Finding {
  if (error instanceof Problem) throw error;
  if (error === OVER_BUDGET) throw OVER_BUDGET;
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

/** Opens the files of one table, many at once. */
export class FileReader {
  private readonly smallReads = pLimit(SMALL_READS_AT_ONCE);
  private readonly queue = new SessionQueue();
  private readonly shapes = new Map<string, FileShape>();
  private latest: FileShape | undefined;
  /** Files whose start was fetched to guess the format. */
  private readonly opened = new Map<string, OpenObject>();
  /** Whether the table's files are read to their ends. */
  expectsText = true;

  constructor(
    private readonly settings: FileReaderSettings,
    /** The table's format. While it is unknown, each file's own is detected. */
    public format: FormatName | undefined,
  ) {}

  /** Sets `expectsText`. If the table's format is unknown, most of `examples` decide. */
  async checkForText(examples: readonly Folder[]): Promise<void> {
    const { store, options } = this.settings;
    const detect = async ({ location, newest }: Folder): Promise<FormatName> => {
      const { bucket } = parseLocation(location);
      const file = openObject(store, bucket, newest!);
      const format = await detectFormat(file, options).catch(() => undefined);
      if (format) this.opened.set(`s3://${bucket}/${newest!.key} ${newest!.etag}`, file);
      return format ?? 'csv';
    };
    const names = this.format ? [this.format] : await Promise.all(examples.map(detect));
    const text = (await Promise.all(names.map(loadFormat))).filter(({ readsText }) => readsText);
    this.expectsText = text.length * 2 >= names.length;
  }

  /** Samples a file or, with `charge`, reads it to its end. Rejects only with a Problem, OVER_BUDGET or an abort. */
  async read(folder: Folder, object: StoredObject, charge?: Charge): Promise<FileReading> {
    const isLong = charge !== undefined && this.expectsText && object.size > FIRST_READ_BYTES;
    if (!isLong) return this.smallReads(() => this.open(folder, object, charge));
    await longReads.enter(this.queue);
    return this.open(folder, object, charge).finally(() => longReads.leave(this.queue));
  }

  private async open(folder: Folder, object: StoredObject, charge?: Charge): Promise<FileReading> {
    const { store, options, signal } = this.settings;
    signal.throwIfAborted();
    charge?.(0);
    const { bucket } = parseLocation(folder.location);
    const url = `s3://${bucket}/${object.key}`;
    const headBytes = charge && this.expectsText && !this.format ? TEXT_HEAD_BYTES : FIRST_READ_BYTES;
    const version = `${url} ${object.etag}`;
    const file = this.opened.get(version) ?? openObject(store, bucket, object, headBytes);
    // Two reads must not share a file, since the first to end closes it.
    this.opened.delete(version);
    const result: FileReading = {
      url,
      id: fileId(folder, object),
      size: object.size,
      modified: object.modified,
      format: this.format,
      toEnd: charge !== undefined,
      checked: false,
      checks: CHECKS_VERSION,
      shape: undefined,
      records: undefined,
      findings: [],
    };
    this.settings.onOpen();
    try {
      result.format ??= await detectFormat(file, options);
      const reading = await this.readAs(result.format, file, charge && this.wholeRead(charge));
      // A sample that reaches the cut must end as a whole read does.
      const cut = reading.findings.find(({ code }) => code === 'TruncatedFile');
      if (cut) throw new FileRefused('UnreadableFile', cut.message);
      result.shape = this.share(reading);
      result.checked = !reading.sampled;
      result.records = reading.records;
      result.findings = reading.findings;
    } catch (error) {
      signal.throwIfAborted();
      result.refusal = refusalOf(error);
    } finally {
      file.close();
    }
    return result;
  }

  private wholeRead(charge: Charge): WholeRead {
    const { measure, signal } = this.settings;
    return {
      measure,
      charge(bytes) {
        signal.throwIfAborted();
        charge(bytes);
        return pauseIfDue();
      },
    };
  }

  private async readAs(format: FormatName, file: DataFile, whole?: WholeRead): Promise<Reading> {
    try {
      return await (await loadFormat(format)).read(file, this.settings.options, whole);
    } catch (error) {
      if (!(error instanceof FileRefused) || error.code !== 'UnreadableFile') throw error;
      const actual = await detectFormat(file, {}).catch(() => format);
      // A log or a damaged text file passes for CSV, which would be a misleading thing to call it.
      if (format.endsWith(actual) || (actual === 'csv' && !isNamedCsv(file.key))) throw error;
      throw new FileRefused(
        'MixedFormats',
        `The file is ${actual}, and the table is ${format}. Move or exclude it.`,
      );
    }
  }

  private share({ columns, storage, sizes, alternative, spellings, whyText }: Reading): FileShape {
    // Binary formats give the same array for the same schema, which spares printing it for every file.
    if (!sizes && columns === this.latest?.columns && isDeepStrictEqual(storage, this.latest.storage)) {
      return this.latest;
    }
    const key = JSON.stringify([columns, storage, sizes, alternative, spellings, whyText]);
    // Data whose every file has keys of its own must not fill the heap.
    if (this.shapes.size > MAX_SHARED_SHAPES) this.shapes.clear();
    if (!this.shapes.has(key)) {
      this.shapes.set(key, { columns, storage, sizes, alternative, spellings, whyText });
    }
    return (this.latest = this.shapes.get(key)!);
  }
}

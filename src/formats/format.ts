import type { FormatName, FormatOptions } from '../api/format-options.ts';
import type { FindingCode } from '../findings/catalogue.ts';
import type { Finding } from '../findings/finding.ts';
import type { MergeRules } from '../schema/merge.ts';
import type { ValueSize } from '../schema/sizes.ts';
import type { ColumnFits } from '../schema/spellings/index.ts';
import type { Field } from '../schema/types.ts';

/** One object. A read outside what was read before costs a request, so ask for generous ranges. */
export interface DataFile {
  /** The object's key. Only for what engines decide by extension: content decides the format. */
  readonly key: string;
  readonly size: number;
  /** Bytes from `start` up to `end`, clamped to the file. Errors from here must be passed on as they are. */
  read(start: number, end: number): Promise<Buffer>;
}

/** Reads of up to this size at either end of a file share one request, and a smaller file takes one in all. */
export const FIRST_READ_BYTES = 64 * 1024;

/** The endings by which engines take a file for compressed. */
export const CODEC_EXTENSION = /\.(gz|bz2|zst|snappy|lz4|lzo|deflate)$/;

/** A file that gives no schema, or that cannot share a table with the others. It costs its partition. */
export class FileRefused extends Error {
  constructor(
    readonly code: FindingCode,
    message: string,
    readonly details?: Pick<Finding, 'column' | 'pins'>,
  ) {
    super(message);
  }
}

/** How an engine is told to read the files: the format's part of a Glue storage descriptor. */
export interface Storage {
  inputFormat?: string;
  outputFormat?: string;
  serde?: string;
  serdeParameters: Record<string, string>;
  /** What a crawler writes: classification, compressionType, typeOfData, skip.header.line.count and so on. */
  parameters: Record<string, string>;
}

/** Columns, with lower-case, distinct names that Glue accepts, and how they are read. Plain JSON data. */
export interface Shape {
  columns: readonly Field[];
  storage: Storage;
}

/** Why a column of numbers is a string. */
export type TextReason =
  'quotedCells' | 'quotedNumbers' | 'padded' | 'localNumbers' | 'leadingZeros' | 'tooLong' | 'identifier';

/** The columns that an engine fills from a key of `Reading.spellings`. */
export type ColumnsByKey = (key: string) => readonly string[];

export interface ReadOptions extends FormatOptions {
  /** Whether to fill in `Reading.spellings`. More records then go through the full parser, which is slower. */
  spellings?: boolean;
}

export interface Reading extends Shape {
  /** Records in the whole file, exact or estimated. */
  records?: number;
  findings: Finding[];
  /** Set if some of the file's records were not looked at. */
  sampled?: boolean;
  /** One entry for each of `columns`. Only if `WholeRead.measure` asked for them. */
  sizes?: ValueSize[];
  /** How the values that were read are spelled. Only if `ReadOptions.spellings` asked, and the format holds text. */
  spellings?: ColumnFits;
  /** One entry for each of `columns`, if any has a reason that its type does not show. */
  whyText?: (TextReason | undefined)[];
  /** Set if the shape rests on a guess: the shape if the guess is wrong. The table decides between the two. */
  alternative?: Shape & {
    /** How many more records the file then has. It may be negative. */
    extraRecords: number;
    /** How the values of a further record are spelled. */
    spellings?: ColumnFits;
  };
}

/** The part of a reading that says whether records were left unread. */
export const sampledIf = (unread: boolean): Pick<Reading, 'sampled'> => (unread ? { sampled: true } : {});

/** Asks for a file to be read to its end. */
export interface WholeRead {
  /**
   * Called with the count of further bytes of text (after inflation) before they are parsed, and with 0 during long
   * work on bytes that were counted. Its errors pass through unchanged. A promise that it returns is awaited: that
   * is how the caller yields to the event loop.
   */
  charge(bytes: number): void | Promise<void>;
  /** Whether to fill in `Reading.sizes`. Every record then goes through the full parser, which is slower. */
  measure: boolean;
  /** How much text is parsed at a time. The reading does not depend on it. */
  pieceBytes?: number;
}

/** Whether a table with this storage exists in Glue, where people may be querying it. */
export interface Joining {
  published: boolean;
  options: FormatOptions;
}

export interface Format {
  readonly name: FormatName;

  /** How the files of a table with this storage are matched to its columns. */
  rules(storage: Storage): MergeRules;

  /** Throws Problem('InvalidSpec') for options that cannot work, such as a pattern that does not compile. */
  checkOptions?(options: FormatOptions): void;

  /** The columns are empty for a file with no records. Throws FileRefused, also for content of another format. */
  read(file: DataFile, options: ReadOptions, whole?: WholeRead): Promise<Reading>;

  /** Set if `whole` has an effect, so that the file's bytes count against the budget. */
  readonly readsText?: true;

  /** Set if a long file is always `sampled`, so that a larger budget would not help. */
  readonly readsOnlyHeads?: true;

  /** The storage for `inferSchema: false`, with Glue's defaults for options that are not stated. */
  declare(columns: readonly Field[], options: FormatOptions): Storage;

  /**
   * Storage that reads the files of both shapes. `known` may come from a table that another tool made: return it
   * as it is whenever it reads the new file. Throws FileRefused if no one storage can. If absent, `known` stays.
   */
  join?(known: Shape, seen: Shape, joining: Joining): Storage;

  /**
   * The last change to a table's shape, after merging and pinning: for storage that repeats the columns, or a
   * SerDe that limits their types. Must change nothing when applied twice, nor a shape that already works.
   */
  finish?(shape: Shape): Shape;

  /** What is wrong with a table's final shape whatever its files hold, such as a pinned type that its SerDe lacks. */
  review?(shape: Shape): Finding[];

  /** Why a file's column is a string although it holds numbers, as far as its type shows. */
  whyText?(column: Field): TextReason | undefined;

  /** For a format whose `Reading.spellings` has other keys than positions. */
  columnsByKey?(shape: Shape): ColumnsByKey;

  /** What else an engine gives for a missing value under this storage, beside the usual marks. */
  missingMark?(storage: Storage): string | undefined;

  /** Whether each partition repeats all of the table's columns and types, because its storage does. */
  readonly partitionsMirrorTable?: boolean;
}

// How Iceberg's writers name metadata files.

/** A catalog writes `00003-UUID.metadata.json`. A Hadoop table has no catalog, and commits by creating `v3.metadata.json`. */
export type NameStyle = 'catalog' | 'hadoop';

export interface Version {
  style: NameStyle;
  /** Some writers put a time in nanoseconds here. */
  number: bigint;
  /** How many digits the name has. */
  width: number;
}

export const HINT_NAME = 'version-hint.text';
export const FIRST_VERSION: Version = { style: 'catalog', number: 0n, width: 5 };

const ENDING = /(\.gz)?\.metadata\.json(\.gz)?$/;
// A Hadoop table's file has such a name until it is committed, and the first group can be all digits.
const BARE_UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

export const nameOf = (url: string): string => url.slice(url.lastIndexOf('/') + 1);

const stemOf = (url: string): string => nameOf(url).replace(ENDING, '');

/** Engines go by the name, not by the content. */
export const isGzipName = (url: string): boolean => ENDING.exec(url)?.[0].includes('.gz') ?? false;

/** Undefined unless the name is that of a numbered metadata file. */
export function versionOf(url: string): Version | undefined {
  if (!ENDING.test(url) || BARE_UUID.test(stemOf(url))) return undefined;
  const [, hadoop, catalog] = /^(?:v(\d+)$|(\d+)-)/.exec(stemOf(url)) ?? [];
  const digits = hadoop ?? catalog;
  if (digits === undefined) return undefined;
  return { style: hadoop ? 'hadoop' : 'catalog', number: BigInt(digits), width: digits.length };
}

export const nextVersion = (version: Version): Version => ({ ...version, number: version.number + 1n });

/** What the names of a version's files start with, and those of no other version. */
export function namePrefix({ style, number, width }: Version): string {
  const digits = String(number).padStart(width, '0');
  return style === 'hadoop' ? `v${digits}.` : `${digits}-`;
}

/** The name that a version hint stands for. It holds a Hadoop table's number, or a file's name with or without its ending. */
export function hintedName(hint: string): string {
  const text = hint.trim();
  return `${/^\d+$/.test(text) ? `v${text}` : stemOf(text)}.metadata.json`;
}

export const isSameStem = (a: string, b: string): boolean => stemOf(a) === stemOf(b);

/** One spelling for a file: Hadoop's s3a and s3n become s3. */
export const fileUrl = (url: string): string => url.replace(/^s3[an]:\/\//i, 's3://');

/** Whether the names alone put `url` before `later`. A catalog numbers its own files, whatever it started from. */
export function looksOlder(url: string, later: string): boolean {
  const [version, other] = [versionOf(url), versionOf(later)];
  return version && version.style === other?.style
    ? version.number < other.number
    : other?.style === 'catalog';
}

import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { ObjectStore } from '../../aws/ports.ts';
import { parentOf } from '../../partitions/location.ts';
import { badMetadata, readMetadata, unsupportedMetadata } from '../metadata-files.ts';
import { DamagedFile } from './conflicts.ts';
import { fileUrl, HINT_NAME, hintedName, isGzipName } from './file-names.ts';
import { findFile, type MetadataFile } from './list-files.ts';
import { placeOf } from './locations.ts';
import { type Metadata, parseMetadata, SHRINK } from './metadata.ts';

const MAX_MIB = 128;
const MAX_BYTES = MAX_MIB * 2 ** 20;
const MAX_HINT_BYTES = 2048;

async function inflate(url: string, bytes: Buffer): Promise<Buffer> {
  try {
    return await promisify(gunzip)(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') {
      throw badMetadata(url, `inflates to over ${MAX_MIB} MiB`, SHRINK);
    }
    throw new DamagedFile(url, 'is cut short, or is not the gzip that its name says');
  }
}

/** Reads a table's metadata for one pass, and only where the namespace is granted. */
export class MetadataReader {
  private last?: { url: string; metadata: Metadata };

  constructor(
    readonly store: ObjectStore,
    /** Throws unless each of these places may be read. */
    private readonly requireGranted: (locations: string[]) => void,
    private readonly holdMemory: (bytes: number) => void,
  ) {}

  /** The folder of a file that Glue or other metadata names, once it is known that it may be listed. */
  folderOf(url: string): string {
    if (!/^s3:\/\/[^/]+\/./.test(fileUrl(url))) {
      throw unsupportedMetadata(url, 'is not a file in S3', 'Only tables in S3 can be registered.');
    }
    this.requireGranted([placeOf(url), parentOf(url)]);
    return parentOf(fileUrl(url));
  }

  find(url: string): Promise<MetadataFile | undefined> {
    this.folderOf(url);
    return findFile(this.store, url);
  }

  async read(file: MetadataFile): Promise<Metadata> {
    const { url, bucket, size } = file;
    if (this.last?.url === url) return this.last.metadata;
    if (size > MAX_BYTES) throw badMetadata(url, `is over ${MAX_MIB} MiB`, SHRINK);
    this.holdMemory(size);
    const stored = await readMetadata(this.store, bucket, file);
    const bytes = isGzipName(url) ? await inflate(url, stored) : stored;
    this.holdMemory(bytes.length);
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
      throw new DamagedFile(
        url,
        'is gzip, which its name does not tell engines',
        'Have it end in .gz.metadata.json.',
      );
    }
    this.last = { url, metadata: parseMetadata(url, bytes) };
    return this.last.metadata;
  }

  /** The name of the file that the folder's version hint stands for, if it has one. */
  async readHint(folder: string): Promise<string | undefined> {
    // It is listed first: under a policy that limits listing by prefix, S3 denies a read of what does not exist.
    const hint = await findFile(this.store, folder + HINT_NAME);
    if (!hint || hint.size > MAX_HINT_BYTES) return undefined;
    return hintedName((await readMetadata(this.store, hint.bucket, hint)).toString());
  }
}

// Where an entry's pointer stands, and the two ways in which it may move: to a stated file, and by following.
import type { Column } from '../../aws/ports.ts';
import { missingMetadata } from '../metadata-files.ts';
import { anotherTable, cannotFollow, forked, historyGap, pointerGone } from './conflicts.ts';
import { type Choice, findCurrentFile, latestFirst, newestOf, traceBack } from './current-file.ts';
import { fileUrl, FIRST_VERSION, versionOf } from './file-names.ts';
import { listFrom, listTakeOver, listVersion, type MetadataFile, type NumberedFile } from './list-files.ts';
import type { MetadataReader } from './reader.ts';
import type { Pointer } from './state.ts';

export interface Position {
  pointer: Pointer;
  /** Undefined if it is gone from S3. */
  file?: MetadataFile;
  /** The files of its number and of later ones. Unless the table is followed, only the next few. */
  nearby: NumberedFile[];
  /** Present if this is not where the entry points yet. */
  columns?: Column[];
}

/** Finds the positions of one table. Every file that it moves to descends from the one before. */
export class Positions {
  constructor(
    private readonly reader: MetadataReader,
    readonly follows: boolean,
  ) {}

  /** Where the entry points. `known` is what was stored about that file, if anything. */
  async ofEntry(url: string, known: Pointer | undefined): Promise<Position> {
    const nearby = await this.listNearby(url);
    const file = versionOf(url)
      ? nearby.find((each) => each.url === fileUrl(url))
      : await this.reader.find(url);
    if (known && (!file || file.etag === known.etag)) return { pointer: known, file, nearby };
    if (!file) throw pointerGone(url);
    const { summary } = await this.reader.read(file);
    if (known && summary.uuid !== known.summary.uuid) {
      throw anotherTable(url, summary.uuid, known.summary.uuid);
    }
    return { pointer: { url, etag: file.etag, committed: known?.committed ?? true, summary }, file, nearby };
  }

  /** The file that looks current in a folder. */
  async newestIn(folder: string, from?: Position): Promise<Position> {
    return this.moveTo(await findCurrentFile(this.reader, folder), from);
  }

  /** The file that the spec states. Whoever states it vouches for its commit. */
  async stated(url: string, from?: Position): Promise<Position> {
    const file = await this.reader.find(url);
    if (!file) throw missingMetadata(url, 'does not exist', 'Correct iceberg.metadataLocation.');
    return this.moveTo({ file, committed: true }, from);
  }

  /** The newest file that descends from this one, which may be itself. */
  async follow(from: Position): Promise<Position> {
    const { pointer, file, nearby } = from;
    const version = versionOf(pointer.url);
    if (!version) throw cannotFollow(pointer.url);
    const folder = this.reader.folderOf(pointer.url);
    // A writer that deletes old metadata may have left none near the pointer.
    if (!file) return this.newestIn(folder, from);
    // The other files of a committed number are those of commits that lost.
    const rivals = nearby.filter(
      (other) => other.version.number > version.number || (other.url !== file.url && !pointer.committed),
    );
    if (version.style === 'hadoop') {
      const last = rivals.length > 0 ? await this.moveToNewest(from, undefined) : from;
      return (await this.takeOverOf(from)).length > 0 ? this.newestIn(folder, last) : last;
    }
    if (rivals.length > 0) return this.moveToNewest(from, await this.reader.readHint(folder));
    await this.requireNotRemade(folder, file, pointer);
    return from;
  }

  private async moveToNewest(from: Position, hint: string | undefined): Promise<Position> {
    const choice = newestOf(from.nearby, hint);
    return choice.file.url === from.file?.url ? confirmed(from) : this.moveTo(choice, from, from.nearby);
  }

  private async listNearby(url: string): Promise<NumberedFile[]> {
    const version = versionOf(url);
    const folder = this.reader.folderOf(url);
    // Two later numbers show that the table has moved on.
    return version
      ? listFrom(this.reader.store, folder, version, this.follows ? undefined : version.number + 2n)
      : [];
  }

  private async moveTo(
    { file, committed }: Choice,
    from?: Position,
    listed?: NumberedFile[],
  ): Promise<Position> {
    const { summary, columns } = await this.reader.read(file);
    if (from) {
      const { url, summary: before } = from.pointer;
      // A table of format version 1 may get its UUID late.
      if (before.uuid && summary.uuid !== before.uuid) {
        throw anotherTable(file.url, summary.uuid, before.uuid);
      }
      const ancestry = await traceBack(this.reader, file, url);
      if (ancestry !== 'descends') throw (ancestry === 'gap' ? historyGap : forked)(file.url, url);
    }
    const nearby = listed ?? (await this.listNearby(file.url));
    return { pointer: { url: file.url, etag: file.etag, committed, summary }, file, nearby, columns };
  }

  /** The files that a catalog has added to a Hadoop table since its pointer. No listing from the pointer on sees them. */
  async takeOverOf({ pointer: { url }, file }: Position): Promise<NumberedFile[]> {
    if (file?.version?.style !== 'hadoop') return [];
    const files = await listTakeOver(this.reader.store, this.reader.folderOf(url), file.version);
    return files.filter(({ modified }) => modified >= file.modified);
  }

  /** A table that is made anew in the same folder starts again at 0, beneath the pointer's number. */
  private async requireNotRemade(folder: string, file: MetadataFile, { summary }: Pointer): Promise<void> {
    const firstFiles = await listVersion(this.reader.store, folder, FIRST_VERSION);
    // S3 gives times to the second, so an equal time counts only if there are two first files.
    const isLater = ({ key, modified }: MetadataFile): boolean =>
      key !== file.key && (modified > file.modified || (modified === file.modified && firstFiles.length > 1));
    for (const first of latestFirst(firstFiles.filter(isLater)).slice(0, 2)) {
      const other = await this.reader.read(first);
      if (other.summary.uuid !== summary.uuid && other.written > (await this.reader.read(file)).written) {
        throw anotherTable(first.url, other.summary.uuid, summary.uuid);
      }
    }
  }
}

export const confirmed = (position: Position): Position => ({
  ...position,
  pointer: { ...position.pointer, committed: true },
});

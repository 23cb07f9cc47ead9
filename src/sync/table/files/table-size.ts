import { checkPartitionCount } from '../../../access/limits.ts';
import type { Limits } from '../../../api/catalog.ts';
import type { ListingMeter } from '../../../listing/scope.ts';
import type { RegisteredPartition } from '../../state/registered-partitions.ts';

// What each takes in the heap beside its text, with its entries in the maps and lists of a pass.
const FOLDER_BYTES = 380;
const FILE_BYTES = 170;
const PARTITION_BYTES = 300;
const NAME_BYTES = 60;
const SHARED_TEXTS = 256;
/** The pages that a long listing has in hand. */
const PAGES_BYTES = 8 * 2 ** 20;

/** Estimates the memory of a pass as its folders and partitions come in, and throws once the table is too large. */
export class TableSize implements ListingMeter {
  private listed = 0;
  private registered = 0;
  /** What the listed folders will take as partitions, once they are all registered. */
  private toRegister = 0;
  private readonly held = new Set<string>();

  constructor(
    private readonly hold: (bytes: number) => void,
    /** Unset if folders are not partitions one for one. */
    private readonly limits?: Limits,
  ) {}

  addFolder(location: string, count: number): void {
    checkPartitionCount(count, this.limits);
    this.toRegister += PARTITION_BYTES + location.length;
    this.add(FOLDER_BYTES + location.length);
  }

  addFile(key: string): void {
    this.add(FILE_BYTES + key.length);
  }

  addName(name: string): void {
    this.add(NAME_BYTES + name.length);
  }

  addPartition({ location, read, held = '', warnings }: RegisteredPartition): void {
    // Partitions that held the same share one text.
    if (this.held.size > SHARED_TEXTS) this.held.clear();
    if (!this.held.has(held)) this.registered += held.length;
    this.held.add(held);
    this.registered += PARTITION_BYTES + location.length + (read?.length ?? 0) + (warnings?.length ?? 0);
    this.add(0);
  }

  /** For when the pass lets go of all that it has seen. */
  reset(): void {
    this.listed = this.registered = this.toRegister = 0;
  }

  private add(bytes: number): void {
    this.listed += bytes;
    const kept = this.listed + Math.max(this.registered, this.toRegister);
    this.hold(kept + Math.min(kept / 2, PAGES_BYTES));
  }
}

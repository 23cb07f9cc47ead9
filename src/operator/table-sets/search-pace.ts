import { isValue } from '../../generate/discover/folder-names.ts';
import { isKeyed } from '../../partitions/hive-path.ts';
import { segmentsOf } from '../../partitions/location.ts';

const SHORTEST_GAP_MS = 3000;
const LONGEST_GAP_MS = 300_000;
/** New folders under one top folder get this many quick searches in a row that find nothing. */
const TRIES_FOR_NEW_FOLDERS = 5;
const MAX_REMEMBERED = 1000;

/** Spaces out the searches of one set that keep finding no table, so that a busy folder without one costs little. */
export class SearchPace {
  /** By cause, how many searches in a row have found nothing. */
  private readonly fruitless = new Map<string, number>();
  private readonly pending = new Set<string>();

  /** How long after the last search the next should start, for an object at this path in the set's location. */
  gapForObject(path: string): number {
    const folders = segmentsOf(path.slice(0, path.lastIndexOf('/') + 1));
    const end = folders.findIndex((name) => isKeyed(name) || isValue(name));
    const named = end < 0 ? folders : folders.slice(0, end);
    return Math.max(this.gapFor(`${named.join('/')}/`), this.gapFor(`${named[0]}/**`, TRIES_FOR_NEW_FOLDERS));
  }

  gapFor(cause: string, free = 0): number {
    if (this.pending.size < MAX_REMEMBERED) this.pending.add(cause);
    const doublings = Math.max(0, (this.fruitless.get(cause) ?? 0) - free);
    return Math.min(SHORTEST_GAP_MS * 2 ** doublings, LONGEST_GAP_MS);
  }

  searched(foundTable: boolean): void {
    if (foundTable) this.fruitless.clear();
    for (const cause of foundTable ? [] : this.pending) {
      const count = (this.fruitless.get(cause) ?? 0) + 1;
      this.fruitless.delete(cause);
      this.fruitless.set(cause, count);
    }
    for (const cause of [...this.fruitless.keys()].slice(0, -MAX_REMEMBERED)) this.fruitless.delete(cause);
    this.pending.clear();
  }
}

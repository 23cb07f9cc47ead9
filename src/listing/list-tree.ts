import pLimit from 'p-limit';
import { pagesOf } from '../aws/pages.ts';
import { awaitedLater } from '../aws/parallel.ts';
import type { ListPage, ListRequest, ObjectStore, StoredObject } from '../aws/ports.ts';
import { isDirectoryBucket, type Location, parentOf, segmentsOf } from '../partitions/location.ts';
import { compareKeys, endOfFolder, evenlySpaced } from '../partitions/order.ts';

/** Whether a folder is left out, listed whole, or listed one level deep so that each subfolder can be judged. */
export type Visit = 'skip' | 'all' | 'choose';

/** Receives the objects of one range, in key order. Objects in skipped folders may be among them. */
export interface Run {
  add(object: StoredObject): void;
  end(): void;
}

export interface Visitor {
  /** The folder is relative to the root, and ends in a slash unless it is the root. */
  visit(folder: string): Visit;
  /** Folders of this depth are each listed in one piece, in order. */
  splitDepth: number;
  run(): Run;
  /** Hears of each folder that is kept to be listed later. */
  onQueued?(folder: string): void;
}

/** The keys under `prefix` that are above `after` and not above `upTo`. */
interface Range {
  prefix: string;
  after?: string;
  upTo?: string;
}

const RANGES_AT_ONCE = 24;
/** A range wastes half a page on average, where it runs into the next. */
const PAGES_PER_RANGE = 4;
const PAGE_SIZE = 1000;
/** More neighbours than this are cheaper to list as one range than one by one. */
const LONG_RUN = 8;

/** False once the objects go beyond the bound. */
function addUpTo(run: Run, objects: readonly StoredObject[], upTo: string | undefined): boolean {
  const isWithin = ({ key }: StoredObject): boolean => upTo === undefined || compareKeys(key, upTo) <= 0;
  const allWithin = objects.length === 0 || isWithin(objects.at(-1)!);
  for (const object of allWithin ? objects : objects.filter(isWithin)) run.add(object);
  return allWithin;
}

/**
 * Lists flat, which costs one request for 1,000 objects, and splits a listing that proves long into ranges that run
 * side by side. Ranges cover every key between them, so the folders that suggest where to split need not be complete.
 */
class TreeLister {
  private readonly limit = pLimit(RANGES_AT_ONCE * 2);
  private readonly ordered: boolean;
  private activeRanges = 0;

  constructor(
    private readonly store: ObjectStore,
    private readonly root: Location,
    private readonly visitor: Visitor,
  ) {
    this.ordered = !isDirectoryBucket(root.bucket);
  }

  async folder(prefix: string, firstPage?: ListPage): Promise<void> {
    const visit = this.visit(prefix);
    if (visit === 'all') await this.range({ prefix }, this.visitor.run(), firstPage);
    if (visit === 'choose') await this.choose(prefix);
  }

  private visit(prefix: string): Visit {
    return this.visitor.visit(prefix.slice(this.root.prefix.length));
  }

  private readonly limited = {
    list: (request: ListRequest): Promise<ListPage> => this.limit(() => this.store.list(request)),
  };

  private async choose(prefix: string): Promise<void> {
    const direct = this.visitor.run();
    const runs: string[][] = [[]];
    for await (const page of pagesOf(this.limited, { ...this.root, prefix, delimited: true })) {
      for (const object of page.objects) direct.add(object);
      for (const child of page.folders) {
        const visit = this.visit(child);
        if (visit !== 'skip') this.visitor.onQueued?.(child);
        if (this.ordered && visit === 'all') runs.at(-1)!.push(child);
        else if (visit !== 'skip') runs.push([child], []);
        else if (runs.at(-1)!.length > 0) runs.push([]);
      }
    }
    direct.end();

    await Promise.all(
      runs.flatMap((run) =>
        run.length > LONG_RUN ? this.neighbours(prefix, run) : run.map((child) => this.folder(child)),
      ),
    );
  }

  private neighbours(prefix: string, folders: string[]): Promise<void> {
    return this.range({ prefix, after: folders[0], upTo: endOfFolder(folders.at(-1)!) }, this.visitor.run());
  }

  private async range(range: Range, run: Run, firstPage?: ListPage): Promise<void> {
    const { prefix } = range;
    let { upTo } = range;
    let branches: Promise<unknown> | undefined;
    this.activeRanges++;
    let [pages, jump]: [number, string?] = [0];
    const next = (): Partial<ListRequest> => ({ startAfter: jump });
    const request = { ...this.root, prefix, startAfter: range.after };
    for await (const page of pagesOf(this.limited, request, { first: firstPage, next })) {
      if (!addUpTo(run, page.objects, upTo) || !page.token) break;
      pages++;
      const after = this.ordered ? page.objects.at(-1)?.key : undefined;
      jump = after === undefined ? undefined : this.pastSkipped(prefix, after);
      // Looking for cuts costs requests, so a range that finds none looks ever less often.
      if (after !== undefined && !jump && !branches && Number.isInteger(Math.log2(pages))) {
        const cuts = await this.cuts({ prefix, after, upTo }, page.objects);
        if (cuts.length > 0) [branches, upTo] = [this.branch(prefix, cuts, upTo), cuts[0]];
      }
    }
    this.activeRanges--;
    run.end();
    await branches;
  }

  private branch(prefix: string, cuts: readonly string[], end: string | undefined): Promise<unknown> {
    const ranges = cuts.map((after, index) => ({ prefix, after, upTo: cuts[index + 1] ?? end }));
    return awaitedLater(Promise.all(ranges.map((range) => this.range(range, this.visitor.run()))));
  }

  /** Where to go on if the key lies in a skipped folder. */
  private pastSkipped(prefix: string, key: string): string | undefined {
    const skipped = this.ancestors(prefix, key).find((folder) => this.visit(folder) === 'skip');
    return skipped !== undefined && compareKeys(endOfFolder(skipped), key) > 0
      ? endOfFolder(skipped)
      : undefined;
  }

  /** The folders from `prefix` down to the key's own. */
  private ancestors(prefix: string, key: string): string[] {
    const names = segmentsOf(parentOf(key).slice(prefix.length));
    return [prefix, ...names.map((_, index) => `${prefix}${names.slice(0, index + 1).join('/')}/`)];
  }

  /** Where to cut the rest of a range, judging by how many folders of each level one page went through. */
  private async cuts(rest: Range & { after: string }, page: StoredObject[]): Promise<string[]> {
    if (this.activeRanges > RANGES_AT_ONCE / 2) return [];
    const { prefix, after, upTo } = rest;
    const levels = this.ancestors(prefix, after)
      .slice(0, -1)
      .filter((level) => segmentsOf(level.slice(this.root.prefix.length)).length < this.visitor.splitDepth)
      // A level that also holds the range's end has been cut already.
      .filter((level) => page[0]!.key.startsWith(level) && !upTo?.startsWith(level));

    const found = await Promise.all(
      levels.map(async (level) => {
        const perPage = new Set(page.map(({ key }) => key.slice(0, key.indexOf('/', level.length)))).size;
        const stride = perPage === 1 ? 1 : perPage * PAGES_PER_RANGE;
        if (stride >= PAGE_SIZE) return [];
        const { folders } = await this.limited.list({
          ...this.root,
          prefix: level,
          delimited: true,
          startAfter: after,
        });
        return folders
          .filter((folder) => compareKeys(folder, after) > 0)
          .filter((_, index) => (index + 1) % stride === 0);
      }),
    );
    return evenlySpaced(found.flat().sort(compareKeys), Math.max(0, RANGES_AT_ONCE - this.activeRanges));
  }
}

/** Gives the visitor every object that it wants, once. It rejects rather than end early. */
export function listTree(
  store: ObjectStore,
  root: Location,
  visitor: Visitor,
  firstPage?: ListPage,
): Promise<void> {
  return new TreeLister(store, root, visitor).folder(root.prefix, firstPage);
}

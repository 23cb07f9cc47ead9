import type { Table, TableName } from '../ports.ts';

const MAX_PER_PAGE = 1000;
const MAX_SEGMENTS = 10;
/** As JSON. Parsed, it takes several times that. */
const PAGE_BYTES = 4 * 2 ** 20;
const SEGMENTS_OF_WIDE_TABLE = 4;

/**
 * Every partition in a request or a reply carries all of its columns, so the wider a table is, the fewer may travel at
 * once. A session reads or writes a table before its partitions, and so learns its width.
 */
export class PageSizes {
  private readonly widths = new Map<string, number>();

  note({ database, name }: TableName, table: Pick<Table, 'StorageDescriptor'> | undefined): void {
    this.widths.set(`${database}.${name}`, JSON.stringify(table?.StorageDescriptor ?? {}).length);
  }

  of({ database, name }: TableName): { perPage: number; pagesAtOnce: number } {
    const fitting = Math.ceil(PAGE_BYTES / (this.widths.get(`${database}.${name}`) ?? 1));
    return fitting >= MAX_PER_PAGE
      ? { perPage: MAX_PER_PAGE, pagesAtOnce: MAX_SEGMENTS }
      : {
          perPage: fitting,
          pagesAtOnce: fitting * 2 >= MAX_PER_PAGE ? MAX_SEGMENTS : SEGMENTS_OF_WIDE_TABLE,
        };
  }
}

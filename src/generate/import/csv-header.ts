import type { FormatOptions } from '../../api/format-options.ts';
import { isProblem } from '../../api/problem.ts';
import type { ObjectStore } from '../../aws/ports.ts';
import { skippedLines } from '../../formats/csv/join.ts';
import type { Shape } from '../../formats/format.ts';
import { loadFormat } from '../../formats/registry.ts';
import { parseLocation } from '../../partitions/location.ts';
import { mergeColumns, SchemaConflict } from '../../schema/merge.ts';
import { type Field, STRING } from '../../schema/types.ts';
import { listToFiles, sampleFiles } from '../discover/sample.ts';
import { TableSearch } from '../discover/table-search.ts';

const untyped = (columns: readonly Field[]): Field[] => columns.map(({ name }) => ({ name, type: STRING }));

/** The commonest kind of file, if any can be read. */
async function sampleAt(
  store: ObjectStore,
  location: string,
  options: FormatOptions,
): Promise<Shape | undefined> {
  const root = parseLocation(location);
  const search = new TableSearch(store, root, { toTry: () => [{ format: 'csv', options }] });
  try {
    const { kinds } = await sampleFiles(search, root.prefix, await listToFiles(search, [root.prefix]), 1);
    const content = kinds[0]?.[0]?.content;
    return content?.options.withHeader ? content : undefined;
  } catch (error) {
    if (isProblem(error, 'AccessDenied') || isProblem(error, 'BucketNotFound')) return undefined;
    throw error;
  }
}

/** A pass would take other names than the table's for shifted columns. */
async function namesAgree(table: Shape, file: Shape): Promise<boolean> {
  const rules = (await loadFormat('csv')).rules(table.storage);
  try {
    mergeColumns(untyped(table.columns), untyped(file.columns), rules);
    return true;
  } catch (error) {
    if (error instanceof SchemaConflict) return false;
    throw error;
  }
}

/**
 * The options under which a pass skips just the lines that the table skips, or undefined if there are none. They are
 * always stated: where all cells are text, detection could disagree with the table.
 */
export async function headerOptions(
  store: ObjectStore,
  table: Shape & { location: string },
  options: FormatOptions,
): Promise<FormatOptions | undefined> {
  const skipped = skippedLines(table.storage);
  if (skipped === 0) return { withHeader: false };
  const file = await sampleAt(store, table.location, { ...options, withHeader: true });
  // The reader skips a title above the header by itself.
  const further = skipped - (file ? skippedLines(file.storage) : 1);
  if ((further === 0 || further === 1) && (!file || (await namesAgree(table, file)))) {
    return further === 1 ? { withHeader: true, skipFirst: true } : { withHeader: true };
  }
  return skipped === 1 ? { withHeader: false, skipFirst: true } : undefined;
}

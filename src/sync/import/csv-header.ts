import type { FormatOptions } from '../../api/format-options.ts';
import { isProblem } from '../../api/problem.ts';
import type { ObjectStore } from '../../aws/ports.ts';
import { loadFormat } from '../../formats/registry.ts';
import type { Storage } from '../../formats/format.ts';
import { parseLocation } from '../../partitions/location.ts';
import { mergeColumns, SchemaConflict } from '../../schema/merge.ts';
import { type Field, STRING } from '../../schema/types.ts';
import { descend, sampleFiles } from '../discover/sample.ts';
import { Search } from '../discover/search.ts';

const untyped = (columns: readonly Field[]): Field[] => columns.map(({ name }) => ({ name, type: STRING }));

/** The header of the commonest kind of file, if any can be read. */
async function headerAt(
  store: ObjectStore,
  location: string,
  options: FormatOptions,
): Promise<readonly Field[] | undefined> {
  const root = parseLocation(location);
  const search = new Search(store, root, { recipes: [{ format: 'csv', options }] });
  try {
    const { kinds } = await sampleFiles(search, root.prefix, await descend(search, [root.prefix]), 1);
    const content = kinds[0]?.[0]?.content;
    return content?.options.withHeader ? content.columns : undefined;
  } catch (error) {
    if (isProblem(error, 'AccessDenied') || isProblem(error, 'BucketNotFound')) return undefined;
    throw error;
  }
}

/** Whether a table skips a header that names its columns otherwise. A pass would take that for shifted columns. */
export async function renamesHeader(
  store: ObjectStore,
  table: { location: string; columns: readonly Field[]; storage: Storage },
  options: FormatOptions,
): Promise<boolean> {
  const header = await headerAt(store, table.location, options);
  const rules = (await loadFormat('csv')).rules(table.storage);
  try {
    mergeColumns(untyped(table.columns), untyped(header ?? []), rules);
    return false;
  } catch (error) {
    if (error instanceof SchemaConflict) return true;
    throw error;
  }
}

import { isTableFormat } from '../../api/table-formats.ts';
import { parseSegment } from '../../partitions/hive-path.ts';
import { firstFree, slugOf } from './proposal.ts';
import type { FoundTable } from './table-search.ts';

const MAX_LABELS = 4;
/** A folder that is named after its files' format says nothing about their rows. */
const FORMAT_NAME = /^(csv|tsv|jsonl?|ndjson|parquet|orc|avro|xml|ion)$/;

/** From the shortest: `orders`, `shop_orders`, `lake_shop_orders`. */
export function namesFor({ labels: path, content }: FoundTable, prefix: string): string[] {
  const rename = content?.producer?.rename;
  const labels = rename
    ? path
        .join('/')
        .replace(...rename)
        .split('/')
    : path;
  const slugs = labels.map((label) => slugOf(parseSegment(label).value)).filter(Boolean);
  const last = slugs.at(-1) ?? '';
  const needsParent = isTableFormat(last) ? slugs.length > 2 : FORMAT_NAME.test(last) && slugs.length > 1;
  const names = slugs
    .slice(-MAX_LABELS)
    .map((_, index) => prefix + slugs.slice(-index - 1).join('_'))
    .slice(needsParent ? 1 : 0);
  // Athena needs quotes around a name that starts with a digit.
  const plain = names.filter((name) => !/^\d/.test(name));
  return (plain.length > 0 ? plain : names).map((name) => name.replaceAll('-', '_').slice(0, 240));
}

/**
 * A distinct Glue name for each table. Tables whose folders have one name all take their parents' names too. `earlier`
 * are the `namesFor` of tables that were named before, so that it does not matter which tables are found together.
 */
export function nameTables(
  tables: readonly FoundTable[],
  prefix: string,
  isReserved: (name: string, table: FoundTable) => boolean,
  earlier: readonly string[] = [],
): string[] {
  const candidates = tables.map((table) => namesFor(table, prefix.toLowerCase()));
  const claims = new Map<string, number>();
  for (const name of [...candidates.flat(), ...earlier]) claims.set(name, (claims.get(name) ?? 0) + 1);
  const given = new Set<string>();
  return tables.map((table, index) => {
    const isTaken = (name: string): boolean => given.has(name) || isReserved(name, table);
    const own = candidates[index]!;
    const name =
      own.find((one) => claims.get(one) === 1 && !isTaken(one)) ?? firstFree(own[0]!, '_', isTaken);
    given.add(name);
    return name;
  });
}

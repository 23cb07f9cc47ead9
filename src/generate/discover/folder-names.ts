import { DEFAULT_PARTITION, parseSegment } from '../../partitions/hive-path.ts';

const YEAR = /^(19|20)\d\d$/;
const SMALL_NUMBER = /^\d\d?$/;
const DATE = /^(19|20)\d\d[-_.]?[01]\d([-_.]?[0-3]\d([-_T ]?\d\d[\d:._Z-]*)?)?$/;
const REGION = /^[a-z]{2}(-gov|-iso[a-z]?)?-(central|(north|south)(east|west)?|east|west)-\d$/;
const ACCOUNT = /^\d{12}$/;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
/** A range of days, or a time or number followed by an id, as AWS names its deliveries. */
const DELIVERY = /^(\d{8}-\d{8}|\d{4}[\dTZ:._-]{4,}-[0-9a-f]{8}[0-9a-f-]*)$/;

/** The key of folders that are named by UUIDs, as the runs of a job often are. */
export const RUN_KEY = 'run_id';

const NEXT_UNIT: Record<string, string> = {
  year: 'month',
  month: 'day',
  day: 'hour',
  dt: 'hour',
  hour: 'minute',
};

export const isAccount = (name: string): boolean => ACCOUNT.test(name);

export const isUuid = (name: string): boolean => UUID.test(name);

/** Whether text is a date, a number or an id: a value of some key, and no name of a table. */
export function isValue(text: string): boolean {
  return (
    text === DEFAULT_PARTITION ||
    [/^\d+$/, DATE, REGION, UUID, DELIVERY].some((pattern) => pattern.test(text))
  );
}

export const isFullDate = (text: string): boolean => DATE.test(text) && text.replace(/\D/g, '').length >= 8;

export const isUnnamed = (key: string): boolean => /^partition_\d+$/.test(key);

/** What bare folders with these names are, given what the level above them is. */
function meaningOf(names: readonly string[], above = ''): string | undefined {
  const all = (pattern: RegExp): boolean =>
    names.every((name) => name === DEFAULT_PARTITION || pattern.test(name));
  if (all(YEAR)) return 'year';
  if (all(SMALL_NUMBER)) return Object.hasOwn(NEXT_UNIT, above) ? NEXT_UNIT[above] : undefined;
  if (all(DATE)) return 'dt';
  if (all(ACCOUNT)) return 'account';
  if (all(UUID)) return RUN_KEY;
  return all(REGION) ? 'region' : undefined;
}

/**
 * A key for each level, given the names seen there and the keys that are `known`. A key hides the column of its name, so a bare level
 * never gets the name of a column.
 */
export function nameKeys(
  levels: readonly string[][],
  columns: readonly string[],
  known: readonly (string | undefined)[] = [],
): string[] {
  const stated = levels.map((names) => names.map((name) => parseSegment(name).key).find(Boolean));
  const taken = new Set([...columns, ...stated]);
  let above: string | undefined;
  return levels.map((names, index) => {
    above = stated[index] ?? known[index] ?? meaningOf(names, above);
    let key = above ?? `partition_${index}`;
    while (!stated[index] && taken.has(key)) key = `partition_${key}`;
    taken.add(key);
    return key;
  });
}

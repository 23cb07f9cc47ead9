import { DEFAULT_PARTITION, parseSegment } from '../../partitions/hive-path.ts';

const YEAR = /^(19|20)\d\d$/;
const SMALL_NUMBER = /^\d\d?$/;
const DATE = /^(19|20)\d\d[-_.]?[01]\d([-_.]?[0-3]\d([-_T ]?\d\d[\d:._Z-]*)?)?$/;
const REGION = /^[a-z]{2}(-gov|-iso[a-z]?)?-(central|(north|south)(east|west)?|east|west)-\d$/;
const ACCOUNT = /^\d{12}$/;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const FIREHOSE_ERRORS =
  /^(processing|format-conversion|decompression|dynamic-partitioning|metadata-extraction|elasticsearch|amazonopensearchservice|splunk|http-endpoint)-failed$/i;

const NEXT_UNIT: Record<string, string> = {
  year: 'month',
  month: 'day',
  day: 'hour',
  dt: 'hour',
  hour: 'minute',
};

export const isAccount = (name: string): boolean => ACCOUNT.test(name);

/** Whether text is a date, a number or an id: a value of some key, and no name of a table. */
export function isValue(text: string): boolean {
  return text === DEFAULT_PARTITION || [/^\d+$/, DATE, REGION, UUID].some((pattern) => pattern.test(text));
}

/** Why a folder of this name holds no table, if the name says so. */
export function whyNoTable(name: string): string | undefined {
  if (FIREHOSE_ERRORS.test(name)) return 'Firehose puts the records that it could not deliver here.';
  return name === 'CloudTrail-Digest' ? "It holds CloudTrail's signatures, not events." : undefined;
}

/** What bare folders with these names are, given what the level above them is. */
function meaningOf(names: readonly string[], above = ''): string | undefined {
  const all = (pattern: RegExp): boolean =>
    names.every((name) => name === DEFAULT_PARTITION || pattern.test(name));
  if (all(YEAR)) return 'year';
  if (all(SMALL_NUMBER)) return Object.hasOwn(NEXT_UNIT, above) ? NEXT_UNIT[above] : undefined;
  if (all(DATE)) return 'dt';
  if (all(ACCOUNT)) return 'account';
  return all(REGION) ? 'region' : undefined;
}

/**
 * A key for each level, given the names seen there. A key hides the column of its name, so a bare level
 * never gets the name of a column.
 */
export function nameKeys(levels: readonly string[][], columns: readonly string[]): string[] {
  const stated = levels.map((names) => names.map((name) => parseSegment(name).key).find(Boolean));
  const taken = new Set([...columns, ...stated]);
  let above: string | undefined;
  return levels.map((names, index) => {
    above = stated[index] ?? meaningOf(names, above);
    let key = above ?? `partition_${index}`;
    while (!stated[index] && taken.has(key)) key = `partition_${key}`;
    taken.add(key);
    return key;
  });
}

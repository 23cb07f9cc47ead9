const DAY = 24 * 60;
const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
const MONTHS = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC'];

/** The values, in order, that a cron field selects. Empty for a field that cannot be read. */
function valuesOf(field: string, low: number, high: number, names: readonly string[] = []): number[] {
  const numeric = field.replace(/[A-Z]{3}/g, (name) =>
    names.includes(name) ? String(names.indexOf(name) + 1) : name,
  );
  const parts = numeric.split(',').map((part) => /^(?:[*?]|(\d+)(?:-(\d+))?)(?:\/(\d+))?$/.exec(part));
  if (parts.includes(null)) return [];
  const size = high - low + 1;
  const selects = (value: number, [, from, to, step]: RegExpExecArray): boolean => {
    const first = Number(from ?? low);
    const last = Number(to ?? (from === undefined || step !== undefined ? high : from));
    // A range may wrap, as 22-2 does.
    const offset = (value - first + size) % size;
    return offset <= (last - first + size) % size && offset % Number(step ?? 1) === 0;
  };
  return Array.from({ length: size }, (_, index) => low + index).filter((value) =>
    parts.some((part) => selects(value, part!)),
  );
}

function shortestGap(values: readonly number[], cycle: number): number {
  return Math.min(...values.map((value, index) => (values[index + 1] ?? values[0]! + cycle) - value));
}

function daysBetween(dayOfMonth: string, month: string, weekday: string): number {
  const isOnceAMonth = /^(L|\d*W|LW)$/.test(dayOfMonth) || /^\w+(L|#\d)$/.test(weekday);
  const [days, weekdays] = [valuesOf(dayOfMonth, 1, 31), valuesOf(weekday, 1, 7, WEEKDAYS)];
  if (isOnceAMonth || days.length === 1) return 30 * shortestGap(valuesOf(month, 1, 12, MONTHS), 12);
  // A step such as */2 also runs on the 31st and the 1st, which nobody means.
  return Math.max(shortestGap(days, Infinity), shortestGap(weekdays, 7));
}

/** The shortest time between two runs of Glue's `cron(…)`, as a duration. Undefined if it cannot be read. */
export function intervalOf(schedule: string): string | undefined {
  const fields = /^cron\((.*)\)$/.exec(schedule.trim())?.[1]?.trim().toUpperCase().split(/\s+/) ?? [];
  if (fields.length !== 6) return undefined;
  const [minute = '', hour = '', dayOfMonth = '', month = '', weekday = ''] = fields;
  const times = valuesOf(hour, 0, 23).flatMap((at) => valuesOf(minute, 0, 59).map((past) => at * 60 + past));
  const minutes = shortestGap(times, DAY * daysBetween(dayOfMonth, month, weekday));
  if (!Number.isFinite(minutes)) return undefined;
  return (minutes >= 60 ? `${Math.floor(minutes / 60)}h` : '') + (minutes % 60 > 0 ? `${minutes % 60}m` : '');
}

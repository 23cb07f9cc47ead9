const INTEGER_BITS = { tinyint: 8, smallint: 16, int: 32, integer: 32, bigint: 64, long: 64 };

function parseInteger(text, bits) {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(bits, value) === value ? value : undefined;
}

function parseDate(text) {
  const real = /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
  return real ? text : undefined;
}

function parseTimestamp(text) {
  const [, date, time, fraction = ''] = /^(\S+) (\d\d:\d\d:\d\d)(?:\.(\d+))?$/.exec(text) ?? [];
  return parseDate(date) && `${date} ${time}.${fraction.padEnd(9, '0')}`;
}

const parseDecimal = (text) => (/^[+-]?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined);

/**
 * What Glue can do with a partition key's type; undefined if it can neither filter nor index it.
 * `parse` gives a comparable value, or undefined for text that is not of the type.
 */
export function keyType(type = '') {
  const name = type.toLowerCase().replace(/\(.*/, '');
  if (['string', 'char', 'varchar'].includes(name)) return { parse: String, indexable: true, isText: true };
  if (name in INTEGER_BITS) {
    return { parse: (text) => parseInteger(text, INTEGER_BITS[name]), indexable: true };
  }
  if (name === 'date') return { parse: parseDate, indexable: true };
  if (name === 'timestamp') return { parse: parseTimestamp };
  return name === 'decimal' ? { parse: parseDecimal } : undefined;
}

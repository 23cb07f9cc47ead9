import type { Finding } from '../findings/finding.ts';
import {
  castKeepsValues,
  type Conversions,
  conversionsIn,
  decimalFor,
  isFloating,
  isInteger,
} from '../schema/conversions.ts';
import { isAnonymous, type MergeRules, SchemaConflict, tryMergeTypes } from '../schema/merge.ts';
import { printType, sameType } from '../schema/print.ts';
import { project } from '../schema/project.ts';
import { mergeSizes, type ValueSize } from '../schema/sizes.ts';
import {
  type Field,
  type HiveType,
  INTEGER_BITS,
  leavesOf,
  MAX_PRECISION,
  MAX_TEXT_LENGTH,
  STRING,
} from '../schema/types.ts';

const DOUBLE: HiveType = { kind: 'double' };

/** Files without a header take their names from the pins, in order, unless the pins speak of col0, col1 and so on. */
export function namedByPins(columns: readonly Field[], pins: readonly Field[]): readonly Field[] {
  const follows = columns.every(({ name }, index) => isAnonymous(name) || name === pins[index]?.name);
  if (!follows || pins.some(({ name }) => isAnonymous(name))) return columns;
  return columns.map((column, index) => ({ ...column, name: pins[index]?.name ?? column.name }));
}

export function withPinnedTypes(columns: readonly Field[], pins: readonly Field[]): readonly Field[] {
  const pinned = new Map(pins.map((pin) => [pin.name, pin]));
  return columns.map((column) => pinned.get(column.name) ?? column);
}

/** Whole numbers in text are inferred as bigint. Beside a pinned integer, the narrowest type says more. */
function narrowestInteger(seen: HiveType, pin: HiveType): HiveType {
  if (seen.kind !== 'bigint' || !isInteger(pin)) return seen;
  return { kind: [...INTEGER_BITS.keys()].find((kind) => seen.parsesAs?.includes(kind)) ?? seen.kind };
}

/** Whether an engine gives the values of a binary file under another type that is not just a wider one. */
function converts(stored: HiveType, declared: HiveType, conversions?: Conversions): boolean {
  if (!conversions) return false;
  return (
    conversions.reads(stored, declared) || (conversions.castsPartitions && castKeepsValues(stored, declared))
  );
}

/** The narrowest type that reads two that may conflict, if there is one. A column can be pinned to it. */
export function typeForBoth(a: HiveType, b: HiveType, rules: MergeRules): HiveType | undefined {
  const resolve = (x: HiveType, y: HiveType): HiveType | undefined => {
    if (rules.values === 'text') return STRING;
    const reads = (type: HiveType): boolean =>
      [x, y].every((own) => sameType(own, type) || converts(own, type, conversionsIn(a, rules.conversions)));
    const numbers = [decimalFor(x, y) ?? STRING, DOUBLE].filter(
      ({ kind }) => kind === 'decimal' || (kind === 'double' && [x, y].some(isFloating)),
    );
    return [...numbers, STRING].find(reads);
  };
  return tryMergeTypes(a, b, { ...rules, widen: true, fallBackToString: false, resolve });
}

const mismatch = (message: string, { name }: Field, better: HiveType): Finding => ({
  code: 'PinnedTypeMismatch',
  message,
  column: name,
  pins: [{ name, type: printType(better) }],
});

/**
 * Compares a file's column with its pin. Values that the pin would lose give a finding, since the pin may be meant
 * to lose them. A binary type that the pin cannot read at all is a SchemaConflict.
 */
export function checkPin(pin: Field, seen: HiveType, rules: MergeRules): Finding | undefined {
  const strict = { ...rules, widen: true, fallBackToString: false };
  let isCast = false;
  const shown = project(pin.type, seen, rules.matchFieldsBy, (pinned, own) => {
    if (
      tryMergeTypes(pinned, own, strict) ||
      !converts(own, pinned, conversionsIn(pin.type, rules.conversions))
    ) {
      return own;
    }
    isCast = true;
    return pinned;
  });
  const merged = tryMergeTypes(pin.type, shown, strict);
  const needed = project(seen, pin.type, rules.matchFieldsBy, narrowestInteger);
  const cause = `Column ${pin.name} is ${printType(needed)} here and pinned as ${printType(pin.type)}`;
  if (merged && sameType(project(pin.type, merged, rules.matchFieldsBy), pin.type)) {
    if (!isCast || rules.conversions?.specified) return undefined;
    const message = `${cause}. Trino makes that cast, but Athena does not document it. Try a query, or rewrite the file as ${printType(pin.type)}.`;
    return { code: 'UndocumentedCast', message, column: pin.name };
  }
  if (!merged && rules.values === 'binary') throw new SchemaConflict(cause);
  const cure = merged && rules.values === 'binary' ? merged : typeForBoth(pin.type, needed, rules);
  const better = cure && !sameType(cure, pin.type) ? cure : STRING;
  const message = `${cause}, so some values will be NULL, rounded or refused. Pin ${pin.name} as ${printType(better)}, or change the data.`;
  return mismatch(message, pin, better);
}

/** Whether a finding about one column is gone under these pins, because they keep that column's text. */
export function isCuredByPin({ column, code }: Finding, pins: readonly Field[]): boolean {
  const type = pins.find(({ name }) => name === column)?.type;
  if (!type) return false;
  return code === 'RoundedNumbers'
    ? !leavesOf(type).some(isFloating)
    : type.kind === 'string' || type.kind === 'map';
}

/**
 * Whether checking a pin of this type takes `Reading.sizes`. Small integers do not: every inferred type says which
 * of them hold its values, and checkPin judges that.
 */
export function hasSize(type: HiveType): boolean {
  if (type.kind === 'array') return hasSize(type.element);
  if (type.kind === 'map') return hasSize(type.key) || hasSize(type.value);
  if (type.kind === 'struct') return type.fields.some((field) => hasSize(field.type));
  return type.kind === 'decimal' || type.kind === 'char' || type.kind === 'varchar';
}

/** The pinned type, grown just enough to hold values of this size. */
function grownToHold(type: HiveType, size: ValueSize = {}): HiveType {
  switch (type.kind) {
    case 'decimal': {
      const scale = Math.max(type.scale, size.scale ?? 0);
      const precision = Math.max(type.precision - type.scale, size.integerDigits ?? 0) + scale;
      return precision > MAX_PRECISION ? STRING : { ...type, precision, scale };
    }
    case 'char':
    case 'varchar': {
      const length = Math.max(type.length, (type.kind === 'char' ? size.trimmedLength : size.length) ?? 0);
      return length > MAX_TEXT_LENGTH[type.kind] ? STRING : { ...type, length };
    }
    case 'array':
      return { ...type, element: grownToHold(type.element, size.element) };
    case 'map': {
      const key = grownToHold(type.key, { length: size.keyLength, trimmedLength: size.keyLength });
      const values = size.element ?? mergeSizes((size.fields ?? []).map(([, field]) => field));
      return { ...type, key, value: grownToHold(type.value, values) };
    }
    case 'struct': {
      const sizes = new Map(size.fields);
      const grow = (field: Field): Field => ({
        ...field,
        type: grownToHold(field.type, sizes.get(field.name)),
      });
      return { ...type, fields: type.fields.map(grow) };
    }
    default:
      return type;
  }
}

/** Compares the size of a column's values with its pin. Values of another kind are left to checkPin. */
export function checkPinSize(pin: Field, size: ValueSize | undefined): Finding | undefined {
  const needed = grownToHold(pin.type, size);
  if (sameType(needed, pin.type)) return undefined;
  const message = `Column ${pin.name} is pinned as ${printType(pin.type)}, so some values will be NULL, rounded or cut short. Pin it as ${printType(needed)}, or change the data.`;
  return mismatch(message, pin, needed);
}

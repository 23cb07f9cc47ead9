import { plainText } from '../../api/plain-text.ts';
import type { Finding } from '../../findings/finding.ts';
import { isFieldName, printType } from '../../schema/print.ts';
import { INTEGER_BITS, MAX_PRECISION, STRING, VOID, type Field, type HiveType } from '../../schema/types.ts';
import type { Values } from './values.ts';

/** Ion decimals state no scale, and the SerDe will not round. One wide type for all files avoids conflicts between them. */
const USUAL_SCALE = 18;
/** It fits a pinned decimal of any size. */
const USUAL_DECIMAL = {
  kind: 'decimal',
  precision: MAX_PRECISION,
  scale: USUAL_SCALE,
  parsesAs: ['decimal'],
} as const;

const SCALARS: Partial<Record<string, HiveType>> = {
  bool: { kind: 'boolean' },
  float: { kind: 'double', parsesAs: ['float'] },
  timestamp: { kind: 'timestamp', parsesAs: ['date'] },
  string: STRING,
  blob: { kind: 'binary' },
};

/** Gives Hive types to what was seen, and notes the first case of each thing that the SerDe would misread. */
export class TypeChooser {
  readonly findings: Finding[] = [];

  /** Undefined for structs that never held a field: Hive has no such type, and they have nothing to show. */
  typeOf(values: Values, path: string): HiveType | undefined {
    if (values.repeated) {
      const message = `A struct holds the field ${path} more than once, ignoring case, and Athena reads only one. Give the fields distinct names, or write a list.`;
      this.note({ code: 'IonRepeatedField', message });
    }
    const kinds = [...values.kinds].sort().join(' and ');
    if (kinds === '') return VOID;
    if (kinds === 'struct') return this.struct(values, path);
    if (kinds === 'int') return this.integer(values, path);
    if (kinds === 'decimal' || kinds === 'decimal and int') return this.decimal(values, path);
    if (kinds !== 'list') return SCALARS[kinds] ?? this.mixed(kinds, path);
    const element = values.element ? this.typeOf(values.element, `${path}[]`) : VOID;
    return element && { kind: 'array', element };
  }

  private struct(values: Values, path: string): HiveType | undefined {
    const fields = [...values.fields].flatMap(([name, field]): Field[] => {
      const type = this.typeOf(field, `${path}.${plainText(name, 60)}`);
      return type ? [{ name, type }] : [];
    });
    const [first] = fields;
    if (!first) return undefined;
    const odd = fields.find(({ name }) => !isFieldName(name));
    if (!odd) return { kind: 'struct', fields };
    // The SerDe cannot rename a nested field, but it reads any names as the keys of a map.
    const printed = printType(first.type);
    if (fields.every(({ type }) => printType(type) === printed)) {
      return { kind: 'map', key: STRING, value: first.type };
    }
    const message = `The field "${plainText(odd.name, 60)}" of ${path} is left out, as a Hive type cannot hold its name. Rename it, or give it a column with a path extractor in serdeParameters.`;
    this.note({ code: 'IonFieldLeftOut', message });
    const usable = fields.filter(({ name }) => isFieldName(name));
    return usable.length > 0 ? { kind: 'struct', fields: usable } : undefined;
  }

  private integer(values: Values, path: string): HiveType {
    const fitting = [...INTEGER_BITS]
      .filter(([, bits]) => [values.min, values.max].every((end) => BigInt.asIntN(bits, end) === end))
      .map(([kind]) => kind);
    if (fitting.length === 0) return this.decimal(values, path);
    return { kind: 'bigint', parsesAs: [...fitting, 'decimal'] };
  }

  private decimal({ wholeDigits, scale }: Values, path: string): HiveType {
    if (wholeDigits <= MAX_PRECISION - USUAL_SCALE && scale <= USUAL_SCALE) return USUAL_DECIMAL;
    if (wholeDigits + scale <= MAX_PRECISION) return { kind: 'decimal', precision: MAX_PRECISION, scale };
    const message = `Column ${path} holds numbers that need more than ${MAX_PRECISION} digits, so queries that read it fail. Write them as floats or strings.`;
    this.note({ code: 'UnsupportedType', message });
    return USUAL_DECIMAL;
  }

  private mixed(kinds: string, path: string): HiveType {
    const message = `Column ${path} holds Ion ${kinds} values. It is listed as string, but the SerDe converts nothing, so queries that read it fail. Write it as one type.`;
    this.note({ code: 'IonMixedTypes', message });
    return STRING;
  }

  private note(finding: Finding): void {
    if (!this.findings.some(({ code }) => code === finding.code)) this.findings.push(finding);
  }
}

const FAMILIES: Partial<Record<string, string>> = {
  tinyint: 'bigint',
  smallint: 'bigint',
  int: 'bigint',
  float: 'double',
  date: 'timestamp',
  char: 'string',
  varchar: 'string',
};
const familyOf = ({ kind }: HiveType): string => FAMILIES[kind] ?? kind;

/** Where the SerDe could not read `seen` as `known`, however that is widened. It never converts between kinds. */
function findClash(known: HiveType, seen: HiveType, path: string): string | undefined {
  if (known.kind === 'void' || seen.kind === 'void') return undefined;
  if (known.kind === 'array' && seen.kind === 'array') {
    return findClash(known.element, seen.element, `${path}[]`);
  }
  if (known.kind === 'map' && seen.kind === 'map') return findClash(known.value, seen.value, `${path}[]`);
  if (known.kind === 'struct' && seen.kind === 'struct') {
    return findFieldClash(known.fields, seen.fields, `${path}.`);
  }
  if (known.kind === 'map' && seen.kind === 'struct') {
    return seen.fields.map(({ type }) => findClash(known.value, type, `${path}[]`)).find(Boolean);
  }
  if (familyOf(known) === familyOf(seen) || (known.kind === 'decimal' && seen.kind === 'bigint')) {
    return undefined;
  }
  return `${path} is ${plainText(printType(seen), 80)} here and ${plainText(printType(known), 80)} elsewhere`;
}

export function findFieldClash(
  known: readonly Field[],
  seen: readonly Field[],
  parent: string,
): string | undefined {
  const types = new Map(known.map(({ name, type }) => [name, type]));
  return seen.map(({ name, type }) => findClash(types.get(name) ?? VOID, type, parent + name)).find(Boolean);
}

import { type Field, type HiveType, VOID } from '../../schema/types.ts';
import { decimalType } from '../binary/notes.ts';

export const PRIMITIVES = ['null', 'boolean', 'int', 'long', 'float', 'double', 'bytes', 'string'] as const;

/** A logical type that changes the column's type, with its attributes as Avro spells them. */
export type Logical =
  | { logicalType: 'date' | 'timestamp-millis' | 'timestamp-micros' }
  | { logicalType: 'decimal'; precision: number; scale: number }
  | { logicalType: 'char' | 'varchar'; maxLength: number };

export interface AvroField {
  name: string;
  type: AvroType;
  /** Undefined if there is none. It may no longer fit a type that was widened: see `hasDefault`. */
  default?: unknown;
  doc?: string;
  aliases?: string[];
}

export interface AvroRecord {
  kind: 'record';
  name: string;
  fields: readonly AvroField[];
}

/** A schema as a plain tree: names are full, references are expanded, and a union with null is a flag. */
export type AvroType = { nullable?: boolean; logical?: Logical } & (
  | { kind: (typeof PRIMITIVES)[number] }
  | { kind: 'fixed'; name: string; size: number }
  | { kind: 'enum'; name: string; symbols: readonly string[] }
  | { kind: 'array'; items: AvroType }
  | { kind: 'map'; values: AvroType }
  | { kind: 'union'; members: readonly AvroType[] }
  | AvroRecord
);

/** Marks the string that stands in for a field of only nulls, since engines have no null type. */
export const PLACEHOLDER = 'gluecatalog.dev/placeholder';

const HIVE_NAMES = { long: 'bigint', bytes: 'binary', fixed: 'binary', enum: 'string' } as const;

/** What Avro's Java library, which engines use, accepts as a name. */
export const isAvroName = (name: string): boolean =>
  /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name) && !/[\u{10000}-\u{10ffff}]/u.test(name);

export const shortName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

function logicalHiveType(logical: Logical): HiveType {
  switch (logical.logicalType) {
    case 'decimal':
      return decimalType(logical.precision, logical.scale) ?? { kind: 'binary' };
    case 'char':
    case 'varchar':
      return { kind: logical.logicalType, length: logical.maxLength };
    case 'date':
      return { kind: 'date' };
    default:
      return { kind: 'timestamp' };
  }
}

export function columnsOf(record: AvroRecord): Field[] {
  return record.fields.map(({ name, type }) => ({ name: name.toLowerCase(), type: hiveTypeOf(type) }));
}

export function hiveTypeOf(type: AvroType): HiveType {
  if (type.logical) return logicalHiveType(type.logical);
  switch (type.kind) {
    case 'null':
      return VOID;
    case 'long':
    case 'bytes':
    case 'fixed':
    case 'enum':
      return { kind: HIVE_NAMES[type.kind] };
    case 'array':
      return { kind: 'array', element: hiveTypeOf(type.items) };
    case 'map':
      return { kind: 'map', key: { kind: 'string' }, value: hiveTypeOf(type.values) };
    case 'union':
      return { kind: 'uniontype', members: type.members.map(hiveTypeOf) };
    case 'record':
      return { kind: 'struct', fields: columnsOf(type) };
    default:
      return { kind: type.kind };
  }
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function fits(type: AvroType, value: unknown): boolean {
  if (value === null) return type.nullable === true;
  switch (type.kind) {
    case 'null':
      return false;
    case 'boolean':
      return typeof value === 'boolean';
    case 'int':
      return typeof value === 'number' && (value | 0) === value;
    case 'long':
      return Number.isSafeInteger(value);
    case 'float':
    case 'double':
      return Number.isFinite(value);
    case 'enum':
      return typeof value === 'string' && type.symbols.includes(value);
    case 'fixed':
      return typeof value === 'string' && value.length === type.size;
    case 'array':
      return Array.isArray(value) && value.every((item) => fitsNested(type.items, item));
    case 'map':
      return isObject(value) && Object.values(value).every((item) => fitsNested(type.values, item));
    case 'record':
      return isObject(value) && type.fields.every((field) => fitsNested(field.type, value[field.name]));
    case 'union':
      return type.members.slice(0, 1).some((first) => fits(first, value));
    default:
      return typeof value === 'string';
  }
}

/** A default is of its union's first type, and only a field's own union is ordered to suit it. */
function fitsNested(type: AvroType, value: unknown): boolean {
  return type.nullable ? value === null : fits(type, value);
}

export const hasDefault = (field: AvroField): boolean =>
  field.default !== undefined && fits(field.type, field.default);

/** The field as it must be to read files that lack it. */
export function optional(field: AvroField): AvroField {
  return hasDefault(field) ? field : { ...field, type: { ...field.type, nullable: true }, default: null };
}

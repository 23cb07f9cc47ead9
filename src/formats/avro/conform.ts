import { Problem } from '../../api/problem.ts';
import { printType } from '../../schema/print.ts';
import type { Field, HiveType } from '../../schema/types.ts';
import { childPath, quoted } from '../binary/notes.ts';
import {
  type AvroField,
  type AvroRecord,
  type AvroType,
  hasDefault,
  hiveTypeOf,
  isAvroName,
  optional,
} from './model.ts';

const AVRO_NAMES = { bigint: 'long', void: 'null' } as const;

export const EMPTY_RECORD: AvroRecord = { kind: 'record', name: 'record', fields: [] };

function lacking(what: string, path: string, cure: string): Problem {
  return new Problem(
    'InvalidSpec',
    `Avro has no ${what}, so no engine could read column ${quoted(path)}. ${cure}.`,
  );
}

function leafFor(column: HiveType, old: AvroType | undefined): AvroType {
  const bytes: AvroType =
    old?.kind === 'fixed' ? { kind: 'fixed', name: old.name, size: old.size } : { kind: 'bytes' };
  switch (column.kind) {
    case 'bigint':
    case 'void':
      return { kind: AVRO_NAMES[column.kind] };
    case 'binary':
      return bytes;
    case 'decimal':
      return {
        ...bytes,
        logical: { logicalType: 'decimal', precision: column.precision, scale: column.scale },
      };
    case 'date':
      return { kind: 'int', logical: { logicalType: 'date' } };
    case 'timestamp':
      return { kind: 'long', logical: { logicalType: 'timestamp-millis' } };
    case 'char':
    case 'varchar':
      return { kind: 'string', logical: { logicalType: column.kind, maxLength: column.length } };
    case 'boolean':
    case 'int':
    case 'float':
    case 'double':
      return { kind: column.kind };
    default:
      return { kind: 'string' };
  }
}

function valueFor(column: HiveType, old: AvroType | undefined, path: string): AvroType {
  switch (column.kind) {
    case 'array':
      return {
        kind: 'array',
        items: conformType(column.element, old?.kind === 'array' ? old.items : undefined, path),
      };
    case 'tinyint':
    case 'smallint':
      throw lacking(column.kind, path, 'Declare it as int');
    case 'map':
      if (column.key.kind !== 'string') {
        throw lacking('map with such keys', path, 'Declare its keys as string');
      }
      return {
        kind: 'map',
        values: conformType(column.value, old?.kind === 'map' ? old.values : undefined, path),
      };
    case 'struct': {
      const record = old?.kind === 'record' ? old : { ...EMPTY_RECORD, name: `record.${path}` };
      return column.fields.length > 0 ? conformRecord(record, column.fields, path) : { kind: 'string' };
    }
    case 'uniontype': {
      const olds = old?.kind === 'union' ? old.members : [];
      const members = column.members.map((member, index) =>
        valueFor(member, olds[index], `${path}_${index}`),
      );
      return { kind: 'union', members };
    }
    default:
      return old && printType(hiveTypeOf(old)) === printType(column) ? old : leafFor(column, old);
  }
}

/** Where no file says otherwise, a value may be null. */
function conformType(column: HiveType, old: AvroType | undefined, path: string): AvroType {
  const type = valueFor(column, old, path);
  return !old || old.nullable || type.kind === 'null' ? { ...type, nullable: true } : type;
}

function conformField(column: Field, old: AvroField | undefined, parent: string): AvroField {
  const path = childPath(parent, column.name);
  if (!old && !isAvroName(column.name)) {
    throw lacking('field with such a name', path, 'Name it with letters, digits and _ only');
  }
  const field = { name: column.name, ...old, type: conformType(column.type, old?.type, path) };
  return !old || hasDefault(old) ? optional(field) : field;
}

/** The schema with exactly these columns, in their order, keeping whatever of `record` agrees with them. Throws Problem. */
export function conformRecord(record: AvroRecord, columns: readonly Field[], path = ''): AvroRecord {
  const fields = new Map(record.fields.map((field) => [field.name.toLowerCase(), field]));
  return { ...record, fields: columns.map((column) => conformField(column, fields.get(column.name), path)) };
}

import type { HiveType } from './types.ts';

function print(type: HiveType, detail: 'plain' | 'placeholders' | 'evidence'): string {
  const inner = (child: HiveType): string => print(child, detail);
  const placeholders = detail !== 'plain';
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'char':
    case 'varchar':
      return `${type.kind}(${type.length})`;
    case 'array':
      return `array<${inner(type.element)}>`;
    case 'map':
      return `map<${inner(type.key)},${inner(type.value)}>`;
    case 'uniontype':
      return `uniontype<${type.members.map(inner).join(',')}>`;
    case 'struct':
      if (type.fields.length === 0 && !placeholders) return 'string';
      return `struct<${type.fields.map((field) => `${fieldName(field.name)}:${inner(field.type)}`).join(',')}>`;
    case 'void':
      if (detail === 'evidence' && type.rowless && !type.stored) return 'rowless<void>';
      if (!type.stored) return placeholders ? 'void' : 'string';
      if (detail !== 'evidence') return inner(type.stored);
      return `${type.rowless ? 'rowless' : 'nulls'}<${inner(type.stored)}>`;
    case 'bigint':
      return detail === 'evidence' && type.exceedsDouble ? 'hugeint' : 'bigint';
    default:
      return type.kind;
  }
}

/** Whether Hive's and Trino's type parsers read this as the name of a struct field. */
export function isFieldName(name: string): boolean {
  // They test UTF-16 units, so a letter beyond U+FFFF is none.
  return /^(?! )[\p{L}\p{Nd}_.$ ]+(?<! )$/u.test(name) && !/[\u{10000}-\u{10ffff}]/u.test(name);
}

// Neither formats nor pins give a name that needs quotes; one in another tool's table stays a name.
function fieldName(name: string): string {
  return isFieldName(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** The type as Glue stores it. */
export const printType = (type: HiveType): string => print(type, 'plain');

/** The type with the parts that have no type yet still marked, so that parseType gives it back. */
export const printWithPlaceholders = (type: HiveType): string => print(type, 'placeholders');

/** The type with all that later passes must know of its values. parseTypeWithEvidence gives it back. */
export const printWithEvidence = (type: HiveType): string => print(type, 'evidence');

/** Whether Glue would store the two alike. */
export const sameType = (a: HiveType, b: HiveType): boolean => a === b || printType(a) === printType(b);

import type { HiveType } from './types.ts';

function print(type: HiveType, placeholders: boolean): string {
  const inner = (child: HiveType): string => print(child, placeholders);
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
      return placeholders ? 'void' : 'string';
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
export const printType = (type: HiveType): string => print(type, false);

/** The type with the parts that have no type yet still marked, so that parseType gives it back. */
export const printWithPlaceholders = (type: HiveType): string => print(type, true);

/** Whether Glue would store the two alike. */
export const sameType = (a: HiveType, b: HiveType): boolean => a === b || printType(a) === printType(b);

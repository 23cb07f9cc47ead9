export const SIMPLE_TYPES = [
  'boolean',
  'tinyint',
  'smallint',
  'int',
  'bigint',
  'float',
  'double',
  'string',
  'binary',
  'date',
  'timestamp',
] as const;
export type SimpleName = (typeof SIMPLE_TYPES)[number];

export interface SimpleType {
  kind: SimpleName;
  /** For a type inferred from text: the other types that every value that was read parses as. */
  parsesAs?: readonly (SimpleName | 'decimal')[];
}

export type HiveType =
  | SimpleType
  | { kind: 'decimal'; precision: number; scale: number }
  | { kind: 'char' | 'varchar'; length: number }
  | { kind: 'array'; element: HiveType }
  | { kind: 'map'; key: HiveType; value: HiveType }
  | { kind: 'struct'; fields: readonly Field[] }
  | { kind: 'uniontype'; members: readonly HiveType[] }
  /** Only nulls were seen. Published as string, like a struct without fields, until data shows a type. */
  | { kind: 'void' };

/** A column or a struct field. Names are lower case. */
export interface Field {
  name: string;
  type: HiveType;
}

export const VOID: HiveType = { kind: 'void' };
export const STRING: HiveType = { kind: 'string' };

/** The deepest type that is parsed or inferred. */
export const MAX_NESTING = 100;

export const MAX_TEXT_LENGTH = { char: 255, varchar: 65_535 };
export const MAX_PRECISION = 38;

/** From the narrowest to the widest. */
export const INTEGER_BITS: ReadonlyMap<SimpleName, number> = new Map([
  ['tinyint', 8],
  ['smallint', 16],
  ['int', 32],
  ['bigint', 64],
]);

export function isNested(type: HiveType): boolean {
  return type.kind === 'array' || type.kind === 'map' || type.kind === 'struct' || type.kind === 'uniontype';
}

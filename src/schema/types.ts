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
  /** Set if some value is a whole number that a double would round. */
  exceedsDouble?: true;
}

/** No value was seen. Until data shows a type, it is published as `stored`, or else as string. */
export interface VoidType {
  kind: 'void';
  /** The type that a binary file gives it all the same. */
  stored?: HiveType;
  /** Set if that file has no rows at all. */
  rowless?: true;
}

export type HiveType =
  | SimpleType
  | { kind: 'decimal'; precision: number; scale: number }
  | { kind: 'char' | 'varchar'; length: number }
  | { kind: 'array'; element: HiveType }
  | { kind: 'map'; key: HiveType; value: HiveType }
  | { kind: 'struct'; fields: readonly Field[] }
  | { kind: 'uniontype'; members: readonly HiveType[] }
  | VoidType;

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

/** The types that hold the values, at any depth. */
export function leavesOf(type: HiveType): HiveType[] {
  if (type.kind === 'array') return leavesOf(type.element);
  if (type.kind === 'map') return [...leavesOf(type.key), ...leavesOf(type.value)];
  return type.kind === 'struct' ? type.fields.flatMap((field) => leavesOf(field.type)) : [type];
}

export const holdsNoValues = (columns: readonly Field[]): boolean =>
  columns.length > 0 && columns.every(({ type }) => type.kind === 'void');

/** The columns of a binary file without rows. */
export const withoutRows = (columns: readonly Field[]): Field[] =>
  columns.map(({ name, type }) => ({
    name,
    type: { ...(type.kind === 'void' ? type : { kind: 'void', stored: type }), rowless: true },
  }));

export const isRowless = (columns: readonly Field[]): boolean =>
  columns.length > 0 && columns.every(({ type }) => type.kind === 'void' && type.rowless);

/** Whether it is a list, map or struct in which no value was seen. */
export const isEmptyNest = (type: HiveType): boolean =>
  isNested(type) && leavesOf(type).every(({ kind }) => kind === 'void');

/** The type with each part that has shown no value fixed as it is published. */
export function settled(type: HiveType): HiveType {
  if (type.kind === 'void') return settled(type.stored ?? STRING);
  if (type.kind === 'array') return { ...type, element: settled(type.element) };
  if (type.kind === 'map') return { ...type, key: settled(type.key), value: settled(type.value) };
  if (type.kind !== 'struct') return type;
  const fields = type.fields.map((field) => ({ ...field, type: settled(field.type) }));
  return fields.length > 0 ? { ...type, fields } : STRING;
}

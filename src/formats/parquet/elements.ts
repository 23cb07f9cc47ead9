import { checkDepth, checkNodeCount } from '../binary/bounds.ts';
import { unreadable } from '../binary/cursor.ts';
import { ThriftCursor } from './thrift.ts';

// Indexed by their numbers in parquet.thrift.
const PHYSICAL = ['boolean', 'int32', 'int64', 'int96', 'float', 'double', 'bytes', 'fixed'] as const;
// prettier-ignore
const LOGICAL = [
  undefined, 'string', 'map', 'list', 'string', 'decimal', 'date', 'time', 'timestamp', undefined,
  'integer', 'null', 'string', 'bson', 'uuid', 'float16', 'variant', 'geometry', 'geography',
] as const;
// prettier-ignore
const CONVERTED = [
  'string', 'map', 'mapEntry', 'list', 'string', 'decimal', 'date', 'time', 'time', 'timestamp', 'timestamp',
  'integer', 'integer', 'integer', 'integer', 'integer', 'integer', 'integer', 'integer', 'string', 'bson', 'interval',
] as const;
const UINT_8 = 11;
const INT_8 = 15;
const REPEATED = 2;

export interface Annotation {
  kind: NonNullable<(typeof LOGICAL | typeof CONVERTED)[number]> | 'unknown';
  bits?: number;
  signed?: boolean;
  precision?: number;
  scale?: number;
}

/** A node of a file's schema. A group has no physical type. */
export interface Element {
  name: string;
  physical?: (typeof PHYSICAL)[number];
  repeated: boolean;
  annotation?: Annotation;
  children: Element[];
  /** For a primitive: its place among the column chunks of a row group. */
  chunk: number;
}

function readLogicalType(thrift: ThriftCursor): Annotation {
  const annotation: Annotation = { kind: 'unknown' };
  thrift.struct((member) => {
    const kind = (annotation.kind = LOGICAL[member] ?? 'unknown');
    thrift.struct((id) => {
      if (kind === 'decimal' && id === 1) annotation.scale = thrift.integer();
      else if (kind === 'decimal' && id === 2) annotation.precision = thrift.integer();
      else if (kind === 'integer' && id === 1) annotation.bits = thrift.integer();
      else if (kind === 'integer' && id === 2) annotation.signed = thrift.boolean();
    });
  });
  return annotation;
}

/** The annotation as writers stated it before logical types. */
function fromConvertedType(converted: number, precision?: number, scale?: number): Annotation {
  const kind = CONVERTED[converted] ?? 'unknown';
  if (kind !== 'integer') return { kind, precision, scale };
  return { kind, bits: 8 << ((converted - UINT_8) % 4), signed: converted >= INT_8 };
}

function readElement(thrift: ThriftCursor): { element: Element; childCount: number } {
  const element: Element = { name: '', repeated: false, children: [], chunk: -1 };
  let childCount = 0;
  let converted: number | undefined, precision: number | undefined, scale: number | undefined;
  thrift.struct((id) => {
    if (id === 1) element.physical = PHYSICAL[thrift.integer()] ?? thrift.fail('a column has no known type');
    else if (id === 3) element.repeated = thrift.integer() === REPEATED;
    else if (id === 4) element.name = thrift.binary().toString();
    else if (id === 5) childCount = thrift.integer();
    else if (id === 6) converted = thrift.integer();
    else if (id === 7) scale = thrift.integer();
    else if (id === 8) precision = thrift.integer();
    else if (id === 10) element.annotation = readLogicalType(thrift);
  });
  if (converted !== undefined) element.annotation ??= fromConvertedType(converted, precision, scale);
  if (childCount > 0) element.physical = undefined;
  return { element, childCount };
}

/** The root of the schema, which a footer lists depth first. */
export function readSchemaTree(schema: Buffer): Element {
  const thrift = ThriftCursor.atList(schema);
  const flat: ReturnType<typeof readElement>[] = [];
  thrift.list((index) => {
    checkNodeCount(index);
    flat.push(readElement(thrift));
  });

  let next = 0;
  let chunks = 0;
  const build = (depth: number): Element => {
    // A list or a map takes two levels here for its one level of nesting.
    checkDepth(depth / 2 - 1);
    const entry = flat[next++];
    if (!entry) throw unreadable('Parquet', 'its schema is incomplete');
    const { element, childCount } = entry;
    if (element.physical && depth > 0) element.chunk = chunks++;
    while (element.children.length < childCount) element.children.push(build(depth + 1));
    return element;
  };
  return build(0);
}

// Metadata that no current writer produces: legacy layouts, and files past the limits.

const varint = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]);
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const sized = (content) => bytes(varint(Buffer.byteLength(content)), content);

const REPETITION = { required: 0, optional: 1, repeated: 2 };
const CONVERTED = { MAP: 1, MAP_KEY_VALUE: 2, LIST: 3 };
const thriftInt = (id, value) => (value === undefined ? [] : [5, id * 2, ...varint(value * 2)]);

/** A Parquet schema node and those below it. Without children, it is an int32. */
export function node(repetition, name, children, annotation) {
  const element = bytes(
    thriftInt(1, children ? undefined : 1),
    thriftInt(3, REPETITION[repetition]),
    [8, 4 * 2],
    sized(name),
    thriftInt(5, children?.length),
    thriftInt(6, CONVERTED[annotation]),
    [0],
  );
  return [element, ...(children ?? []).flat()];
}

export function parquetWithFooter(footer) {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(footer.length);
  return bytes('PAR1', footer, length, 'PAR1');
}

/** `rowGroups` is the count of row groups, each of them an empty struct. */
export function parquetOf(columns, rowGroups = 0) {
  const elements = node('required', 'schema', columns);
  const schema = bytes([0x29, 0xfc], varint(elements.length), Buffer.concat(elements));
  return parquetWithFooter(bytes(schema, [0x29, 0xfc], varint(rowGroups), Buffer.alloc(rowGroups), [0]));
}

const protoInt = (id, value) => bytes(varint(id * 8), varint(value));
const protoBytes = (id, content) => bytes(varint(id * 8 + 2), sized(content));

const ORC_KIND = { int: 3, array: 10, struct: 12, union: 13, decimal: 14, varchar: 16 };

/** Each type is `{ kind, children, names, length }`. */
export function orcFooter(types) {
  const encode = ({ kind, children = [], names = [], length }) =>
    Buffer.concat([
      protoInt(1, ORC_KIND[kind]),
      ...children.map((child) => protoInt(2, child)),
      ...names.map((name) => protoBytes(3, name)),
      ...(length ? [protoInt(4, length)] : []),
    ]);
  return Buffer.concat(types.map((type) => protoBytes(4, encode(type))));
}

export function orcChunk(content) {
  const header = Buffer.alloc(3);
  header.writeUIntLE(content.length * 2, 0, 3);
  return bytes(header, content);
}

/** `codec` is its number in the postscript. */
export function orcOf(footer, { codec = 0, version = [0, 12], blockSize = 2 ** 18, magic = 'ORC' } = {}) {
  const fields = [
    protoInt(1, footer.length),
    protoInt(2, codec),
    protoInt(3, blockSize),
    protoBytes(4, bytes(version)),
  ];
  const postscript = bytes(...fields, magic ? protoBytes(8000, magic) : []);
  return bytes('ORC', footer, postscript, [postscript.length]);
}

/** An Avro file without records. The schema is JSON text, or a value to be written as JSON. */
export function avroOf(schema, metadata = {}) {
  const text = typeof schema === 'string' ? schema : JSON.stringify(schema);
  const entries = Object.entries({ ...metadata, 'avro.schema': text });
  const string = (content) => bytes(varint(Buffer.byteLength(content) * 2), content);
  return bytes('Obj\x01', varint(entries.length * 2), ...entries.flat().map(string), [0], Buffer.alloc(16));
}

export const avroRecord = (name, fields) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});

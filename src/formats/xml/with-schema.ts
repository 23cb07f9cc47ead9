import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';
import { type Field, type HiveType, type SimpleName, STRING } from '../../schema/types.ts';
import { FileRefused } from '../format.ts';
import { checkColumns } from '../limits.ts';
import { checkDepth, withSafeNames } from './columns.ts';

type JsonObject = Partial<Record<string, unknown>>;

const SIMPLE = new Map<unknown, SimpleName>([
  ['byte', 'tinyint'],
  ['short', 'smallint'],
  ['long', 'bigint'],
  ...(['int', 'float', 'double', 'boolean', 'binary', 'date', 'timestamp'] as const).map(
    (name) => [name, name] as const,
  ),
  ...['string', 'choice', 'enum', 'null', 'unknown'].map((name) => [name, 'string'] as const),
]);

function fail(cause: string): never {
  throw new Problem(
    'InvalidSpec',
    `formatOptions.withSchema ${plainText(cause, 200)}. Give it json.dumps(schema.jsonValue()) of a Glue StructType.`,
  );
}

const asObject = (value: unknown): JsonObject => (typeof value === 'object' && value !== null ? value : {});

function decimalOf({ precision = 10, scale = 2 }: JsonObject, path: string): HiveType {
  const within = (value: unknown, min: number, max: number): value is number =>
    Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
  if (within(precision, 1, 38) && within(scale, 0, precision)) return { kind: 'decimal', precision, scale };
  return fail(`needs a precision from 1 to 38, and a scale within it, for ${path}`);
}

function fieldsOf({ fields }: JsonObject, parent: string, depth: number): Field[] {
  if (!Array.isArray(fields)) fail(`lists no fields for ${parent || 'the row'}`);
  const read = fields.map(asObject).map(({ name, container }) => {
    if (typeof name !== 'string') fail(`has a field without a name in ${parent || 'the row'}`);
    return { name, type: typeOf(container, parent ? `${parent}.${name}` : name, depth) };
  });
  return withSafeNames(read);
}

function typeOf(value: unknown, path: string, depth: number): HiveType {
  checkDepth(depth);
  const type = asObject(value);
  switch (type.dataType) {
    case 'struct':
      return { kind: 'struct', fields: fieldsOf(type, path, depth + 1) };
    case 'array':
    case 'set':
      return { kind: 'array', element: typeOf(type.elementType, path, depth + 1) };
    case 'map':
      return { kind: 'map', key: STRING, value: typeOf(type.valueType, path, depth + 1) };
    case 'decimal':
      return decimalOf(type, path);
    default:
      return { kind: SIMPLE.get(type.dataType) ?? fail(`has no known dataType for ${path}`) };
  }
}

/** The columns in Glue's JSON schema text. Throws Problem('InvalidSpec'). */
export function parseWithSchema(text: string): Field[] {
  try {
    const columns = fieldsOf(asObject(JSON.parse(text)), '', 0);
    checkColumns(columns);
    return columns.length > 0 ? columns : fail('lists no fields for the row');
  } catch (error) {
    if (error instanceof SyntaxError) fail('is not JSON');
    if (error instanceof FileRefused) fail('is too deeply nested or too large for a Glue table');
    throw error;
  }
}

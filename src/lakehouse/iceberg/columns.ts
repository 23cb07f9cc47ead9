// An Iceberg schema as the columns that Iceberg's own Glue catalog writes. They are for people: engines read the metadata.
import { z } from 'zod';
import { plainText } from '../../api/plain-text.ts';
import type { Column } from '../../aws/ports.ts';
import { isColumnName } from '../../formats/binary/names.ts';
import { MAX_NESTING, MAX_TYPE_LENGTH } from '../../formats/limits.ts';

const CURRENT = 'iceberg.field.current';

/** Every other primitive type keeps its name. */
const GLUE_NAMES = new Map([
  ['long', 'bigint'],
  ['time', 'string'],
  ['uuid', 'string'],
  ['timestamptz', 'timestamp'],
  ['fixed', 'binary'],
]);

const field = z.object({
  id: z.int(),
  name: z.string().min(1),
  required: z.boolean(),
  type: z.unknown(),
  doc: z.string().nullish(),
});

export const icebergSchema = z.object({ 'schema-id': z.int().optional(), fields: z.array(field) });
export type IcebergSchema = z.infer<typeof icebergSchema>;

const nestedType = z.discriminatedUnion('type', [
  z.object({ type: z.literal('struct'), fields: z.array(field) }),
  z.object({ type: z.literal('list'), element: z.unknown() }),
  z.object({ type: z.literal('map'), key: z.unknown(), value: z.unknown() }),
]);

/** A column's type is malformed, or nested too deeply. */
export class BadType extends Error {
  constructor(readonly column: string) {
    super(`The type of ${column} is malformed.`);
  }
}

function primitiveType(type: string): string | undefined {
  const decimal = /^decimal\(\s*(\d+)\s*,\s*(\d+)\s*\)$/i.exec(type);
  if (decimal) return `decimal(${decimal[1]},${decimal[2]})`;
  const name = /^(\w+)(?:\[\s*\d+\s*\]|\(.*\))?$/.exec(type)?.[1]?.toLowerCase();
  return name === 'decimal' ? undefined : name && (GLUE_NAMES.get(name) ?? name);
}

function glueType(type: unknown, column: string, depth = 0): string {
  const primitive = typeof type === 'string' && primitiveType(type);
  if (primitive) return primitive;
  const nested = nestedType.safeParse(type).data;
  if (!nested || depth === MAX_NESTING) throw new BadType(column);
  const inner = (child: unknown): string => glueType(child, column, depth + 1);
  if (nested.type === 'list') return `array<${inner(nested.element)}>`;
  if (nested.type === 'map') return `map<${inner(nested.key)},${inner(nested.value)}>`;
  return `struct<${nested.fields.map(({ name, type }) => `${name}:${inner(type)}`).join(',')}>`;
}

/** A column that Glue refuses must not keep the pointer from moving, so it is left out. */
function fitsGlue({ name, type }: z.infer<typeof field>): boolean {
  const text = glueType(type, name);
  return (
    isColumnName(name.toLowerCase()) &&
    !/[\p{Cc}\p{Cs}]/u.test(text) &&
    Buffer.byteLength(text) <= MAX_TYPE_LENGTH
  );
}

/** The current columns, and then each name that only other schemas have. Glue stores names in lower case. */
export function glueColumns(current: IcebergSchema, all: readonly IcebergSchema[]): Column[] {
  const columns = new Map<string, Column>();
  for (const schema of [current, ...all]) {
    for (const { id, name, required, type, doc } of schema.fields.filter(fitsGlue)) {
      const Name = name.toLowerCase();
      if (columns.has(Name)) continue;
      const Parameters = {
        'iceberg.field.id': String(id),
        'iceberg.field.optional': String(!required),
        [CURRENT]: String(schema === current),
      };
      columns.set(Name, { Name, Type: glueType(type, name), Comment: doc ?? undefined, Parameters });
    }
  }
  return [...columns.values()];
}

/** The names and types that a query sees. */
export const currentColumns = (columns: readonly Column[] = []): Column[] =>
  columns
    .filter(({ Parameters }) => Parameters?.[CURRENT] !== 'false')
    .map(({ Name, Type }) => ({ Name, Type }));

/** The name of the first column that the entry lacks. */
export function unfitColumn({ fields }: IcebergSchema): string | undefined {
  const names = new Set<string>();
  const unfit = fields.find(
    (each) => !fitsGlue(each) || names.size === names.add(each.name.toLowerCase()).size,
  );
  return unfit && plainText(unfit.name, 255);
}

// From Delta's schema to Glue's columns. The names in it are the logical ones, also under column mapping.
import { z } from 'zod';
import { plainText } from '../../api/plain-text.ts';
import type { Column } from '../../aws/ports.ts';
import type { Finding } from '../../findings/finding.ts';
import { isFieldName, printType } from '../../schema/print.ts';
import { type HiveType, MAX_NESTING, type SimpleName, STRING } from '../../schema/types.ts';
import { badMetadata } from '../metadata-files.ts';
import type { Snapshot } from './state.ts';

const SIMPLE_TYPES = new Map<unknown, SimpleName>([
  ['boolean', 'boolean'],
  ['byte', 'tinyint'],
  ['short', 'smallint'],
  ['integer', 'int'],
  ['long', 'bigint'],
  ['float', 'float'],
  ['double', 'double'],
  ['string', 'string'],
  ['binary', 'binary'],
  ['date', 'date'],
  ['timestamp', 'timestamp'],
  ['timestamp_ntz', 'timestamp'],
]);
const DECIMAL = /^decimal(?:\(\s*(\d{1,2})\s*,\s*(\d{1,2})\s*\))?$/;
const MAX_NAME_BYTES = 255;
const MAX_TYPE_BYTES = 131_072;

const struct = z.object({
  type: z.literal('struct'),
  fields: z.array(
    z.object({
      name: z.string(),
      type: z.unknown(),
      metadata: z.object({ comment: z.unknown().optional() }).nullish(),
    }),
  ),
});
const nested = z.discriminatedUnion('type', [
  struct,
  z.object({ type: z.literal('array'), elementType: z.unknown() }),
  z.object({ type: z.literal('map'), keyType: z.unknown(), valueType: z.unknown() }),
]);

/** Hears of what a column's type in Glue cannot say. */
interface Losses {
  /** A type that Glue has no name for becomes string. */
  unknownType(what: string): void;
  changedName(): void;
}

/** Engines parse every type in the entry, though they use none, and refuse the table for one name that they cannot parse. */
function fieldNames(names: readonly string[], losses: Losses): string[] {
  const taken = new Set(names);
  return names.map((name) => {
    if (isFieldName(name)) return name;
    let changed = name.replace(/./gsu, (character) => (isFieldName(character) ? character : '_'));
    while (taken.has(changed)) changed += '_';
    taken.add(changed);
    losses.changedName();
    return changed;
  });
}

function hiveType(type: unknown, depth: number, losses: Losses): HiveType {
  const unknown = (what: string): HiveType => {
    losses.unknownType(what);
    return STRING;
  };
  const inner = (child: unknown): HiveType => hiveType(child, depth + 1, losses);
  if (typeof type === 'string') {
    const kind = SIMPLE_TYPES.get(type);
    const [decimal, precision = 10, scale = 0] = DECIMAL.exec(type) ?? [];
    if (decimal) return { kind: 'decimal', precision: Number(precision), scale: Number(scale) };
    return kind ? { kind } : unknown(`the type ${plainText(type, 60)}`);
  }
  if (depth >= MAX_NESTING) return unknown(`more than ${MAX_NESTING} levels of nesting`);
  const { data } = nested.safeParse(type);
  if (!data) return unknown('a type that is none of those in the Delta protocol');
  if (data.type === 'array') return { kind: 'array', element: inner(data.elementType) };
  if (data.type === 'map') return { kind: 'map', key: inner(data.keyType), value: inner(data.valueType) };
  if (data.fields.length === 0) return unknown('a struct without fields');
  const names = fieldNames(
    data.fields.map(({ name }) => name.toLowerCase()),
    losses,
  );
  return {
    kind: 'struct',
    fields: data.fields.map((field, index) => ({ name: names[index]!, type: inner(field.type) })),
  };
}

/** The type as Glue stores it. What that cannot say is added to `warnings`. */
function columnType(column: string, type: unknown, warnings: Finding[]): string {
  const losses: Losses = {
    unknownType(what) {
      const message = `The column ${column} has ${what}, which Athena does not read. The entry has string in its place. Write it as a supported type.`;
      warnings.push({ code: 'UnsupportedType', message });
    },
    changedName() {
      const message = `A field of the column ${column} has a name that a type in Glue cannot hold, so the entry has _ in it. Queries use the name in the log. Rename the field if the two must agree.`;
      warnings.push({ code: 'FieldNameChanged', message });
    },
  };
  const text = printType(hiveType(type, 0, losses));
  if (Buffer.byteLength(text) <= MAX_TYPE_BYTES) return text;
  losses.unknownType('a type too long for Glue');
  return printType(STRING);
}

function fieldsOf(schemaString: string): z.infer<typeof struct>['fields'] {
  try {
    return struct.parse(JSON.parse(schemaString)).fields;
  } catch {
    return [];
  }
}

const isUsableName = (name: string): boolean =>
  /^[^\p{Cc}\p{Cs}]+$/u.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES;

export interface DeltaColumns {
  columns: Column[];
  partitionKeys: Column[];
  warnings: Finding[];
}

/** Throws UnreadableData if the schema is malformed. `url` names the table in the message. */
export function deltaColumns(
  { schemaString, partitionColumns }: Snapshot['metaData'],
  url: string,
): DeltaColumns {
  const malformed = (fault: string): Error =>
    badMetadata(url, fault, "Commit a valid schema with the table's writer.");
  const fields = fieldsOf(schemaString);
  if (fields.length === 0) throw malformed('has a schemaString that is no struct with fields');
  const warnings: Finding[] = [];
  const byName = new Map<string, Column>();
  for (const { name, type, metadata } of fields) {
    const Name = name.toLowerCase();
    const shown = plainText(name, 100);
    if (!isUsableName(Name) || byName.has(Name)) {
      const message = `Glue cannot hold the name of the column ${shown}, so the entry lacks it. Rename the column.`;
      warnings.push({ code: 'UnusableName', message });
      continue;
    }
    const Type = columnType(shown, type, warnings);
    byName.set(Name, {
      Name,
      Type,
      Comment: typeof metadata?.comment === 'string' ? metadata.comment : undefined,
    });
  }

  const keys = new Set((partitionColumns ?? []).map((name) => name.toLowerCase()));
  const stray = [...keys].find((key) => !fields.some(({ name }) => name.toLowerCase() === key));
  if (stray !== undefined) {
    throw malformed(`is partitioned by ${plainText(stray, 100)}, which its schema lacks`);
  }
  return {
    columns: [...byName].flatMap(([name, column]) => (keys.has(name) ? [] : [column])),
    partitionKeys: [...keys].flatMap((key) => byName.get(key) ?? []),
    warnings,
  };
}

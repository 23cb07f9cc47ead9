import { printType } from '../../schema/print.ts';
import { childPath, quoted } from '../binary/notes.ts';
import { FileRefused } from '../format.ts';
import { type AvroField, type AvroRecord, type AvroType, hiveTypeOf, optional, shortName } from './model.ts';

/** A reader takes each of these in place of those before it. */
const NUMBERS: readonly string[] = ['int', 'long', 'float', 'double'];
const TEXTS: readonly string[] = ['string', 'bytes'];

function describe(type: AvroType): string {
  const hive = printType(hiveTypeOf(type)).slice(0, 80);
  if (type.kind === 'enum') return `the enum ${quoted(type.name)}`;
  if (type.kind === 'fixed') return `${hive} (${quoted(type.name)}, fixed at ${type.size} bytes)`;
  return hive === 'timestamp' && type.logical ? type.logical.logicalType : hive;
}

function incompatible(path: string, here: string, elsewhere: string): FileRefused {
  return new FileRefused(
    'IncompatibleFiles',
    `Column ${quoted(path)} is ${here} here and ${elsewhere} elsewhere, and no Avro schema reads both. Rewrite the file to match.`,
  );
}

/** Whether one stored number would mean two things. Where only one side has a logical type, the columns decide. */
function unitsDiffer({ logical: known }: AvroType, { logical: seen }: AvroType): boolean {
  if (!known || !seen || 'maxLength' in known || 'maxLength' in seen) return false;
  return 'scale' in known && 'scale' in seen
    ? known.scale !== seen.scale
    : known.logicalType !== seen.logicalType;
}

function mergeLeaves(known: AvroType, seen: AvroType): AvroType | undefined {
  if (unitsDiffer(known, seen)) return undefined;
  if (known.kind === 'enum' && seen.kind === 'enum') {
    if (shortName(known.name) !== shortName(seen.name)) return undefined;
    return { ...known, symbols: [...new Set([...known.symbols, ...seen.symbols])] };
  }
  if (known.kind === 'fixed' && seen.kind === 'fixed') {
    return known.size === seen.size && shortName(known.name) === shortName(seen.name) ? known : undefined;
  }
  if (NUMBERS.includes(known.kind) && NUMBERS.includes(seen.kind)) {
    return NUMBERS.indexOf(seen.kind) > NUMBERS.indexOf(known.kind) ? seen : known;
  }
  const sameLeaf = known.kind === seen.kind && known.kind !== 'union';
  return sameLeaf || (TEXTS.includes(known.kind) && TEXTS.includes(seen.kind)) ? known : undefined;
}

function mergeValues(known: AvroType, seen: AvroType, path: string): AvroType | undefined {
  if (seen.kind === 'null') return known;
  if (known.kind === 'null') return seen;
  if (known.kind === 'record' && seen.kind === 'record') return mergeRecords(known, seen, path);
  if (known.kind === 'array' && seen.kind === 'array') {
    return { ...known, items: mergeTypes(known.items, seen.items, path) };
  }
  if (known.kind === 'map' && seen.kind === 'map') {
    return { ...known, values: mergeTypes(known.values, seen.values, path) };
  }
  if (known.kind === 'union' && seen.kind === 'union' && known.members.length === seen.members.length) {
    return {
      ...known,
      members: known.members.map((member, index) => mergeTypes(member, seen.members[index] ?? member, path)),
    };
  }
  return mergeLeaves(known, seen);
}

function mergeTypes(known: AvroType, seen: AvroType, path: string): AvroType {
  const merged = mergeValues(known, seen, path);
  if (!merged) throw incompatible(path, describe(seen), describe(known));
  return seen.nullable || known.nullable ? { ...merged, nullable: true } : merged;
}

function mergeFields(known: AvroField, seen: AvroField, parent: string): AvroField {
  const path = childPath(parent, known.name);
  // Avro matches names exactly, so one of the two would read as null.
  if (known.name !== seen.name) throw incompatible(path, `spelled ${quoted(seen.name)}`, quoted(known.name));
  return { ...known, type: mergeTypes(known.type, seen.type, path) };
}

/** The reader schema for the files of both. It keeps the order of `known`. Throws FileRefused. */
export function mergeRecords(known: AvroRecord, seen: AvroRecord, path = ''): AvroRecord {
  const unmatched = new Map(seen.fields.map((field) => [field.name.toLowerCase(), field]));
  const kept = known.fields.map((field) => {
    const twin = unmatched.get(field.name.toLowerCase());
    unmatched.delete(field.name.toLowerCase());
    return twin ? mergeFields(field, twin, path) : optional(field);
  });
  return { ...known, fields: [...kept, ...[...unmatched.values()].map(optional)] };
}

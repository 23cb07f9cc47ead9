import type { Finding } from '../../findings/finding.ts';
import { checkDepth, checkNodeCount } from '../binary/bounds.ts';
import { unreadable } from '../binary/cursor.ts';
import { findableByName } from '../binary/names.ts';
import { childPath, ColumnNotes, EMPTY_STRUCT, quoted, UNION } from '../binary/notes.ts';
import { FileRefused } from '../format.ts';
import { limitExceeded, mebibytes } from '../limits.ts';
import { type Dialect, logicalOf } from './logical.ts';
import {
  type AvroField,
  type AvroRecord,
  type AvroType,
  isAvroName,
  isObject,
  PLACEHOLDER,
  PRIMITIVES,
} from './model.ts';
import { parseSchemaJson } from './schema-json.ts';

type Json = Record<string, unknown>;

interface Place {
  namespace: string;
  path: string;
  depth: number;
}

/** Of the text of all named types, counted at each use. */
const MAX_EXPANDED_BYTES = 16 * 1024 * 1024;
const NULL: AvroType = { kind: 'null', nullable: true };
const RECURSIVE: Finding = {
  code: 'UnsupportedType',
  message:
    'left out, because its record contains itself. Trino refuses the whole file for that, and Athena may. Write it as a list, or as JSON text',
};
const BAD_NAME: Finding = {
  code: 'UnusableName',
  message:
    'left out, because engines refuse an Avro schema with this name. Write it with letters, digits and _ only',
};

const invalid = (cause: string): FileRefused => unreadable('Avro', `its schema ${cause}`);
const isStrings = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');
const qualified = (name: string, namespace: string): string =>
  name.includes('.') || !namespace ? name : `${namespace}.${name}`;
const namespaceOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf('.')));

/** Each method gives undefined, after a note, for what has to be left out. */
class Parser {
  readonly notes = new ColumnNotes();
  private readonly definitions = new Map<string, Json>();
  private readonly enclosing = new Set<string>();
  private nodes = 0;
  private expanded = 0;

  constructor(private readonly dialect: Dialect) {}

  type(json: unknown, place: Place): AvroType | undefined {
    checkDepth(place.depth);
    checkNodeCount(++this.nodes);
    if (Array.isArray(json)) return this.union(json, place);
    const node = isObject(json) ? json : { type: json };
    if (node.type === 'null' || node[PLACEHOLDER] === true) return NULL;
    const primitive = PRIMITIVES.find((name) => name === node.type);
    if (primitive) return this.annotated({ kind: primitive }, node, place);
    const inner = { ...place, depth: place.depth + 1 };
    switch (node.type) {
      case 'array': {
        const items = this.type(node.items, inner);
        return items && { kind: 'array', items };
      }
      case 'map': {
        const values = this.type(node.values, inner);
        return values && { kind: 'map', values };
      }
      case 'record':
      case 'error':
      case 'enum':
      case 'fixed':
        return this.named(this.define(node, place), node, place);
      default:
        return typeof node.type === 'string' ? this.reference(node.type, place) : this.type(node.type, inner);
    }
  }

  private annotated(type: AvroType, node: Json, { path }: Place): AvroType {
    const { logical, note } = logicalOf(type.kind, node, this.dialect);
    if (note) this.notes.add(path, note);
    return logical ? { ...type, logical } : type;
  }

  private union(json: unknown[], place: Place): AvroType | undefined {
    if (json.length === 0 || json.some(Array.isArray)) throw invalid('has an empty or nested union');
    const branches = json.map((branch) => this.type(branch, place));
    if (!branches.every((branch) => branch !== undefined)) return undefined;
    const members = branches.filter(({ kind }) => kind !== 'null');
    const nullable = members.length < branches.length;
    if (members.length < 2) return { ...(members[0] ?? NULL), nullable };
    this.notes.add(place.path, UNION);
    return { kind: 'union', members, nullable };
  }

  private define(node: Json, place: Place): string {
    if (typeof node.name !== 'string' || !node.name) throw invalid('has a type without a name');
    const name = qualified(node.name, typeof node.namespace === 'string' ? node.namespace : place.namespace);
    this.definitions.set(name, node);
    return name;
  }

  private reference(written: string, place: Place): AvroType | undefined {
    const name =
      [qualified(written, place.namespace), written].find((each) => this.definitions.has(each)) ?? written;
    const definition = this.definitions.get(name);
    if (!definition) throw invalid(`uses the undefined type ${quoted(written)}`);
    if (this.enclosing.has(name)) return this.omit(place.path, RECURSIVE);
    this.expanded += JSON.stringify(definition).length;
    if (this.expanded > MAX_EXPANDED_BYTES) {
      throw limitExceeded(
        `With its named types spelled out, the Avro schema is larger than ${mebibytes(MAX_EXPANDED_BYTES)}`,
      );
    }
    return this.named(name, definition, place);
  }

  private named(name: string, node: Json, place: Place): AvroType | undefined {
    const { type, symbols, size, fields } = node;
    if (type === 'enum' && isStrings(symbols)) return { kind: 'enum', name, symbols };
    if (type === 'fixed' && typeof size === 'number') {
      return this.annotated({ kind: 'fixed', name, size }, node, place);
    }
    if (!Array.isArray(fields)) throw invalid(`defines ${quoted(name)} incompletely`);

    this.enclosing.add(name);
    const inner = { namespace: namespaceOf(name), path: place.path, depth: place.depth + 1 };
    const readable = fields.flatMap((field) => this.field(field, inner) ?? []);
    this.enclosing.delete(name);
    const kept = findableByName(readable, place.path, this.notes).map(({ member }) => member);
    return kept.length > 0 || !place.path
      ? { kind: 'record', name, fields: kept }
      : this.omit(place.path, EMPTY_STRUCT);
  }

  private field(json: unknown, record: Place): AvroField | undefined {
    if (!isObject(json) || typeof json.name !== 'string' || !json.name) {
      throw invalid('has a field without a name');
    }
    const { name, doc, aliases } = json;
    const path = childPath(record.path, name);
    // Even a field that is left out may define types that others use.
    const type = this.type(json.type, { ...record, path });
    if (!isAvroName(name)) return this.omit(path, BAD_NAME);
    return (
      type && {
        name,
        type,
        default: json.default,
        doc: typeof doc === 'string' ? doc : undefined,
        aliases: isStrings(aliases) ? aliases : undefined,
      }
    );
  }

  private omit(path: string, note: Finding): undefined {
    this.notes.add(path, note);
    return undefined;
  }
}

/** The part of a schema that an engine can read, with notes on the rest. Throws FileRefused. */
export function parseSchema(text: string, dialect: Dialect): { record: AvroRecord; notes: ColumnNotes } {
  const parser = new Parser(dialect);
  const type = parser.type(parseSchemaJson(text), { namespace: '', path: '', depth: -1 });
  if (type?.kind === 'record') {
    return { record: { kind: 'record', name: type.name, fields: type.fields }, notes: parser.notes };
  }
  throw new FileRefused(
    'UnsupportedType',
    'The rows of the file are not records, so they have no columns. Write each row as a record.',
  );
}

import { limitExceeded } from '../limits.ts';
import {
  type AvroField,
  type AvroRecord,
  type AvroType,
  hasDefault,
  isAvroName,
  PLACEHOLDER,
  shortName,
} from './model.ts';

/** Glue's limit for the value of a parameter. */
const MAX_LITERAL_BYTES = 512_000;

type Named = Extract<AvroType, { name: string }>;

/** Readers match types by structure where names differ, so a name that they would refuse can be changed. */
function acceptedName(name: string): string {
  const mend = (part: string): string => (isAvroName(part) ? part : `_${part.replace(/\W/g, '_')}`);
  return name.split('.').map(mend).join('.');
}

class Printer {
  /** The name under which each distinct definition was printed. */
  private readonly printed = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(private readonly withDocs: boolean) {}

  type(type: AvroType, namespace: string, nullLast = false): unknown {
    const members = type.kind === 'union' ? type.members : [type];
    const branches = members.map((member) => this.branch(member, namespace));
    if (!type.nullable) return type.kind === 'union' ? branches : branches[0];
    return nullLast ? [...branches, 'null'] : ['null', ...branches];
  }

  private branch(type: AvroType, namespace: string): unknown {
    switch (type.kind) {
      case 'null':
        return { type: 'string', [PLACEHOLDER]: true };
      case 'array':
        return { type: 'array', items: this.type(type.items, namespace) };
      case 'map':
        return { type: 'map', values: this.type(type.values, namespace) };
      case 'record':
      case 'enum':
      case 'fixed':
        return this.named(type, namespace);
      default:
        return type.logical ? { type: type.kind, ...type.logical } : type.kind;
    }
  }

  /** A name is defined once. If a merge or a pin made two of its uses differ, the second moves to a new namespace. */
  private named(type: Named, enclosing: string): unknown {
    const definition = JSON.stringify({ ...type, nullable: undefined });
    const earlier = this.printed.get(definition);
    if (earlier) return earlier;

    const wanted = acceptedName(type.name);
    const fullName = this.taken.has(wanted) ? this.freeName(wanted) : wanted;
    this.printed.set(definition, fullName);
    this.taken.add(fullName);
    const name = shortName(fullName);
    const namespace = fullName.slice(0, Math.max(0, fullName.length - name.length - 1));
    const head = { type: type.kind, name, ...(namespace !== enclosing && { namespace }) };
    if (type.kind === 'enum') return { ...head, symbols: type.symbols };
    if (type.kind === 'fixed') return { ...head, size: type.size, ...type.logical };
    return { ...head, fields: type.fields.map((field) => this.field(field, namespace)) };
  }

  private freeName(name: string): string {
    let number = this.taken.size;
    while (this.taken.has(`variant${number}.${name}`)) number++;
    return `variant${number}.${name}`;
  }

  private field(field: AvroField, namespace: string): unknown {
    const value = hasDefault(field) ? field.default : undefined;
    // A default must be of the first type of its union.
    const type = this.type(field.type, namespace, value !== undefined && value !== null);
    return {
      name: field.name,
      type,
      doc: this.withDocs ? field.doc : undefined,
      default: value,
      aliases: field.aliases,
    };
  }
}

/** The text for `avro.schema.literal`. Throws FileRefused if Glue cannot store it, even without its docs. */
export function printSchema(record: AvroRecord): string {
  for (const withDocs of [true, false]) {
    const text = JSON.stringify(new Printer(withDocs).type(record, ''));
    if (Buffer.byteLength(text) <= MAX_LITERAL_BYTES) return text;
  }
  throw limitExceeded(`The Avro schema is larger than the ${MAX_LITERAL_BYTES} bytes that Glue stores`);
}

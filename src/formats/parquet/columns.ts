import type { Finding } from '../../findings/finding.ts';
import { type Field, type HiveType, VOID } from '../../schema/types.ts';
import { checkDepth, requireColumns } from '../binary/bounds.ts';
import { caseTwins, findableByName, REPEATED } from '../binary/names.ts';
import { ColumnNotes, EMPTY_STRUCT, leftOut } from '../binary/notes.ts';
import { type Element, readSchemaTree } from './elements.ts';
import { leafType, NEW_TYPE } from './leaves.ts';

export interface ParquetSchema {
  columns: readonly Field[];
  findings: readonly Finding[];
  /** The paths of the columns whose values an engine may read as negative, by chunk number. */
  unsigned: ReadonlyMap<number, string>;
}

const MALFORMED = leftOut('a list or map with this layout', 'Rewrite the file with a current writer');

const TWIN_FIELDS = leftOut('a struct with fields whose names differ at most by case', 'Rename one of them');
const BARE_REPEATED: Finding = {
  code: 'UnsupportedType',
  message:
    'a repeated group outside a LIST, which Trino reads as null or refuses. Rewrite the file with standard lists',
};

/** Engines read the first of two names that differ only by case, but only if both are stored the same way. */
function storedAlike(a: Element, b: Element): boolean {
  const storage = (element: Element): string =>
    JSON.stringify([element.physical, element.repeated, element.annotation]);
  return a.physical !== undefined && storage(a) === storage(b);
}

function ambiguousChildren(group: Element): Element[] {
  return caseTwins(group.children).flatMap(([first, twin]) => (storedAlike(first, twin) ? [] : [first]));
}

/** Each method gives undefined, after a note, for what has to be left out. */
class Converter {
  readonly notes = new ColumnNotes();
  readonly unsigned = new Map<number, string>();

  constructor(private readonly nulls?: ReadonlySet<number>) {}

  fields(group: Element, parent: string, depth: number): Field[] {
    const ambiguous = new Set(ambiguousChildren(group));
    return findableByName(group.children, parent, this.notes).flatMap(({ name, path, member }) => {
      const type = ambiguous.has(member) ? this.omit(path, REPEATED) : this.field(member, path, depth);
      return type ? [{ name, type }] : [];
    });
  }

  /** A repeated field outside a list or map is an array. */
  private field(element: Element, path: string, depth: number): HiveType | undefined {
    if (!element.repeated) return this.value(element, path, depth);
    if (!element.physical) this.notes.add(path, BARE_REPEATED);
    const type = this.value(element, path, depth + 1);
    return type && { kind: 'array', element: type };
  }

  private value(element: Element, path: string, depth: number): HiveType | undefined {
    checkDepth(depth);
    const kind = element.annotation?.kind;
    // Nulls without a type are stored as int32. Only at the top level can an engine read that as a string.
    if (kind === 'null' && depth === 0) return VOID;
    if (element.physical) return this.leaf(element, path);
    if (kind === 'variant' || kind === 'unknown') this.notes.add(path, NEW_TYPE);
    if (kind === 'list') return this.list(element, path, depth + 1);
    if (kind === 'map' || kind === 'mapEntry') return this.map(element, path, depth + 1);
    if (ambiguousChildren(element).length > 0) return this.omit(path, TWIN_FIELDS);
    const fields = this.fields(element, path, depth + 1);
    return fields.length > 0 ? { kind: 'struct', fields } : this.omit(path, EMPTY_STRUCT);
  }

  private leaf(element: Element, path: string): HiveType | undefined {
    const { type, note } = leafType(element);
    if (note) this.notes.add(path, note);
    const { signed, bits = 0 } = element.annotation ?? {};
    if (type && signed === false && bits >= 32) this.unsigned.set(element.chunk, path);
    const isNull = element.annotation?.kind === 'null' || this.nulls?.has(element.chunk);
    return type && isNull ? { kind: 'void', stored: type } : type;
  }

  private list(list: Element, path: string, depth: number): HiveType | undefined {
    const [repeated, ...others] = list.children;
    if (!repeated?.repeated || others.length > 0) return this.omit(path, MALFORMED);
    const [only, ...siblings] = repeated.children;
    // Older writers left out the middle level, so that the repeated field is the element.
    const legacy =
      !only ||
      siblings.length > 0 ||
      only.repeated ||
      repeated.name === 'array' ||
      repeated.name === `${list.name}_tuple`;
    const element = this.value(legacy ? repeated : only, path, depth);
    return element && { kind: 'array', element };
  }

  private map(map: Element, path: string, depth: number): HiveType | undefined {
    const [entry, ...others] = map.children;
    const [keys, values, ...rest] = entry?.children ?? [];
    if (!entry?.repeated || !keys || others.length + rest.length > 0) return this.omit(path, MALFORMED);
    const key = this.field(keys, path, depth);
    // A map without values is a set.
    if (!values) return key && { kind: 'array', element: key };
    const value = this.field(values, path, depth);
    return key && value && { kind: 'map', key, value };
  }

  private omit(path: string, note: Finding): undefined {
    this.notes.add(path, note);
    return undefined;
  }
}

/** `nulls` are the numbers of the chunks that hold no value. */
export function convertSchema(schema: Buffer, nulls?: ReadonlySet<number>): ParquetSchema {
  const converter = new Converter(nulls);
  const columns = converter.fields(readSchemaTree(schema), '', 0);
  requireColumns(columns, converter.notes);
  return { columns, findings: converter.notes.findings(), unsigned: converter.unsigned };
}

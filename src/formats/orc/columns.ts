import type { Finding } from '../../findings/finding.ts';
import { type Field, type HiveType, isNested, MAX_TEXT_LENGTH, STRING } from '../../schema/types.ts';
import { checkDepth, requireColumns } from '../binary/bounds.ts';
import { unreadable } from '../binary/cursor.ts';
import { caseTwins, findableByName, isColumnName } from '../binary/names.ts';
import { ColumnNotes, decimalType, leftOut, UNION } from '../binary/notes.ts';
import { FileRefused } from '../format.ts';
import type { OrcType } from './footer.ts';

// Indexed by their numbers in orc_proto.proto.
// prettier-ignore
const KINDS = [
  'boolean', 'tinyint', 'smallint', 'int', 'bigint', 'float', 'double', 'string', 'binary', 'timestamp',
  'array', 'map', 'struct', 'uniontype', 'decimal', 'date', 'varchar', 'char', 'timestamp',
] as const;
const INSTANT_KIND = 18;
/** Hive 0.11 had one decimal type, without precision or scale. */
const UNBOUNDED_DECIMAL = { precision: 38, scale: 10 };

const NEW_TYPE: Finding = {
  code: 'UnsupportedType',
  message:
    'a geospatial or newer type, for which Trino refuses the whole file, and Athena may. Write it as plain binary',
};
const PLACEHOLDER: Finding = {
  code: 'UnsupportedType',
  message:
    'no engine can read this type, so it is declared as string to keep the others in place, and a query that selects it fails. Write it as another type',
};
const UNREADABLE_FIELD = leftOut(
  'an empty struct or a decimal of over 38 digits',
  'Write it as another type',
);
const failsInTrino = (what: string, cure: string): Finding => ({
  code: 'UnsupportedType',
  message: `${what}, so a query that selects it fails in Trino, and may in Athena. ${cure}`,
});
const INSTANT = failsInTrino(
  'a timestamp with a time zone, which the catalog lacks',
  'Write it without a zone',
);
const NO_PRECISION = failsInTrino('a decimal without a precision', 'Rewrite the file with a current writer');
const TWIN_FIELDS = failsInTrino('it has fields whose names differ at most by case', 'Rename one of them');
const RENAMED: Finding = {
  code: 'RenamedColumn',
  message:
    'named _col and its position, because the catalog cannot hold this name or another differs from it at most by case. Readers that go by name, such as Spark, need it renamed in the files',
};

const malformed = (): FileRefused => unreadable('ORC', 'its types do not form a tree');

/** Each method gives undefined, after a note, for what cannot be read. */
class Converter {
  readonly notes = new ColumnNotes();
  private readonly unvisited: (OrcType | undefined)[];

  constructor(types: readonly OrcType[]) {
    this.unvisited = [...types];
  }

  /** Columns are read by position, so none may be left out, and any name will do. */
  columns(): Field[] {
    const root = this.visit(0);
    if (KINDS[root.kind] !== 'struct') {
      throw new FileRefused(
        'UnsupportedType',
        'The rows of the file are not structs, so they have no columns. Write each row as a struct.',
      );
    }
    const members = this.members(root);
    const given = new Set(members.map(({ name }) => name.toLowerCase()));
    const taken = new Set<string>();
    return members.map((member, position) => {
      let name = member.name.toLowerCase();
      if (!isColumnName(name) || taken.has(name)) {
        this.notes.add(member.name, RENAMED);
        for (name = `_col${position}`; given.has(name);) name += '_';
      }
      taken.add(name);
      const type = this.type(member.id, member.name || name, 0);
      if (!type) this.notes.add(member.name, PLACEHOLDER);
      return { name, type: type ?? STRING };
    });
  }

  /** Each type has one parent, which rules out cycles and schemas that multiply. */
  private visit(id: number): OrcType {
    const type = this.unvisited[id];
    if (!type) throw malformed();
    this.unvisited[id] = undefined;
    return type;
  }

  private members({ children, names }: OrcType): { name: string; id: number }[] {
    if (children.length !== names.length) throw malformed();
    return children.map((id, index) => ({ id, name: names[index] ?? '' }));
  }

  private type(id: number, path: string, depth: number): HiveType | undefined {
    checkDepth(depth);
    const type = this.visit(id);
    const stored = this.storedType(type, path, depth);
    return stored && type.isNull && !isNested(stored) ? { kind: 'void', stored } : stored;
  }

  private storedType(type: OrcType, path: string, depth: number): HiveType | undefined {
    const kind = KINDS[type.kind];
    if (type.kind === INSTANT_KIND) this.notes.add(path, INSTANT);
    switch (kind) {
      case undefined:
        this.notes.add(path, NEW_TYPE);
        return { kind: 'binary' };
      case 'decimal':
        if (!type.precision) this.notes.add(path, NO_PRECISION);
        return type.precision ? decimalType(type.precision, type.scale ?? 0) : { kind, ...UNBOUNDED_DECIMAL };
      case 'char':
      case 'varchar':
        return type.length && type.length <= MAX_TEXT_LENGTH[kind] ? { kind, length: type.length } : STRING;
      case 'struct':
        return this.struct(type, path, depth + 1);
      case 'array':
      case 'map':
      case 'uniontype':
        return this.collection(
          kind,
          type.children.map((child) => this.type(child, path, depth + 1)),
          path,
        );
      default:
        return { kind };
    }
  }

  private collection(
    kind: 'array' | 'map' | 'uniontype',
    children: (HiveType | undefined)[],
    path: string,
  ): HiveType | undefined {
    if (!children.every((child) => child !== undefined)) return undefined;
    const [first, second] = children;
    if (kind === 'array' && first && !second) return { kind, element: first };
    if (kind === 'map' && first && second) return { kind, key: first, value: second };
    if (kind !== 'uniontype' || !first) throw malformed();
    this.notes.add(path, UNION);
    return { kind, members: children };
  }

  /** Unlike columns, the fields of a struct are found by name. */
  private struct(struct: OrcType, parent: string, depth: number): HiveType | undefined {
    const members = this.members(struct);
    if (caseTwins(members).length > 0) this.notes.add(parent, TWIN_FIELDS);
    const fields = findableByName(members, parent, this.notes).flatMap(({ name, path, member }) => {
      const type = this.type(member.id, path, depth);
      if (!type) this.notes.add(path, UNREADABLE_FIELD);
      return type ? [{ name, type }] : [];
    });
    return fields.length > 0 ? { kind: 'struct', fields } : undefined;
  }
}

export function convertTypes(types: readonly OrcType[]): { columns: Field[]; findings: Finding[] } {
  const converter = new Converter(types);
  const columns = converter.columns();
  requireColumns(columns, converter.notes);
  return { columns, findings: converter.notes.findings() };
}

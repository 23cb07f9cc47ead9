// What the catalogue's entries make of a finding under a spec.
import type { TableSpec } from '../api/table.ts';

export interface Pin {
  name: string;
  type: string;
}

/** What a finding says beyond its code. */
export interface Arguments {
  /** One line: the cause, then the cure. No cell values. */
  message: string;
  column?: string;
  /** The pins that end it. A finding of a file that names a column ends if that keeps its text, and needs none. */
  pins?: Pin[];
  /** The Glue parameter that causes it. */
  parameter?: string;
}

export const pinsFor = ({ pins, column }: Arguments): Pin[] =>
  pins ?? (column === undefined ? [] : [{ name: column, type: 'string' }]);

/** A merge patch replaces a list, so this one has the user's own entries too, with their comments. */
export function pinning(finding: Arguments, { columns = [] }: TableSpec): object | undefined {
  const types = new Map(pinsFor(finding).map(({ name, type }) => [name, type]));
  if (types.size === 0) return undefined;
  const own = columns.map((column) => ({
    ...column,
    type: types.get(column.name.toLowerCase()) ?? column.type,
  }));
  const stated = new Set(columns.map(({ name }) => name.toLowerCase()));
  return { columns: [...own, ...pinsFor(finding).filter(({ name }) => !stated.has(name))] };
}

export function removingParameter({ parameter = '' }: Arguments, spec: TableSpec): object | undefined {
  const fields = (['parameters', 'serdeParameters'] as const).filter(
    (field) => spec[field]?.[parameter] !== undefined,
  );
  return fields.length > 0
    ? Object.fromEntries(fields.map((field) => [field, { [parameter]: null }]))
    : undefined;
}

export function malformedLinesIgnored(
  { message }: Arguments,
  { serdeParameters }: TableSpec,
): { message: string; effect: 'WrongRows' } | undefined {
  if (serdeParameters?.['ignore.malformed.json']?.toLowerCase() !== 'true') return undefined;
  const [cause] = message.split(', so ');
  return {
    message: `${cause}, so ignore.malformed.json makes it a row of NULLs. Mend or remove the line.`,
    effect: 'WrongRows',
  };
}

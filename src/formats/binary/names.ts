import type { Finding } from '../../findings/finding.ts';
import { isFieldName } from '../../schema/print.ts';
import { childPath, type ColumnNotes } from './notes.ts';

const MAX_NAME_BYTES = 255;

/** Engines add these to every table, and fail on one that has them already. */
const HIDDEN_COLUMNS = new Set(['$path', '$bucket', '$file_size', '$file_modified_time', '$partition']);

const UNUSABLE: Finding = {
  code: 'UnusableName',
  message:
    'left out, because engines refuse a table with this name. Write it with letters, digits and _ only',
};
export const REPEATED: Finding = {
  code: 'UnusableName',
  message: 'left out, because another name differs from it at most by case. Rename one of them',
};

/** Whether Glue stores this as the name of a column, and engines take it. */
export function isColumnName(name: string): boolean {
  if (name.trim() === '' || HIDDEN_COLUMNS.has(name)) return false;
  return !/[\p{Cc}\p{Cs}]/u.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES;
}

/**
 * The members that an engine can find by name, with that name. No other name would find the rest, so they are
 * noted and left out. `parent` is empty for the top level.
 */
export function findableByName<T extends { name: string }>(
  members: readonly T[],
  parent: string,
  notes: ColumnNotes,
): { name: string; path: string; member: T }[] {
  const usable = parent ? isFieldName : isColumnName;
  const taken = new Set<string>();
  return members.flatMap((member) => {
    const name = member.name.toLowerCase();
    const path = childPath(parent, member.name);
    if (usable(name) && !taken.has(name)) {
      taken.add(name);
      return [{ name, path, member }];
    }
    notes.add(path, taken.has(name) ? REPEATED : UNUSABLE);
    return [];
  });
}

/** The members that share their lower-case name with an earlier one, each with that one. */
export function caseTwins<T extends { name: string }>(members: readonly T[]): [first: T, twin: T][] {
  const firsts = new Map<string, T>();
  return members.flatMap((member): [T, T][] => {
    const first = firsts.get(member.name.toLowerCase());
    if (!first) firsts.set(member.name.toLowerCase(), member);
    return first ? [[first, member]] : [];
  });
}

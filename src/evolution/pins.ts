import type { Finding } from '../formats/format.ts';
import { isAnonymous, type MergeRules, SchemaConflict, tryMergeTypes } from '../schema/merge.ts';
import { printType, sameType } from '../schema/print.ts';
import { project } from '../schema/project.ts';
import { type Field, type HiveType, isNested } from '../schema/types.ts';

/** Files without a header take their names from the pins, in order, unless the pins speak of col0, col1 and so on. */
export function namedByPins(columns: readonly Field[], pins: readonly Field[]): readonly Field[] {
  const follows = columns.every(({ name }, index) => isAnonymous(name) || name === pins[index]?.name);
  if (!follows || pins.some(({ name }) => isAnonymous(name))) return columns;
  return columns.map((column, index) => ({ ...column, name: pins[index]?.name ?? column.name }));
}

export function withPinnedTypes(columns: readonly Field[], pins: readonly Field[]): readonly Field[] {
  const pinned = new Map(pins.map((pin) => [pin.name, pin]));
  return columns.map((column) => pinned.get(column.name) ?? column);
}

/** Engines cast a partition's numbers to a table's string, which is why pinning string cures a conflict. */
function castToString(pin: HiveType, seen: HiveType): HiveType {
  return pin.kind === 'string' && !isNested(seen) ? pin : seen;
}

/**
 * Holds a file's column against its pin. Values that the pin would lose give a finding, since the pin may be meant
 * to lose them. A binary type that the pin cannot read at all is a SchemaConflict.
 */
export function checkPin(pin: Field, seen: HiveType, rules: MergeRules): Finding | undefined {
  const shown = project(pin.type, seen, rules.matchFieldsBy, castToString);
  const merged = tryMergeTypes(pin.type, shown, { ...rules, widen: true, fallBackToString: false });
  if (merged && sameType(project(pin.type, merged, rules.matchFieldsBy), pin.type)) return undefined;
  const cause = `Column ${pin.name} is ${printType(seen)} here and pinned as ${printType(pin.type)}`;
  if (!merged && rules.values === 'binary') throw new SchemaConflict(cause);
  const message = `${cause}, so some values will be NULL, rounded or refused. Change the pin, or the data.`;
  return { code: 'PinnedTypeMismatch', message };
}

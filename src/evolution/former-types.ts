// A column keeps its type when the files, or the pin, that gave it are gone.
import type { Finding } from '../findings/finding.ts';
import type { Shape } from '../formats/format.ts';
import { tryMergeTypes } from '../schema/merge.ts';
import { printType } from '../schema/print.ts';
import type { HiveType } from '../schema/types.ts';
import { type MergePolicy, rulesOf } from './merge-files.ts';
import type { FolderResult } from './merge-folders.ts';

/** Rewords the conflicts with a type that no file holds. `results` are those of all the table's folders. */
export function withFormerTypesNamed(
  results: FolderResult[],
  { columns, storage }: Shape,
  policy: Pick<MergePolicy, 'format' | 'keys' | 'pins'>,
): FolderResult[] {
  const conflicts = new Set(
    results.flatMap(({ refusals }) =>
      refusals.flatMap(({ code, column }) => (code === 'TypeConflict' ? column : [])),
    ),
  );
  const hasUnknownFiles = ({ reading: { earlier, evidence } }: FolderResult): boolean =>
    earlier !== undefined || evidence.unread > evidence.partly.length;
  if (conflicts.size === 0 || results.some(hasUnknownFiles)) return results;
  const rules = rulesOf(storage, policy);
  const shapes = [
    ...new Set(results.flatMap(({ reading }) => reading.files.flatMap(({ shape }) => shape ?? []))),
  ];
  const reworded = new Map<string | undefined, Partial<Finding>>();
  for (const { name, type } of columns.filter((column) => conflicts.has(column.name))) {
    const held = shapes.flatMap((shape) =>
      shape.columns.filter((each) => each.name === name && each.type.kind !== 'void'),
    );
    if (
      policy.pins.some((pin) => pin.name === name) ||
      held.some((each) => tryMergeTypes(type, each.type, rules))
    ) {
      continue;
    }
    const common = held.reduce<HiveType | undefined>(
      (all, each) => all && tryMergeTypes(all, each.type, rules),
      held[0]?.type,
    );
    if (!common) continue;
    const [was, is] = [printType(type), printType(common)];
    const message = `Column ${name} is ${is} in the files, and ${was} in the table, which keeps a type that no file has any more. Pin ${name} as ${is}, or rewrite the file with the table's type.`;
    reworded.set(name, { message, pins: [{ name, type: is }] });
  }
  return results.map((result) => ({
    ...result,
    refusals: result.refusals.map((each) =>
      each.code === 'TypeConflict' ? { ...each, ...reworded.get(each.column) } : each,
    ),
  }));
}

// Columns that are strings although their values are not text.
import type { Format, Shape, TextReason } from '../formats/format.ts';
import type { FileShape } from '../evidence/folder-evidence.ts';
import { counterparts } from '../schema/project.ts';
import type { Field } from '../schema/types.ts';

/** Each completes "It is a string because". */
export const TEXT_REASONS: Record<TextReason, string> = {
  quotedCells: 'the files have quoted cells, and the SerDe that reads quotes gives only strings',
  quotedNumbers: 'its numbers are written as text',
  padded: 'its values have spaces around them',
  localNumbers: 'its values have decimal commas or grouped digits',
  leadingZeros: 'some of its values start with a zero, which a number would lose',
  tooLong: 'some of its values have more digits than a number keeps',
  identifier: 'its name suggests a code, which may start with a zero',
};

/** The reasons that `typedView` overcomes come last, so that the first one found is the one that would remain. */
const BY_WEIGHT: readonly TextReason[] = [
  'leadingZeros',
  'tooLong',
  'identifier',
  'localNumbers',
  'padded',
  'quotedNumbers',
  'quotedCells',
];

export const isCuredByView = (reason: TextReason): boolean =>
  BY_WEIGHT.indexOf(reason) > BY_WEIGHT.indexOf('identifier');

const isNumber = ({ type }: Field): boolean => type.kind === 'bigint' || type.kind === 'double';

/** By name, why each of a table's string columns is one although these files hold only numbers in it. */
export function textReasons(
  format: Format,
  table: Shape,
  files: readonly FileShape[],
): Map<string, TextReason> {
  const { matchBy } = format.rules(table.storage);
  const twins = files.map((file) => counterparts(table.columns, file.columns, matchBy));
  const reasons = new Map<string, TextReason>();
  for (const [index, { name, type }] of table.columns.entries()) {
    if (type.kind !== 'string') continue;
    const found = files.flatMap((file, number) => {
      const own = twins[number]![index];
      if (!own || own.type.kind === 'void' || isNumber(own)) return [];
      return [file.whyText?.[file.columns.indexOf(own)] ?? format.whyText?.(own)];
    });
    const reason = BY_WEIGHT.find((each) => found.includes(each));
    if (reason && found.every(Boolean)) reasons.set(name, reason);
  }
  return reasons;
}

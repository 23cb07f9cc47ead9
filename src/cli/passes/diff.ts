import type { Difference } from '../../evolution/differences.ts';
import { counted, type Line, type Style } from '../shared/output.ts';
import type { ChangeList, EntryChange, PartitionGroup } from './change-list.ts';

// The signs that a ```diff fence colours. Every line starts with one, so no name can close the fence.
const STYLES = { '+': 'green', '-': 'red', '!': 'yellow', '#': 'dim' } satisfies Record<string, Style>;
const SIGNS = { create: '+', update: '!', deprecate: '!', delete: '-', record: '#' } as const;
const MAX_VALUE = 400;

const signed = (sign: keyof typeof STYLES, text: string): Line => ({
  text: `${sign} ${text}`,
  style: STYLES[sign],
});

/** With `contents`, what a new table or database holds is spelt out as well. */
export function diffLines(changes: ChangeList, { contents }: { contents: boolean }): Line[] {
  return [
    ...changes.entries.flatMap((change) => entryLines(change, contents || change.action === 'update')),
    ...changes.partitions.flatMap(partitionLines),
  ];
}

function entryLines(change: EntryChange, detailed: boolean): Line[] {
  const heading = signed(SIGNS[change.action], `${change.action} ${change.kind} ${change.name}`);
  if (!detailed || !('differences' in change)) return [heading];
  const shown = change.differences.filter(({ bookkeeping }) => !bookkeeping);
  const folded = change.differences.length - shown.length;
  return [
    heading,
    ...shown.flatMap(differenceLines),
    ...(folded > 0 ? [signed('#', `  and ${counted(folded, 'bookkeeping parameter')}`)] : []),
  ];
}

function differenceLines({ field, before, after }: Difference): Line[] {
  const start = before === undefined || after === undefined ? 0 : firstDifference(before, after);
  return [
    ...(before === undefined ? [] : [signed('-', `  ${field}: ${excerpt(before, start)}`)]),
    ...(after === undefined ? [] : [signed('+', `  ${field}: ${excerpt(after, start)}`)]),
  ];
}

function firstDifference(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index;
}

/** A long value, such as an Avro schema, is cut to the part around `focus`. */
function excerpt(value: string, focus: number): string {
  if (value.trim() === '') return JSON.stringify(value);
  const start = focus < MAX_VALUE ? 0 : focus - MAX_VALUE / 4;
  const end = start + MAX_VALUE;
  return `${start > 0 ? '…' : ''}${value.slice(start, end)}${end < value.length ? '…' : ''}`;
}

function partitionLines({ action, count, listed }: PartitionGroup): Line[] {
  const sign = SIGNS[action];
  if (action === 'record') return [signed(sign, `record what was seen in ${counted(count, 'partition')}`)];
  return [
    signed(sign, `${action} ${counted(count, 'partition')}`),
    ...listed.map(({ name, location }) =>
      signed(sign, location.endsWith(`/${name}/`) ? `  ${name}` : `  ${name} at ${location}`),
    ),
    ...(count > listed.length
      ? [signed(sign, `  and ${counted(count - listed.length, 'more partition')}`)]
      : []),
  ];
}

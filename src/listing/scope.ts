import { messageOf, Problem } from '../api/problem.ts';
import type { TableSpec } from '../api/table.ts';
import type { Layout } from '../partitions/layout.ts';
import { parseLocation } from '../partitions/location.ts';
import type { Field } from '../schema/types.ts';
import type { Scope } from './scan.ts';

const UNPARTITIONED_SAMPLE = 100;

export async function exclusionsOf({ exclusions }: TableSpec): Promise<Scope['excluded']> {
  if (!exclusions?.length) return undefined;
  return (await import('../partitions/exclusions.ts')).compileExclusions(exclusions);
}

async function filterOf({ pushDownPredicate }: TableSpec, keys: Field[]): Promise<Scope['filter']> {
  if (pushDownPredicate === undefined) return undefined;
  const { bindPredicate, parsePredicate } = await import('../partitions/predicate/index.ts');
  try {
    return bindPredicate(parsePredicate(pushDownPredicate), keys, new Date());
  } catch (cause) {
    throw new Problem('InvalidSpec', `spec.pushDownPredicate: ${messageOf(cause)}`, { cause });
  }
}

function sampleSizeOf({ inferSchema, sampleSize }: TableSpec, { depth }: Layout): number {
  if (!inferSchema) return 0;
  return sampleSize === 0 ? Infinity : Math.max(sampleSize, depth === 0 ? UNPARTITIONED_SAMPLE : 1);
}

export async function scopeOf(
  spec: TableSpec,
  layout: Layout,
  keys: Field[],
  excluded: Scope['excluded'],
): Promise<Scope> {
  return {
    root: parseLocation(spec.location),
    layout,
    filter: await filterOf(spec, keys),
    excluded,
    readyMarker: spec.readyMarker,
    sampleSize: sampleSizeOf(spec, layout),
  };
}

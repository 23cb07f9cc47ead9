import type { KeySettings } from '../api/projection.ts';
import type { TableSpec } from '../api/table.ts';
import { isEscapedAsHiveDoes, unescapePathName } from '../partitions/hive-path.ts';
import type { Field } from '../schema/types.ts';
import { ProjectionError } from './key-types.ts';
import type { FolderTally } from './folder-tally.ts';
import { inferKey, isYear, type KeyEvidence } from './infer-key.ts';
import { defaultTemplate, printTemplate } from './location-template.ts';
import { ENABLED_PARAMETER, keyParameters, type Parameters, TEMPLATE_PARAMETER } from './parameters.ts';

export interface Inferred {
  /** An undefined one is to be removed. */
  parameters: Parameters;
  /** Whether engines would miss the folders without `storage.location.template`. */
  needsTemplate?: boolean;
}

export type Inference =
  | Inferred
  /** A key for which nothing fits, so that the table cannot be projected. */
  | { unfit: string; hasFolders: boolean; cause?: string };

/** Each follows the one before, and the first follows a year. */
const CYCLES = [
  { name: 'month', range: [1, 12] },
  { name: 'day', range: [1, 31] },
  { name: 'hour', range: [0, 23] },
  { name: 'minute', range: [0, 59] },
] as const;

/** For each key that is a month, day, hour or minute, by its name or by its place: its whole range. */
function cyclesOf(keys: readonly Field[], texts: readonly string[][]): KeyEvidence['cycle'][] {
  let next: number | undefined;
  return keys.map(({ name }, index) => {
    const own = texts[index]!;
    const named = CYCLES.findIndex((cycle) => cycle.name === name);
    const position = named >= 0 ? named : next;
    const range = CYCLES[position ?? CYCLES.length]?.range;
    const fits = range && own.every((text) => /^\d\d?$/.test(text) && +text >= range[0] && +text <= range[1]);
    next = fits ? position! + 1 : own.length > 0 && own.every(isYear) ? 0 : undefined;
    return fits ? range : undefined;
  });
}

export function statedKeys({
  partitionProjection,
}: Pick<TableSpec, 'partitionProjection'>): Map<string, KeySettings> {
  const stated = Object.entries(partitionProjection?.keys ?? {});
  return new Map(stated.map(([name, settings]) => [name.toLowerCase(), settings]));
}

/** The parameters that project these folders. The same folders always give the same. */
export function inferProjection(
  tally: FolderTally,
  keys: readonly Field[],
  stated: ReadonlyMap<string, KeySettings>,
  mayList: KeyEvidence['mayList'] = () => true,
): Inference {
  const { literals, texts: spelled } = tally.prevailing();
  const template = tally.root + printTemplate({ literals, keys: tally.layout.keys });
  const needsTemplate =
    template !== defaultTemplate(tally.root, tally.layout.keys) ||
    !spelled.flat().every(isEscapedAsHiveDoes) ||
    [...stated.values()].some(({ values, format }) => [values, format].join().includes('%'));
  // A template takes values as they are, so escaped values come out right only without one.
  const unescapes = !needsTemplate && spelled.flat().some((text) => text.includes('%'));
  const texts = unescapes ? spelled.map((own) => own.map(unescapePathName)) : spelled;
  const cycles = cyclesOf(keys, texts);
  const seenUnpadded = texts.some((own, index) => cycles[index] && own.some((text) => text.length === 1));

  const parameters = { [ENABLED_PARAMETER]: 'true', [TEMPLATE_PARAMETER]: unescapes ? undefined : template };
  for (const [index, key] of keys.entries()) {
    const own = texts[index]!;
    const evidence = { key, texts: own, cycle: cycles[index], seenUnpadded, mayList };
    const settings = inferKey({ ...evidence, stated: stated.get(key.name) ?? {} });
    if (!settings || settings instanceof ProjectionError) {
      return { unfit: key.name, hasFolders: own.length > 0, cause: settings?.message };
    }
    Object.assign(parameters, keyParameters(key.name, settings));
  }
  return { parameters, needsTemplate };
}

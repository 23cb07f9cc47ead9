import type { FormatName } from '../../../api/format-options.ts';
import type { Warning } from '../../../api/status.ts';
import type { Storage } from '../../../formats/format.ts';
import { printWithPlaceholders } from '../../../schema/print.ts';
import { MEMORY_VERSION, type TableMemory } from '../../state/entry-state.ts';
import { fingerprint, isEmptied } from '../../../listing/folder.ts';
import type { Past } from './existing-table.ts';
import type { Verdict } from '../../../evolution/merge-folders.ts';
import { distinctWarnings, folderWarnings } from '../../../reading/folder-warnings.ts';
import { dialectOf, type Intent } from './settings.ts';
import type { SchemaPlan } from '../../../evolution/plan-schema.ts';
import { serdeKeysOf, statedComments, statedParameters } from './table-input.ts';

export const UNMANAGED: Warning = {
  code: 'UnmanagedPartitions',
  message:
    'A column or the SerDe changed, and partitions outside pushDownPredicate were not rewritten to match. Lift the predicate for one pass.',
};

/** What an unpartitioned table remembers of its one folder. Refused files are looked at again. */
function folderMemory(
  { keys, inference }: Intent,
  [verdict]: Verdict[],
  before?: TableMemory,
): Pick<TableMemory, 'seen' | 'warnings'> {
  if (keys.length > 0 || !verdict || verdict.refusals.length > 0 || isEmptied(verdict.sample.folder)) {
    return { seen: before?.seen, warnings: before?.warnings };
  }
  return { seen: fingerprint(verdict.sample.folder, inference), warnings: folderWarnings(verdict) };
}

/** Without the SerDe parameters that someone else set and no file calls for: those are theirs to change. */
function ownStorage(storage: Storage, verdicts: readonly Verdict[], past?: Past): Storage {
  const isCalledFor = (key: string): boolean =>
    verdicts.some(({ sample }) =>
      sample.files.some(({ shape }) => shape && key in shape.storage.serdeParameters),
    );
  const isOurs = ([key, value]: [string, string]): boolean =>
    past?.storage.serdeParameters[key] !== value ||
    key in (past.memory?.storage.serdeParameters ?? {}) ||
    isCalledFor(key);
  return {
    ...storage,
    serdeParameters: Object.fromEntries(Object.entries(storage.serdeParameters).filter(isOurs)),
  };
}

function retired(
  earlier: readonly string[] = [],
  before: readonly string[],
  now: readonly string[],
): string[] {
  return [...new Set([...earlier, ...before])].filter((key) => !now.includes(key)).sort();
}

/** What the table must remember once this plan is in Glue. */
export function memoryOf(
  intent: Intent,
  format: FormatName,
  schema: Required<SchemaPlan>,
  past?: Past,
): TableMemory {
  const { spec, inference, location, aliased } = intent;
  const before = past?.memory;
  const storage = ownStorage(schema.shape.storage, schema.verdicts, past);
  const serdeKeys = Object.keys(spec.serdeParameters ?? {}).sort();
  const lasting = (before?.aftermath ?? []).filter(({ code }) =>
    code === UNMANAGED.code ? spec.pushDownPredicate : before?.inference === inference,
  );
  return {
    version: MEMORY_VERSION,
    format,
    dialect: dialectOf(spec),
    inference,
    location,
    columns: schema.proven.map(({ name, type }) => [name, printWithPlaceholders(type)]),
    storage,
    adopted: past?.adopted && past.format === format,
    aliased,
    described: spec.description !== undefined,
    parameterKeys: Object.keys(statedParameters(spec)).sort(),
    serdeKeys,
    retiredSerdeKeys: retired(
      before?.retiredSerdeKeys,
      serdeKeysOf(before),
      serdeKeysOf({ storage, serdeKeys }),
    ),
    retiredParameterKeys: retired(
      before?.retiredParameterKeys,
      Object.keys(before?.storage.parameters ?? {}),
      Object.keys(storage.parameters),
    ),
    commented: [...statedComments(spec).keys()].sort(),
    indexes: [...intent.indexes],
    formerLocations: [...intent.formerLocations],
    aftermath: distinctWarnings([...lasting, ...schema.aftermath]),
    ...folderMemory(intent, schema.verdicts, before),
  };
}

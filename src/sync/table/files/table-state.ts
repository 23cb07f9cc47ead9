import type { FormatName } from '../../../api/format-options.ts';
import type { FolderResult } from '../../../evolution/merge-folders.ts';
import type { SchemaPlan } from '../../../evolution/plan-schema.ts';
import type { Finding } from '../../../findings/finding.ts';
import type { Storage } from '../../../formats/format.ts';
import { distinctWarnings } from '../../../reading/folder-warnings.ts';
import { printWithEvidence, printWithPlaceholders } from '../../../schema/print.ts';
import { STATE_VERSION, type TableState } from '../../state/entry-state.ts';
import { statedComments } from '../entry-input.ts';
import type { ExistingTable } from './existing-table.ts';
import { dialectFingerprint, type TableSettings } from './settings.ts';
import { serdeKeysOf, statedParameters } from './table-input.ts';

export const UNMANAGED_PARTITIONS: Finding = {
  code: 'UnmanagedPartitions',
  message:
    'A column or the SerDe changed, and partitions outside pushDownPredicate were not rewritten to match. Lift the predicate for one pass.',
};

/** Without the SerDe parameters that someone else set and no file calls for: those are theirs to change. */
function ownStorage(storage: Storage, results: readonly FolderResult[], existing?: ExistingTable): Storage {
  const isCalledFor = (key: string): boolean =>
    results.some(({ reading }) =>
      reading.files.some(({ shape }) => shape && key in shape.storage.serdeParameters),
    );
  const isOurs = ([key, value]: [string, string]): boolean =>
    existing?.storage.serdeParameters[key] !== value ||
    key in (existing.state?.storage.serdeParameters ?? {}) ||
    isCalledFor(key);
  return {
    ...storage,
    serdeParameters: Object.fromEntries(Object.entries(storage.serdeParameters).filter(isOurs)),
  };
}

/** The keys that were ever set and no longer are. */
function retired(
  earlier: readonly string[] = [],
  before: readonly string[],
  now: readonly string[],
): string[] {
  return [...new Set([...earlier, ...before])].filter((key) => !now.includes(key)).sort();
}

/** What the table must remember once this plan is in Glue. */
export function nextTableState(
  settings: TableSettings,
  format: FormatName,
  schema: SchemaPlan & Required<Pick<SchemaPlan, 'shape'>>,
  existing?: ExistingTable,
): TableState {
  const { spec, inference, location } = settings;
  const before = existing?.state;
  const storage = ownStorage(schema.shape.storage, schema.results, existing);
  const serdeKeys = Object.keys(spec.serdeParameters ?? {}).sort();
  const lasting = (before?.aftermath ?? []).filter(({ code }) =>
    code === UNMANAGED_PARTITIONS.code ? spec.pushDownPredicate : before?.inference === inference,
  );
  return {
    version: STATE_VERSION,
    format,
    dialect: dialectFingerprint(spec),
    inference,
    location,
    columns: schema.proven.map(({ name, type }) => [name, printWithPlaceholders(type)]),
    evidence: schema.proven
      .filter(({ type }) => printWithEvidence(type) !== printWithPlaceholders(type))
      .map(({ name, type }) => [name, printWithEvidence(type)]),
    storage,
    adopted: existing?.adopted && existing.format === format,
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
    indexes: [...settings.indexes],
    formerLocations: [...settings.formerLocations],
    aftermath: distinctWarnings([...lasting, ...schema.lastingWarnings]),
  };
}

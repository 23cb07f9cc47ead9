import type { FormatName } from '../../../api/format-options.ts';
import { Problem } from '../../../api/problem.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { Table } from '../../../aws/ports.ts';
import type { Storage } from '../../../formats/format.ts';
import { formatOfStorage } from '../../../formats/registry.ts';
import { folderUrl } from '../../../partitions/location.ts';
import { type MergeRules, tryMergeTypes } from '../../../schema/merge.ts';
import { sameType } from '../../../schema/print.ts';
import type { Field, HiveType } from '../../../schema/types.ts';
import { statedFormat } from '../spec.ts';
import { descriptorOf, storedField, storedFields } from '../../state/descriptor.ts';
import { recallTable, type TableMemory } from '../../state/entry-state.ts';
import type { Claim } from '../../ownership.ts';
import { dialectOf, type Intent } from './settings.ts';
import { overlay, removing } from '../../state/parameters.ts';

/** Parameters by which other tools say how a table's files are read. */
const STORAGE_PARAMETERS = new Set([
  'classification',
  'compressionType',
  'typeOfData',
  'delimiter',
  'columnsOrdered',
  'areColumnsQuoted',
  'skip.header.line.count',
  'useGlueParquetWriter',
  'jsonPath',
  'rowTag',
  'grokPattern',
  'grokCustomPatterns',
  'avro.schema.literal',
]);

const MAX_FORMER_LOCATIONS = 5;

/** How an existing table is read today. */
export interface Past {
  memory?: TableMemory;
  /** One that was set by hand never was the table's, so this is the remembered one. */
  location: string;
  format?: FormatName;
  /** Among its SerDe parameters are those that others have set. */
  storage: Storage;
  /** Whether that is still right. If not, the data must be read again to find the storage. */
  holds: boolean;
  /** Whether it is the spec that asks for the data to be read another way. */
  respecified: boolean;
  adopted: boolean;
}

function storageOf(table: Table): Storage {
  const { inputFormat, outputFormat, serde, serdeParameters } = descriptorOf(table.StorageDescriptor);
  const parameters = Object.entries(table.Parameters ?? {}).filter(([key]) => STORAGE_PARAMETERS.has(key));
  return { inputFormat, outputFormat, serde, serdeParameters, parameters: Object.fromEntries(parameters) };
}

function withOthersParameters({ storage, serdeKeys }: TableMemory, stored: Storage): Storage {
  if (stored.serde !== storage.serde) return storage;
  return {
    ...storage,
    serdeParameters: overlay(stored.serdeParameters, removing(serdeKeys), storage.serdeParameters),
  };
}

export function formerLocations(location: string, past?: Past): string[] {
  const all = new Set(past ? [...(past.memory?.formerLocations ?? []), past.location] : []);
  return [...all]
    .filter((former) => former !== location && former.startsWith('s3://'))
    .slice(-MAX_FORMER_LOCATIONS);
}

export function pastOf(table: Table, spec: TableSpec, claim: Claim): Past {
  const memory = recallTable(table);
  const storage = memory ? withOthersParameters(memory, storageOf(table)) : storageOf(table);
  const format = memory?.format ?? formatOfStorage(storage);
  const stated = statedFormat(spec);
  if (!format && !stated && storage.serde) {
    const cause = `The table is read with ${storage.serde}, which is none of the supported formats.`;
    throw new Problem('UnsupportedTable', `${cause} State a format to replace it.`);
  }
  const respecified =
    (stated ?? format) !== format || (memory !== undefined && memory.dialect !== dialectOf(spec));
  // A table of ours without its memory has had its parameters wiped, those that tell how to read it too.
  const holds = format !== undefined && !respecified && (memory !== undefined || claim.adopting);
  return {
    memory,
    location: memory?.location ?? folderUrl(table.StorageDescriptor?.Location ?? ''),
    format,
    storage,
    holds,
    respecified,
    adopted: memory ? (memory.adopted ?? false) : claim.adopting,
  };
}

/** The columns that evolution starts from. */
export interface Baseline {
  columns: Field[];
  /** Columns that no data has shown, in a table that is read by position: they stay behind all others. */
  trailing: Field[];
  /** Names of all columns that no data has shown: another writer's, or pinned ones. */
  unproven: Set<string>;
}

/** Another writer's widening is kept, since its data may need it. Any other edit is undone. */
function repairedType(ours: HiveType, stored: HiveType, rules: MergeRules): HiveType {
  if (sameType(ours, stored)) return ours;
  return tryMergeTypes(ours, stored, rules) ?? ours;
}

export function baselineOf(
  table: Table,
  memory: TableMemory | undefined,
  intent: Intent,
  rules: MergeRules,
): Baseline {
  const stored = storedFields(table.StorageDescriptor?.Columns);
  const remembered = new Map(memory?.columns.map(storedField).map((field) => [field.name, field]));
  if (!memory || intent.spec.updateBehavior === 'LOG') {
    // The table is the truth: with LOG, its schema is changed by hand.
    const restore = (field: Field): Field => {
      const ours = remembered.get(field.name);
      return ours && sameType(ours.type, field.type) ? ours : field;
    };
    const unproven = memory
      ? intent.pins.map(({ name }) => name).filter((name) => !remembered.has(name))
      : [];
    return { columns: stored.map(restore), trailing: [], unproven: new Set(unproven) };
  }

  const storedTypes = new Map(stored.map(({ name, type }) => [name, type]));
  const columns = [...remembered.values()].map(({ name, type }) => ({
    name,
    type: repairedType(type, storedTypes.get(name) ?? type, rules),
  }));
  const isForeign = ({ name }: Field): boolean => !remembered.has(name);
  const unproven = new Set(stored.filter(isForeign).map(({ name }) => name));
  if (rules.matchBy === 'position') return { columns, trailing: stored.filter(isForeign), unproven };
  for (const [index, field] of stored.entries()) if (isForeign(field)) columns.splice(index, 0, field);
  return { columns, trailing: [], unproven };
}

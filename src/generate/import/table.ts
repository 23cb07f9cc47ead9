import { isProblem } from '../../api/problem.ts';
import type { TableSpec } from '../../api/table.ts';
import { inParallel } from '../../aws/parallel.ts';
import type { AwsSession, Catalog, ObjectStore, Table, TableName } from '../../aws/ports.ts';
import type { Storage } from '../../formats/format.ts';
import { formatOfStorage } from '../../formats/registry.ts';
import { refuseSingleObject } from '../../listing/key-discovery.ts';
import { folderUrl, parseLocation } from '../../partitions/location.ts';
import { specialKindOf } from '../../sync/special-entries.ts';
import { descriptorOf, storedFields } from '../../sync/state/descriptor.ts';
import { OWNER_PARAMETER } from '../../sync/state/entry-state.ts';
import { indexKeysOf } from '../../sync/table/files/indexes.ts';
import type { Proposal, TableDraft } from '../discover/proposal.ts';
import { headerOptions } from './csv-header.ts';
import { optionsOfStorage } from './format-options.ts';
import { registeredLayout } from './layout.ts';

/** A table, and what its manifest should say beyond what Glue shows. */
export interface TableToAdopt {
  database: string;
  table: Table;
  settings?: Partial<TableSpec>;
}

type Outcome = { spec: TableDraft; notes: string[] } | { refusal: string };

const CONCURRENCY = 8;

export const locationOf = (table: Table): string => folderUrl(table.StorageDescriptor?.Location ?? '');

const isOn = (table: Table, parameter: string): boolean =>
  table.Parameters?.[parameter]?.toLowerCase() === 'true';

function storageOf({ StorageDescriptor, Parameters }: Table): Storage {
  return {
    ...descriptorOf(StorageDescriptor),
    parameters: { ...StorageDescriptor?.Parameters, ...Parameters },
  };
}

/** A crawler makes a table of each file in a folder of unlike files. */
async function isOneObject(store: ObjectStore, table: Table): Promise<boolean> {
  if (!/\/\/.+\/[^/]*\.\w+$/.test(table.StorageDescriptor?.Location ?? '')) return false;
  try {
    await refuseSingleObject(store, parseLocation(locationOf(table)));
    return false;
  } catch (error) {
    if (isProblem(error, 'BucketNotFound')) return false;
    if (isProblem(error, 'InvalidSpec')) return true;
    throw error;
  }
}

async function whyRefused(store: ObjectStore, table: Table): Promise<string | undefined> {
  const kind = specialKindOf(table);
  if (kind) return `It is ${kind}, which is never managed.`;
  if (!locationOf(table).startsWith('s3://')) return 'Its location is not in S3.';

  if (isOn(table, 'projection.enabled') && table.Parameters?.['storage.location.template']) {
    return 'Athena projects its partitions from storage.location.template, so none needs registering.';
  }

  if (await isOneObject(store, table)) {
    return 'Its location is one object, and engines read folders. Give the file its own.';
  }
  return undefined;
}

/** Declaring an index turns partition filtering on, so they are declared only where it is on already. */
async function indexesOf(
  catalog: Catalog,
  name: TableName,
  table: Table,
  notes: string[],
): Promise<TableSpec['partitionIndexes']> {
  const indexes = (await catalog.getIndexes(name))
    .filter(({ IndexStatus }) => IndexStatus === 'ACTIVE' || IndexStatus === 'CREATING')
    .map((index) => ({ name: index.IndexName ?? '', keys: indexKeysOf(index) }));
  if (indexes.length === 0 || isOn(table, 'partition_filtering.enabled')) return indexes;
  notes.push('Its indexes stay, undeclared: partitionIndexes would also set partition_filtering.enabled.');
  return undefined;
}

function parameterNotes(table: Table): string[] {
  const owner = table.Parameters?.[OWNER_PARAMETER];
  return [
    ...(owner ? [`It belongs to ${owner} already. Another resource gets OwnershipConflict.`] : []),
    ...(isOn(table, 'projection.enabled')
      ? ['It uses partition projection, so Athena ignores registered partitions.']
      : []),
  ];
}

/** A manifest states only what a pass cannot take from the adopted table, or would detect otherwise. */
async function outcomeOf(
  { catalog, store }: AwsSession,
  { database, table, settings }: TableToAdopt,
): Promise<Outcome> {
  const refusal = await whyRefused(store, table);
  if (refusal) return { refusal };
  const storage = storageOf(table);
  const format = formatOfStorage(storage);
  if (!format) {
    return {
      refusal: `It is read with ${storage.serde ?? 'no SerDe'}, which is none of the supported formats.`,
    };
  }

  const name = { database, name: table.Name ?? '' };
  const location = locationOf(table);
  const partitionKeys = (table.PartitionKeys ?? []).map(({ Name = '' }) => Name.toLowerCase());
  const notes = parameterNotes(table);
  const spec: TableDraft = {
    ...name,
    location,
    format,
    formatOptions: optionsOfStorage(format, storage),
    partitionKeys,
  };
  const columns = storedFields(table.StorageDescriptor?.Columns);
  if (format === 'csv') {
    const header = await headerOptions(store, { location, columns, storage }, spec.formatOptions ?? {});
    if (!header) return { refusal: 'It skips lines of each file that no option can describe.' };
    spec.formatOptions = { ...spec.formatOptions, ...header };
    if (header.skipFirst && !header.withHeader) {
      notes.push("Its columns are not named as in the files' header, so that line is skipped unread.");
    }
  }
  if (partitionKeys.length > 0) {
    const layout = await registeredLayout(catalog, name, location, partitionKeys);
    const { regular, pathTemplate, exceptions } = layout;
    if (!regular) {
      return { refusal: "Its partitions' folders do not spell their values. Declare each in partitions." };
    }
    if (exceptions > 0) {
      notes.push(`Partitions outside its folder layout stay registered as they are: ${exceptions}.`);
    }
    Object.assign(spec, { pathTemplate, partitionIndexes: await indexesOf(catalog, name, table, notes) });
  }
  return { spec: { ...spec, ...settings, adopt: true }, notes };
}

/** Proposes a manifest that adopts each table, or lists why it cannot be managed. */
export async function adoptTables(
  session: AwsSession,
  proposal: Proposal,
  toAdopt: readonly TableToAdopt[],
): Promise<void> {
  const outcomes = await inParallel(toAdopt, CONCURRENCY, (existing) => outcomeOf(session, existing));
  for (const [index, outcome] of outcomes.entries()) {
    const subject = `${toAdopt[index]!.database}.${toAdopt[index]!.table.Name}`;
    if ('refusal' in outcome) proposal.skipped.push({ subject, message: outcome.refusal });
    else if (await proposal.addTable(subject, outcome.spec)) {
      proposal.notes.push(...outcome.notes.map((message) => ({ subject, message })));
    }
  }
}

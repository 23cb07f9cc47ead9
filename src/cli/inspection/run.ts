import { FORMAT_NAMES } from '../../api/format-options.ts';
import { TABLE_FORMATS } from '../../api/table-formats.ts';
import type { GlueTableSet } from '../../api/table-set.ts';
import type { GlueTable, TableSpec } from '../../api/table.ts';
import { type FitSettings, inspectFit } from '../../inspect/fit.ts';
import type { Inspection } from '../../inspect/inspection.ts';
import { inspectFolder, type InspectSettings, inspectSource } from '../../inspect/new-table.ts';
import { InspectError, isS3Url, localSource, objectAt, s3Source, type Source } from '../../inspect/source.ts';
import { folderUrl } from '../../partitions/location.ts';
import { loadManifests } from '../manifests/load.ts';
import { describeError, type Manifest } from '../manifests/manifest.ts';
import { CommandError } from '../shared/errors.ts';
import { interruptSignal } from '../shared/interrupt.ts';
import type { PassFlags } from '../shared/options.ts';
import { awsSettings, withAwsSession } from '../shared/settings.ts';

export interface InspectFlags extends Omit<PassFlags, 'filename'> {
  filename?: string[];
  rows: number;
  format?: string;
  table?: string;
  to?: string;
  live?: boolean;
}

function statedFormatOf({ format }: InspectFlags): TableSpec['format'] {
  const names = [...FORMAT_NAMES, ...TABLE_FORMATS];
  const known = names.find((name) => name === format);
  if (format !== undefined && !known) {
    throw new CommandError(`--format is "${format}". Give one of ${names.join(', ')}.`);
  }
  return known;
}

const namesOf = ({ namespace, name }: Manifest): string[] => [`${name}`, `${namespace}/${name}`];

/** A GlueTable comes before a set. Of several sets, `--table` chooses one by its name, or by that of one of its tables. */
function chosenResource(manifests: readonly Manifest[], { table }: InspectFlags): GlueTable | GlueTableSet {
  const tables = manifests.filter(({ kind }) => kind === 'GlueTable');
  const sets = manifests.filter(({ kind }) => kind === 'GlueTableSet');
  const isSetOf = (set: Manifest): boolean =>
    table === undefined ||
    (sets.length === 1 && tables.length === 0) ||
    namesOf(set).some((name) => `${table}.`.startsWith(`${name}.`));
  const named = tables.filter((each) => table === undefined || namesOf(each).includes(table));
  const chosen = named.length > 0 ? named : sets.filter(isSetOf);
  const [error] = (chosen.length > 0 ? chosen : manifests).flatMap(({ errors }) => errors);
  const resource = chosen[0]?.resource;
  if (chosen.length === 1 && resource) return resource as GlueTable | GlueTableSet;
  if (error) throw new CommandError(describeError(error));
  const choices = [
    ...tables.map((each) => namesOf(each)[1]),
    ...sets.map((each) => `${namesOf(each)[1]}.TABLE`),
  ];
  if (choices.length === 0) {
    throw new CommandError('The manifests have no GlueTable or GlueTableSet. Give one with -f.');
  }
  throw new CommandError(`Choose a GlueTable with --table: ${choices.join(', ')}.`);
}

async function withoutTable(
  target: string,
  flags: InspectFlags,
  settings: InspectSettings,
): Promise<Inspection> {
  if (!isS3Url(target)) return inspectSource(localSource(target), settings);
  return withAwsSession(flags, async ({ store }) =>
    (await objectAt(store, target))
      ? inspectSource(await s3Source(store, target), settings)
      : inspectFolder(store, folderUrl(target), settings),
  );
}

async function withTable(
  target: string,
  filename: string[],
  flags: InspectFlags,
  settings: InspectSettings,
): Promise<Inspection> {
  const manifests = await loadManifests({ ...flags, filename });
  const resource = chosenResource(manifests, flags);
  const inspect = async (source: Source, fit: FitSettings): Promise<Inspection> => {
    if (resource.kind === 'GlueTable') return inspectFit(source, resource, fit);
    const { memberFor } = await import('./member.ts');
    const { namespace, name: set } = resource.metadata;
    const name = flags.table?.replace(`${namespace}/${set}`, set);
    const { table, to } = await memberFor(resource, source, name === set ? undefined : name, manifests, fit);
    return inspectFit(source, table, { ...fit, to });
  };
  const local = isS3Url(target) ? undefined : localSource(target);
  if (local && !flags.live) return inspect(local, { ...settings, to: flags.to });

  const { Catalogs } = await import('../passes/catalogs.ts');
  const catalogs = new Catalogs(manifests, awsSettings(flags), []);
  try {
    const { account, catalog } = catalogs.resolve(resource.spec.catalogRef, resource.metadata.namespace);
    const live = account.session(settings.signal);
    const source = local ?? (await s3Source(live.store, target));
    return await inspect(source, { ...settings, to: flags.to, catalog, live });
  } finally {
    catalogs.close();
  }
}

export async function runInspection(target: string, flags: InspectFlags): Promise<Inspection> {
  const { rows, clusterId, readBudget, filename } = flags;
  const settings = { rows, clusterId, readBudget, format: statedFormatOf(flags), signal: interruptSignal() };
  try {
    return await (filename
      ? withTable(target, filename, flags, settings)
      : withoutTable(target, flags, settings));
  } catch (error) {
    throw error instanceof InspectError ? new CommandError(error.message) : error;
  }
}

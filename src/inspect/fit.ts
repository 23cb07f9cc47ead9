import { isDeepStrictEqual } from 'node:util';
import { PARAMETER_PREFIX } from '../api/names.ts';
import type { ProblemReason } from '../api/problem.ts';
import { isTableFormat } from '../api/table-formats.ts';
import type { GlueTable, TableSpec } from '../api/table.ts';
import { affectsQueries, type Finding } from '../findings/finding.ts';
import { parentOf } from '../partitions/location.ts';
import { tableNameOf } from '../sync/table/claim.ts';
import { type Upload, uploadOf } from './destination.ts';
import {
  catalogOf,
  type DryPass,
  dryPass,
  type PassSettings,
  type Services,
  warningKey,
} from './dry-pass.ts';
import { type Inspection, inspectionOf } from './inspection.ts';
import type { InspectSettings } from './new-table.ts';
import { InspectError, type Source, type SourceFile } from './source.ts';
import { uploadStore } from './upload-store.ts';

export interface FitSettings extends InspectSettings {
  /** See `uploadOf`. */
  to?: string;
  /** Without these, the files are judged by the manifest alone. */
  live?: Services;
}

/** The reasons for which files can fail a pass. With any other, nothing is known about them. */
const ABOUT_FILES: readonly ProblemReason[] = ['NoData', 'UnreadableData'];
const ABOUT_LAYOUT: readonly ProblemReason[] = ['PartitionKeysMismatch', 'UnsupportedTable'];

/** A view that loses a type is still right, but the queries that were written against it fail. */
const breaksQueries = (warning: Finding): boolean =>
  affectsQueries(warning) || warning.code === 'ViewTypeLost';

const MARKER: SourceFile = {
  path: '',
  size: 0,
  archived: false,
  read: () => Promise.resolve(Buffer.alloc(0)),
};

/** The writer is taken to add the ready marker, without which no pass would look at its files. */
function withMarkers({ files, folder, spec: { readyMarker } }: Upload): Map<string, SourceFile> {
  if (!readyMarker) return files;
  const folders = new Set([...files.keys()].map(parentOf));
  if (folders.size === 0) folders.add(folder);
  return new Map([...[...folders].map((each) => [each + readyMarker, MARKER] as const), ...files]);
}

/** A pass over nothing but the uploaded files. */
async function passAlone(resource: GlueTable, upload: Upload, settings: PassSettings): Promise<DryPass> {
  const store = uploadStore(withMarkers(upload));
  const pass = await dryPass(resource, { store, catalog: catalogOf() }, settings);
  if (resource.spec.inferSchema || !pass.table) return pass;
  // A declared table opens no file. So they are read as for an adopted one with these columns and this SerDe, which
  // may not change. The catalog's limits have been checked, and must not refuse that adoption.
  const spec: TableSpec = { ...resource.spec, inferSchema: true, updateBehavior: 'LOG', adopt: true };
  const parameters = Object.entries(pass.table.Parameters ?? {});
  const Parameters = Object.fromEntries(parameters.filter(([key]) => !key.startsWith(PARAMETER_PREFIX)));
  const catalog = catalogOf({ ...pass.table, Parameters });
  return dryPass({ ...resource, spec }, { store, catalog }, { ...settings, catalog: undefined });
}

/** The warnings that the upload is to blame for, or that keep it out of the table. */
function warningsAbout({ files }: Upload, after: DryPass, before: DryPass, alone: DryPass): Finding[] {
  const folders = new Set([...files.keys()].map(parentOf));
  const ownCodes = new Set([...alone.warnings.values()].map(({ code }) => code));
  const earlierMessages = new Set([...before.warnings.values()].map(({ message }) => message));
  const found = [...after.warnings.values()].filter((warning) => {
    const { code, object, message, rejects } = warning;
    if (files.has(object ?? '')) return true;
    // A type that the view has lost already is put down to the whole folder once that changes.
    if (code === 'ViewTypeLost') return !earlierMessages.has(message);
    if (!before.warnings.has(warningKey(warning))) return true;
    // A folder gives each message once, so an older file may stand for the new one.
    const isBeside = object === undefined || folders.has(parentOf(object));
    return isBeside && (rejects === true || ownCodes.has(code));
  });
  const isSampled = after.report.findings?.totals.unread || after.report.queryable?.reason === 'Sampled';
  if (!isSampled || found.some((warning) => warning.rejects === true || affectsQueries(warning))) {
    return found;
  }
  // The table's read budget may have ended before a fault, which only the pass over the upload alone then saw.
  return [...found, ...[...alone.warnings.values()].filter(affectsQueries)];
}

/** Whether the table would take these files, and queries would read them rightly. Throws if that cannot be told. */
export async function inspectFit(
  source: Source,
  table: GlueTable,
  settings: FitSettings,
): Promise<Inspection> {
  if (isTableFormat(table.spec.format)) {
    throw new InspectError(
      `A file joins a table in ${table.spec.format} by a commit, not by an upload. Use plan.`,
    );
  }
  const upload = await uploadOf(source, table, settings.to, settings.live);
  const spec: TableSpec = { ...upload.spec, enableUpdateCatalog: true, recrawlBehavior: 'CRAWL_EVERYTHING' };
  const resource = { ...table, spec };
  const live = spec.inferSchema ? settings.live : undefined;
  const store = uploadStore(withMarkers(upload), live?.store);

  const alone = await passAlone(resource, upload, { ...settings, readBudget: settings.readBudget ?? 'all' });
  const before = live && (await dryPass(resource, live, settings));
  const after = live ? await dryPass(resource, { ...live, store }, settings) : alone;
  const { problem } = after.report;
  const isNew = problem?.reason !== before?.report.problem?.reason;
  if (problem && ![...ABOUT_FILES, ...(isNew ? ABOUT_LAYOUT : [])].includes(problem.reason)) throw problem;

  const warnings = before ? warningsAbout(upload, after, before, alone) : [...after.warnings.values()];
  const opened = [...upload.files.keys()].filter((url) => after.opened.has(url));
  const names = new Map(
    [...upload.files.keys()].map((url, index) => [url, source.root + source.files[index]!.path]),
  );
  const rename = (text: string): string => names.get(text) ?? text;
  const inspection = await inspectionOf(after, { warnings, opened, rename }, store, settings.rows);

  const wrong = warnings.find(({ rejects }) => rejects) ?? warnings.find(breaksQueries);
  const reason = wrong?.code ?? (opened.length === 0 ? 'NotRead' : problem?.reason);
  const { database, name } = tableNameOf(table);
  const differences =
    live && (await live.catalog.getTable({ database, name }))
      ? after.differences.filter(
          (each) => !before!.differences.some((other) => isDeepStrictEqual(each, other)),
        )
      : [];
  return {
    ...inspection,
    partitions: undefined,
    fit: {
      table: `${database}.${name}`,
      fits: reason === undefined,
      reason,
      against: live ? 'live' : 'manifest',
      destination: upload.folder,
      differences,
      unopened: upload.files.size - opened.length,
    },
  };
}

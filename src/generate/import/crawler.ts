import { isProblem, Problem } from '../../api/problem.ts';
import type { AwsSession, Crawler } from '../../aws/ports.ts';
import { loadFormat } from '../../formats/registry.ts';
import { compileExclusions, GlobError } from '../../partitions/exclusions.ts';
import { locationUrl, parseLocation } from '../../partitions/location.ts';
import { tableFormatOf } from '../../sync/special-entries.ts';
import type { ReadSettings } from '../discover/identify-file.ts';
import { folderOf, type NewTable, openDestination, proposeTables } from '../discover/index.ts';
import type { Proposal } from '../discover/proposal.ts';
import { findTables } from '../discover/walk.ts';
import { becomesSet, proposeSet } from './crawler-set.ts';
import { settingNotes, settingsOf } from './crawler-settings.ts';
import {
  crawledUnder,
  groupingOf,
  settingsAt,
  type Target,
  targetNotes,
  targetsOf,
} from './crawler-targets.ts';
import { readSettingsOf } from './format-options.ts';
import { FOLLOWING, settingsFor } from './table-format.ts';
import { adoptTables, type TableToAdopt } from './table.ts';

type Targets = NonNullable<Crawler['Targets']>;
type CatalogTarget = NonNullable<Targets['CatalogTargets']>[number];

export interface CrawlerOptions {
  /** Whether to propose a GlueTableSet for each folder that the crawler searches, in place of its tables. */
  asSets?: boolean;
}

/** The kinds of target that have a counterpart. */
const TAKEN = new Set(['S3Targets', 'DeltaTargets', 'IcebergTargets', 'CatalogTargets']);

interface Import extends CrawlerOptions {
  session: AwsSession;
  crawler: Crawler;
  proposal: Proposal;
}

async function classifierSettings({ session, crawler, proposal }: Import): Promise<ReadSettings[]> {
  const toTry: ReadSettings[] = [];
  for (const name of crawler.Classifiers ?? []) {
    const note = (message: string): unknown =>
      proposal.notes.push({ subject: `classifier ${name}`, message });
    const classifier = await session.catalog.getClassifier(name);
    if (!classifier) {
      note('It does not exist, and was left out.');
      continue;
    }
    const { CustomDatatypeConfigured, DisableValueTrimming, Serde = 'None' } = classifier.CsvClassifier ?? {};
    if (CustomDatatypeConfigured) note('CustomDatatypes has no counterpart: pin types in columns.');
    if (DisableValueTrimming === false) {
      note('Value trimming has no counterpart: cells are typed as engines read them.');
    }
    if (Serde !== 'None') {
      note('Serde has no counterpart: a table keeps its own, and a new one follows its quoting.');
    }
    const settings = readSettingsOf(classifier);
    try {
      (await loadFormat(settings.format)).checkOptions?.(settings.options);
      toTry.push(settings);
    } catch (error) {
      if (!isProblem(error, 'InvalidSpec')) throw error;
      note(`It was left out. ${error.message}`);
    }
  }
  return toTry;
}

async function discoverTarget(job: Import, target: Target, toTry: ReadSettings[]): Promise<NewTable[]> {
  const { session, crawler, proposal } = job;
  const { url: subject, format, Exclusions } = target;
  const found = await findTables(session.store, parseLocation(subject), {
    ...groupingOf(crawler, target),
    excluded: Exclusions?.length ? compileExclusions(Exclusions) : undefined,
    toTry: () => toTry,
  });
  // A target of a table format looks for nothing else.
  const tables = found.tables.filter(({ tableFormat }) => !format || tableFormat === format);
  for (const note of format && tables.length > 0 ? [] : found.skipped) proposal.skipped.push(note);
  if (tables.length === 0) {
    proposal.skipped.push({ subject, message: `No table${format ? ` of ${format}` : ''} was found there.` });
  } else {
    proposal.notes.push({ subject, message: 'The crawler has no table there, so it was searched.' });
  }
  return tables.map((table) => ({
    ...table,
    settings: {
      ...settingsFor(table.tableFormat, settingsAt(crawler, target, locationUrl(table.location))),
      ...(format === 'iceberg' && FOLLOWING),
    },
  }));
}

async function importTargets(job: Import, targets: readonly Target[]): Promise<void> {
  const { session, crawler, proposal } = job;
  if (!crawler.DatabaseName) {
    throw new Problem('InvalidSpec', `The crawler ${crawler.Name} names no database. Set one on it.`);
  }
  const destination = await openDestination(session.catalog, crawler.DatabaseName.toLowerCase(), proposal);
  const toTry = await classifierSettings(job);
  // Targets may overlap.
  const toAdopt = new Map<string | undefined, TableToAdopt>();
  const newTables = new Map<string, NewTable>();
  const withSet = new Set<string>();
  for (const target of targets) {
    const { url } = target;
    proposal.notes.push(...targetNotes(url, target));
    // Two sets over one folder would compete for its tables.
    const isSet = job.asSets === true && becomesSet(target) && !withSet.has(url);
    if (isSet) withSet.add(url);
    try {
      const made = isSet
        ? await proposeSet(proposal, crawler, target, destination)
        : crawledUnder(crawler, target, destination);
      for (const existing of made) toAdopt.set(existing.table.Name, existing);
      for (const table of isSet || made.length > 0 ? [] : await discoverTarget(job, target, toTry)) {
        newTables.set(locationUrl(table.location) + (table.pathTemplate ?? ''), table);
      }
    } catch (error) {
      if (!(error instanceof GlobError)) throw error;
      proposal.skipped.push({ subject: url, message: `An exclusion cannot be read: ${error.message}.` });
    }
  }
  await adoptTables(session, proposal, [...toAdopt.values()]);
  // An S3 target's search also finds the Delta and Iceberg tables that another target has made.
  const adopted = new Set([...toAdopt.values()].map(({ table }) => tableFormatOf(table) && folderOf(table)));
  const unmade = [...newTables.values()].filter(({ location }) => !adopted.has(locationUrl(location)));
  await proposeTables(proposal, destination, unmade, crawler.TablePrefix);
}

async function catalogTargetTables(job: Import, target: CatalogTarget): Promise<TableToAdopt[]> {
  const database = (target.DatabaseName ?? '').toLowerCase();
  job.proposal.notes.push(...targetNotes(`database ${database}`, target));
  const toAdopt: TableToAdopt[] = [];
  for (const name of target.Tables ?? []) {
    const table = await job.session.catalog.getTable({ database, name: name.toLowerCase() });
    if (table) toAdopt.push({ database, table, settings: settingsOf(job.crawler) });
    else job.proposal.skipped.push({ subject: `${database}.${name}`, message: 'It does not exist.' });
  }
  return toAdopt;
}

/** Adopts the tables that a crawler keeps. A target where it has made none is searched as `discover` would. */
export async function proposeCrawler(
  session: AwsSession,
  proposal: Proposal,
  crawler: Crawler,
  options: CrawlerOptions,
): Promise<void> {
  const job = { session, crawler, proposal, ...options };
  const targets = targetsOf(crawler);
  if (targets.length > 0) await importTargets(job, targets);
  for (const target of crawler.Targets?.CatalogTargets ?? []) {
    await adoptTables(session, proposal, await catalogTargetTables(job, target));
  }
  for (const [subject, others] of Object.entries(crawler.Targets ?? {})) {
    const message =
      'They have no counterpart: only plain files, Delta and Iceberg in S3 are managed. Keep a crawler for them.';
    if (!TAKEN.has(subject) && (others as unknown[] | undefined)?.length) {
      proposal.skipped.push({ subject, message });
    }
  }
  proposal.notes.push(...settingNotes(crawler));
}

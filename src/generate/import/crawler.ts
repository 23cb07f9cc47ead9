import { isProblem, Problem } from '../../api/problem.ts';
import type { TableSpec } from '../../api/table.ts';
import type { AwsSession, Crawler } from '../../aws/ports.ts';
import { loadFormat } from '../../formats/registry.ts';
import { compileExclusions, GlobError } from '../../partitions/exclusions.ts';
import { folderUrl, locationUrl, parseLocation, segmentsOf } from '../../partitions/location.ts';
import type { ReadSettings } from '../discover/identify-file.ts';
import { type Destination, type NewTable, openDestination, proposeTables } from '../discover/index.ts';
import type { Proposal } from '../discover/proposal.ts';
import { findTables, levelOf } from '../discover/walk.ts';
import { configurationOf, settingNotes, settingsOf } from './crawler-settings.ts';
import { rebaseExclusions } from './exclusions.ts';
import { readSettingsOf } from './format-options.ts';
import { adoptTables, locationOf, type TableToAdopt } from './table.ts';

type Targets = NonNullable<Crawler['Targets']>;
type S3Target = NonNullable<Targets['S3Targets']>[number];
type CatalogTarget = NonNullable<Targets['CatalogTargets']>[number];

interface Import {
  session: AwsSession;
  crawler: Crawler;
  proposal: Proposal;
}

/** The console takes a path without its scheme. */
const urlOf = ({ Path = '' }: S3Target): string => folderUrl(Path.includes('://') ? Path : `s3://${Path}`);

function noteTarget({ proposal }: Import, subject: string, target: S3Target | CatalogTarget): void {
  const messages = [
    target.EventQueueArn && `Put the URL of ${target.EventQueueArn} in eventQueueUrl of the GlueCatalog.`,
    target.DlqEventQueueArn && "DlqEventQueueArn has no counterpart: use the queue's own redrive policy.",
    target.ConnectionName && "ConnectionName has no counterpart: S3 is reached from the operator's network.",
  ];
  for (const message of messages) if (message) proposal.notes.push({ subject, message });
}

function settingsAt(crawler: Crawler, target: S3Target, location: string): Partial<TableSpec> {
  const folders = segmentsOf(location.slice(urlOf(target).length));
  const exclusions = rebaseExclusions(target.Exclusions ?? [], folders);
  return { exclusions, sampleSize: target.SampleSize, ...settingsOf(crawler) };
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

async function discoverTarget(job: Import, target: S3Target, toTry: ReadSettings[]): Promise<NewTable[]> {
  const { session, crawler, proposal } = job;
  const root = parseLocation(urlOf(target));
  const { Grouping, CrawlerOutput } = configurationOf(crawler) ?? {};
  const combines = Grouping?.TableGroupingPolicy === 'CombineCompatibleSchemas';
  const { tables, skipped } = await findTables(session.store, root, {
    tableLevel: Grouping?.TableLevelConfiguration ?? (combines ? levelOf(root.prefix) : undefined),
    maxTables: CrawlerOutput?.Tables?.TableThreshold,
    excluded: target.Exclusions?.length ? compileExclusions(target.Exclusions) : undefined,
    toTry,
  });
  for (const note of skipped) proposal.skipped.push(note);
  if (tables.length === 0) {
    proposal.skipped.push({ subject: urlOf(target), message: 'No table was found there.' });
  } else {
    proposal.notes.push({
      subject: urlOf(target),
      message: 'The crawler has no table there, so it was searched.',
    });
  }
  return tables.map((table) => ({
    ...table,
    settings: settingsAt(crawler, target, locationUrl(table.location)),
  }));
}

function crawledUnder(crawler: Crawler, target: S3Target, { database, tables }: Destination): TableToAdopt[] {
  return [...tables.values()]
    .filter(
      (table) =>
        table.Parameters?.UPDATED_BY_CRAWLER === crawler.Name && locationOf(table).startsWith(urlOf(target)),
    )
    .map((table) => ({ database, table, settings: settingsAt(crawler, target, locationOf(table)) }));
}

async function importS3Targets(job: Import, targets: readonly S3Target[]): Promise<void> {
  const { session, crawler, proposal } = job;
  if (!crawler.DatabaseName) {
    throw new Problem('InvalidSpec', `The crawler ${crawler.Name} names no database. Set one on it.`);
  }
  const destination = await openDestination(session.catalog, crawler.DatabaseName.toLowerCase(), proposal);
  const toTry = await classifierSettings(job);
  // Targets may overlap.
  const toAdopt = new Map<string | undefined, TableToAdopt>();
  const newTables = new Map<string, NewTable>();
  for (const target of targets) {
    noteTarget(job, urlOf(target), target);
    try {
      const made = crawledUnder(crawler, target, destination);
      for (const existing of made) toAdopt.set(existing.table.Name, existing);
      for (const table of made.length > 0 ? [] : await discoverTarget(job, target, toTry)) {
        newTables.set(locationUrl(table.location) + (table.pathTemplate ?? ''), table);
      }
    } catch (error) {
      if (!(error instanceof GlobError)) throw error;
      proposal.skipped.push({
        subject: urlOf(target),
        message: `An exclusion cannot be read: ${error.message}.`,
      });
    }
  }
  await adoptTables(session, proposal, [...toAdopt.values()]);
  await proposeTables(proposal, destination, [...newTables.values()], crawler.TablePrefix);
}

async function catalogTargetTables(job: Import, target: CatalogTarget): Promise<TableToAdopt[]> {
  const database = (target.DatabaseName ?? '').toLowerCase();
  noteTarget(job, `database ${database}`, target);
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
): Promise<void> {
  const job = { session, crawler, proposal };
  const { S3Targets = [], CatalogTargets = [], ...others } = crawler.Targets ?? {};
  if (S3Targets.length > 0) await importS3Targets(job, S3Targets);
  for (const target of CatalogTargets) {
    await adoptTables(session, proposal, await catalogTargetTables(job, target));
  }
  for (const [subject, targets] of Object.entries(others)) {
    const message = 'They have no counterpart: only plain files in S3 are managed. Keep a crawler for them.';
    if (targets?.length) proposal.skipped.push({ subject, message });
  }
  proposal.notes.push(...settingNotes(crawler));
}

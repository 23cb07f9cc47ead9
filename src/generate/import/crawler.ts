import { isProblem, Problem } from '../../api/problem.ts';
import type { TableSpec } from '../../api/table.ts';
import type { AwsSession, Crawler } from '../../aws/ports.ts';
import { loadFormat } from '../../formats/registry.ts';
import { compileExclusions, GlobError } from '../../partitions/exclusions.ts';
import { folderUrl, locationUrl, parseLocation, segmentsOf } from '../../partitions/location.ts';
import type { Recipe } from '../discover/content.ts';
import { type Destination, type Newcomer, openDestination, proposeTables } from '../discover/index.ts';
import type { Proposal } from '../discover/proposal.ts';
import { findTables, levelOf } from '../discover/walk.ts';
import { configurationOf, settingNotes, settingsOf } from './crawler-settings.ts';
import { rebaseExclusions } from './exclusions.ts';
import { recipeOf } from './format-options.ts';
import { type Adoptee, adoptTables, locationOf } from './table.ts';

type Targets = NonNullable<Crawler['Targets']>;
type S3Target = NonNullable<Targets['S3Targets']>[number];
type CatalogTarget = NonNullable<Targets['CatalogTargets']>[number];

interface Job {
  session: AwsSession;
  crawler: Crawler;
  proposal: Proposal;
}

/** The console takes a path without its scheme. */
const urlOf = ({ Path = '' }: S3Target): string => folderUrl(Path.includes('://') ? Path : `s3://${Path}`);

function noteTarget({ proposal }: Job, subject: string, target: S3Target | CatalogTarget): void {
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

async function recipesOf({ session, crawler, proposal }: Job): Promise<Recipe[]> {
  const recipes: Recipe[] = [];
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
    const recipe = recipeOf(classifier);
    try {
      (await loadFormat(recipe.format)).checkOptions?.(recipe.options);
      recipes.push(recipe);
    } catch (error) {
      if (!isProblem(error, 'InvalidSpec')) throw error;
      note(`It was left out. ${error.message}`);
    }
  }
  return recipes;
}

async function discoverTarget(job: Job, target: S3Target, recipes: Recipe[]): Promise<Newcomer[]> {
  const { session, crawler, proposal } = job;
  const root = parseLocation(urlOf(target));
  const { Grouping, CrawlerOutput } = configurationOf(crawler) ?? {};
  const combines = Grouping?.TableGroupingPolicy === 'CombineCompatibleSchemas';
  const { tables, skipped } = await findTables(session.store, root, {
    tableLevel: Grouping?.TableLevelConfiguration ?? (combines ? levelOf(root.prefix) : undefined),
    maxTables: CrawlerOutput?.Tables?.TableThreshold,
    excluded: target.Exclusions?.length ? compileExclusions(target.Exclusions) : undefined,
    recipes,
  });
  for (const remark of skipped) proposal.skipped.push(remark);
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

function madeUnder(crawler: Crawler, target: S3Target, { database, tables }: Destination): Adoptee[] {
  return [...tables.values()]
    .filter(
      (table) =>
        table.Parameters?.UPDATED_BY_CRAWLER === crawler.Name && locationOf(table).startsWith(urlOf(target)),
    )
    .map((table) => ({ database, table, settings: settingsAt(crawler, target, locationOf(table)) }));
}

async function importS3Targets(job: Job, targets: readonly S3Target[]): Promise<void> {
  const { session, crawler, proposal } = job;
  if (!crawler.DatabaseName) {
    throw new Problem('InvalidSpec', `The crawler ${crawler.Name} names no database. Set one on it.`);
  }
  const destination = await openDestination(session.catalog, crawler.DatabaseName.toLowerCase(), proposal);
  const recipes = await recipesOf(job);
  // Targets may overlap.
  const adoptees = new Map<string | undefined, Adoptee>();
  const newcomers = new Map<string, Newcomer>();
  for (const target of targets) {
    noteTarget(job, urlOf(target), target);
    try {
      const made = madeUnder(crawler, target, destination);
      for (const adoptee of made) adoptees.set(adoptee.table.Name, adoptee);
      for (const table of made.length > 0 ? [] : await discoverTarget(job, target, recipes)) {
        newcomers.set(locationUrl(table.location) + (table.pathTemplate ?? ''), table);
      }
    } catch (error) {
      if (!(error instanceof GlobError)) throw error;
      proposal.skipped.push({
        subject: urlOf(target),
        message: `An exclusion cannot be read: ${error.message}.`,
      });
    }
  }
  await adoptTables(session, proposal, [...adoptees.values()]);
  await proposeTables(proposal, destination, [...newcomers.values()], crawler.TablePrefix);
}

async function catalogAdoptees(job: Job, target: CatalogTarget): Promise<Adoptee[]> {
  const database = (target.DatabaseName ?? '').toLowerCase();
  noteTarget(job, `database ${database}`, target);
  const adoptees: Adoptee[] = [];
  for (const name of target.Tables ?? []) {
    const table = await job.session.catalog.getTable({ database, name: name.toLowerCase() });
    if (table) adoptees.push({ database, table, settings: settingsOf(job.crawler) });
    else job.proposal.skipped.push({ subject: `${database}.${name}`, message: 'It does not exist.' });
  }
  return adoptees;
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
    await adoptTables(session, proposal, await catalogAdoptees(job, target));
  }
  for (const [subject, targets] of Object.entries(others)) {
    const message = 'They have no counterpart: only plain files in S3 are managed. Keep a crawler for them.';
    if (targets?.length) proposal.skipped.push({ subject, message });
  }
  proposal.notes.push(...settingNotes(crawler));
}

// Compares what a query reads under the table's projection, whoever wrote that, with what the partitions hold.
import { eachInTurns } from '../../../../api/turns.ts';
import type { Finding } from '../../../../findings/finding.ts';
import { parentOf } from '../../../../partitions/location.ts';
import { isSameValue, valuesOf } from '../../../../partitions/values.ts';
import { mostlyEmpty } from '../../../../projection/emptiness.ts';
import type { Placed } from '../../../../projection/folder-tally.ts';
import { statedKeys } from '../../../../projection/infer.ts';
import { ProjectionError } from '../../../../projection/key-types.ts';
import { isProjected } from '../../../../projection/parameters.ts';
import { Projection } from '../../../../projection/projection.ts';
import { isText } from '../../../../schema/conversions.ts';
import type { Field } from '../../../../schema/types.ts';
import type { Descriptor } from '../../../state/descriptor.ts';
import type { RegisteredPartition } from '../../../state/registered-partitions.ts';
import type { TableResult } from '../../kind.ts';
import type { FilePass, FolderWork, Observation, PlannedTable } from '../file-pass.ts';
import { templateOf } from '../partition-descriptor.ts';
import { needsListing, nestedFaults, projectionDigest } from './event-passes.ts';
import type { NotedFolders } from './folders.ts';
import { ownDescriptorNeed } from './partition-types.ts';
import type { ProjectionPlan } from './plan.ts';
import {
  changedValue,
  exposedFolder,
  hiddenFolder,
  invalidProjection,
  type Keeper,
  KEPT_BY_OTHERS,
  lostDescriptor,
  mostlyEmptyProjection,
  projectionOff,
  respelledKey,
} from './warnings.ts';

/** All that the comparison needs. */
export interface ProjectedTable {
  observation: Observation;
  work: FolderWork;
  table: PlannedTable;
  plan: ProjectionPlan;
  noted: NotedFolders;
}

function* valueWarnings(
  { id, location }: Placed,
  texts: readonly string[],
  keys: readonly Field[],
  projection: Projection,
): Generator<Finding> {
  for (const [index, value] of valuesOf(id).entries()) {
    const [text, { name, type }] = [texts[index]!, keys[index]!];
    if (text === value) continue;
    const { format } = projection.settings.get(name)!;
    if (!isSameValue(text, value)) yield changedValue(location, name, text, value);
    else if (isText(type) || format) yield respelledKey(name, format, isText(type));
  }
}

/** Reports the partitions that projection hides or misreads. Returns how many it reads, and those that it may read in part. */
async function reportPartitions(
  { report, settings }: FilePass,
  { observation, work, table, plan, noted }: ProjectedTable,
  projection: Projection,
  keeper: Keeper,
): Promise<{ read: number; inPart: Set<string> }> {
  const gone = new Set(work.absent.map(({ id }) => id));
  const template = templateOf(settings, table);
  const needs = new Map<Descriptor, ReturnType<typeof ownDescriptorNeed>>();
  const result = { read: 0, inPart: new Set<string>() };
  const all: (Placed & Partial<RegisteredPartition>)[] = [
    ...observation.partitions.values(),
    ...plan.outside,
  ];
  await eachInTurns(all, (partition) => {
    const { id, location, descriptor, deprecated } = partition;
    if (gone.has(id) || deprecated) return;
    const reach = projection.reach(location);
    if (reach.kind === 'read') {
      result.read++;
      report.warn(valueWarnings(partition, reach.texts, settings.keys, projection));
      if (descriptor && !needs.has(descriptor)) {
        needs.set(descriptor, ownDescriptorNeed(descriptor, template));
      }
      const need = descriptor && needs.get(descriptor);
      if (need) report.warn([lostDescriptor(location, need.column)]);
    } else if (reach.kind === 'above') report.warn([exposedFolder(location, 'above')]);
    else if (reach.kind === 'below' && noted.withFiles) result.inPart.add(location);
    else report.warn([hiddenFolder(location, reach, projection, keeper)]);
  });
  return result;
}

/** Judges the subfolders of partitions below which the template goes on. Returns whether each of those was listed. */
async function reportSubfolders(
  { report }: FilePass,
  partitions: ReadonlySet<string>,
  { withFiles = new Set() }: NotedFolders,
  projection: Projection,
  keeper: Keeper,
): Promise<boolean> {
  const listed = new Set<string>();
  await eachInTurns(withFiles, (url) => {
    let partition = url;
    while (partition !== '' && !partitions.has(partition)) partition = parentOf(partition.slice(0, -1));
    if (partition === '') return;
    listed.add(partition);
    const reach = projection.reach(url);
    if (reach.kind === 'read' || reach.kind === 'above') return;
    report.warn([hiddenFolder(url, reach, projection, keeper)]);
  });
  return listed.size === partitions.size;
}

/** Reports the folders that have no partition, and that projection reads all the same. */
async function reportExposures(
  { report }: FilePass,
  { observation, work, noted }: ProjectedTable,
  projection: Projection,
): Promise<void> {
  const { scan, partitions } = observation;
  const waiting = new Set(work.waiting);
  let locations: Set<string> | undefined;
  // A folder may be registered under other values than its name gives.
  const isRegistered = (url: string): boolean =>
    (locations ??= new Set([...partitions.values()].map(({ location }) => location))).has(url);
  await eachInTurns([...scan.folders, ...(scan.incomplete ?? [])], (folder) => {
    if (folder.files === 0 || partitions.get(folder.id)?.location === folder.location) return;
    if (projection.reach(folder.location).kind !== 'read' || isRegistered(folder.location)) return;
    report.warn([exposedFolder(folder.location, waiting.has(folder) ? 'waiting' : 'unregistered')]);
  });
  await eachInTurns(noted.excluded, (url) => {
    const { kind } = projection.reach(url);
    if ((kind === 'read' || kind === 'below') && !isRegistered(url)) {
      report.warn([exposedFolder(url, 'excluded')]);
    }
  });
}

interface ProjectionCheck {
  /** Of the projection with which the folders were compared. */
  digest?: string;
  /** The verdict in place of `True`, if it could not be checked. */
  unchecked?: TableResult['queryable'];
}

const uncheckedBecause = (cause: string): TableResult['queryable'] => ({
  status: 'Unknown',
  reason: 'NotRead',
  message: `It is not known which folders the table's projection hides, because ${cause}.`,
});

export async function reportProjection(pass: FilePass, projected: ProjectedTable): Promise<ProjectionCheck> {
  const { report, settings, scope } = pass;
  const { spec } = settings;
  const { inference } = projected.plan;
  if (inference && 'unfit' in inference) report.warn([projectionOff(inference)]);
  // With enableUpdateCatalog: false, queries go on meeting what Glue has.
  const { Parameters = {}, StorageDescriptor } =
    (spec.enableUpdateCatalog ? projected.table.input : pass.table) ?? {};
  const { observation, noted } = projected;
  const { elsewhere } = observation;
  const digest = projectionDigest({ Parameters });
  if (elsewhere && elsewhere.checkedProjection !== digest) {
    report.unsettled ||= needsListing(pass, elsewhere, noted);
  }
  if (!isProjected(Parameters)) return { digest };
  report.warn(nestedFaults(observation, noted));
  const isOurs = inference !== undefined && 'parameters' in inference && spec.enableUpdateCatalog;
  if (!spec.partitionProjection) report.warn([KEPT_BY_OTHERS]);

  const now = Date.now();
  let projection: Projection;
  try {
    projection = new Projection(Parameters, StorageDescriptor?.Location ?? '', scope.layout.keys, now);
  } catch (error) {
    if (!(error instanceof ProjectionError)) throw error;
    report.warn([invalidProjection(error.message)]);
    return { digest };
  }
  const injected = settings.keys.find(
    ({ name, type }) => projection.settings.get(name)?.type === 'injected' && !isText(type),
  );
  if (injected) {
    report.warn([
      invalidProjection(`projection.${injected.name}.type is injected, which only a string key can be`),
    ]);
  }
  const unchecked = projection.unchecked ? uncheckedBecause(projection.unchecked) : undefined;
  const keeper = { stated: isOurs ? statedKeys(spec) : undefined };
  const { read, inPart } = await reportPartitions(pass, projected, projection, keeper);
  await reportExposures(pass, projected, projection);
  if (!(await reportSubfolders(pass, inPart, noted, projection, keeper))) {
    const cause = 'it goes deeper than partitions that were not listed. Describe its folders in pathTemplate';
    return { digest, unchecked: unchecked ?? uncheckedBecause(cause) };
  }
  const emptiness = !elsewhere && inPart.size === 0 && mostlyEmpty(projection, read, now);
  if (emptiness) report.warn([mostlyEmptyProjection(emptiness)]);
  return { digest, unchecked };
}

import { Problem } from '../../../api/problem.ts';
import { budgetBytes } from '../../../api/read-budget.ts';
import { viewNameIssues } from '../../../api/typed-view.ts';
import { discoverLayout } from '../../../listing/key-discovery.ts';
import { exclusionsOf, filterOf, type Scope } from '../../../listing/scope.ts';
import { keyLayout } from '../../../partitions/layout.ts';
import { folderUrl, parseLocation } from '../../../partitions/location.ts';
import { storedFields } from '../../state/descriptor.ts';
import type { TablePass } from '../kind.ts';
import { checkIndexKeys, statedLayout } from '../spec.ts';
import { existingTableOf, formerLocations } from './existing-table.ts';
import type { FilePass } from './file-pass.ts';
import { wasRetypedByHand } from './folder-history.ts';
import { planIndexes } from './indexes.ts';
import { planKeys, requireUnindexed } from './keys.ts';
import { partitioningOf } from './partitioning.ts';
import { rejectionsOf } from './rejections.ts';
import { inferenceFingerprint, pinsOf, type TableSettings } from './settings.ts';
import { TableSize } from './table-size.ts';

/** Works out the table's keys and indexes, and which folders belong to it. Throws if the spec cannot apply. */
export async function preparePass(pass: TablePass): Promise<FilePass> {
  const { resource, context, session, name, table, claim } = pass;
  const { spec } = resource;
  const [issue] = viewNameIssues(resource);
  if (issue) throw new Problem('InvalidSpec', `${issue.path.join('.')}: ${issue.message}`);
  const location = folderUrl(spec.location);
  const existing = table && existingTableOf(table, spec, claim);
  const excluded = await exclusionsOf(spec);

  const known =
    statedLayout(spec) ?? (table && keyLayout(storedFields(table.PartitionKeys).map((key) => key.name)));
  const { layout, firstPage } = known
    ? { layout: known }
    : await discoverLayout(session.store, location, excluded);
  const keyPlan = planKeys(spec, layout.keys, table);
  const { keys, renamed, retyped } = keyPlan;
  const partitioning = partitioningOf(keys);

  for (const index of spec.partitionIndexes ?? []) checkIndexKeys(index.keys, layout.keys);
  const indexesMatter = [spec.partitionIndexes, existing?.state?.indexes, renamed, retyped].some(
    (list) => list?.length,
  );
  const indexes = table && indexesMatter ? await session.catalog.getIndexes(name) : [];
  if (table) requireUnindexed(table, keyPlan, indexes);
  const indexPlan = planIndexes(spec, keys, indexes, existing?.state?.indexes);

  const settings: TableSettings = {
    spec,
    name,
    location,
    keys,
    pins: pinsOf(spec, keys),
    claim,
    inference: inferenceFingerprint(spec, keys),
    indexes: indexPlan.ours,
    formerLocations: formerLocations(location, existing),
  };
  const isOneForOne = keys.length > 0 && !layout.followsLatest;
  const size = new TableSize(pass.holdMemory, isOneForOne ? context.catalog?.limits : undefined);
  const scope: Scope = {
    meter: size,
    root: parseLocation(location),
    layout,
    filter: await filterOf(spec, keys),
    excluded,
    readyMarker: spec.readyMarker,
    sampleSize: spec.inferSchema ? Math.max(spec.sampleSize || Infinity, partitioning.minSampleSize) : 0,
  };
  const rereadAll = existing !== undefined && (!existing.storageIsValid || wasRetypedByHand(existing, spec));
  const budget = spec.inferSchema ? budgetBytes(context.readBudget ?? spec.readBudget) : 0;
  const catchUp =
    existing?.state !== undefined &&
    budget > (context.readBudget ? 0 : budgetBytes(existing.state.readBudget));
  const rejections = rejectionsOf(existing?.state);
  return {
    ...pass,
    existing,
    settings,
    partitioning,
    keyPlan,
    indexPlan,
    scope,
    size,
    firstPage,
    rereadAll,
    budget,
    catchUp,
    rejections,
  };
}

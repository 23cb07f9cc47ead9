import { parseLocation } from '../../partitions/location.ts';
import { statedFormat } from '../table/spec.ts';
import { descriptorPool } from '../state/descriptor.ts';
import { partitionGuard } from '../table/files/checks.ts';
import { optionsOf } from '../table/files/settings.ts';
import { isChanged } from '../table/files/classify.ts';
import type { TablePass } from '../table/files/prepare.ts';
import { isReady } from '../report/status.ts';
import type { RegistryRequest } from '../table/files/registered-partitions.ts';
import { Sampler } from '../../reading/folder-reader.ts';
import { scanFolder } from '../../listing/scan.ts';
import { type Survey, takeSurvey } from '../table/files/folder-sources.ts';
import type { SurveyRequest } from './survey-request.ts';

function samplerFor({ intent, past, scope, session: { store }, signal, ledger }: TablePass): Sampler {
  return new Sampler(
    {
      store,
      options: optionsOf(intent.spec),
      sampleSize: scope.sampleSize,
      signal,
      relist: (folder) => scanFolder(store, scope, parseLocation(folder.location), folder),
      onOpen: () => ledger.filesOpened++,
    },
    statedFormat(intent.spec) ?? (past?.respecified ? undefined : past?.format),
  );
}

/** Opens the files of a new or changed folder while the listing still runs. */
function headStarts({ intent }: TablePass, sampler: Sampler): SurveyRequest['onFolder'] {
  const { spec, keys, inference, aliased } = intent;
  return (folder, registry) => {
    if (keys.length === 0 || aliased || !folder.newest || !sampler.wantsHeadStart) return;
    const registered = registry.get(folder.id);
    const isItsOwn = (registered?.location ?? folder.location) === folder.location;
    const isReadyToRead = folder.ready || spec.readyMarker === undefined;
    if (isItsOwn && isReadyToRead && isChanged(folder, registered, inference)) sampler.headStart(folder);
  };
}

/** Reads Glue and lists S3. The sampler may have begun on the folders that will need it. */
export async function observe(
  pass: TablePass,
): Promise<{ sampler: Sampler; request: SurveyRequest; survey: Survey }> {
  const { resource, context, intent, past, table, keyPlan, scope, session, ledger, firstPage } = pass;
  const sampler = samplerFor(pass);
  const guard = partitionGuard(pass);
  const rereadAll = past !== undefined && !past.holds;
  const isUnsettled = guard !== undefined || keyPlan.renamed.length > 0;
  const partitions: RegistryRequest = {
    catalog: session.catalog,
    table: table && intent.keys.length > 0 ? pass.name : undefined,
    filter: scope.filter,
    // Glue knows changing keys by their old names and types, and Overwrite must see which partition is the last of all.
    unfiltered: isUnsettled || intent.spec.schemaEvolution === 'Overwrite',
    expected: resource.status?.partitions?.total,
    share: descriptorPool(),
    guard,
  };
  const request: SurveyRequest = {
    intent,
    scope,
    store: session.store,
    partitions,
    firstPage,
    rereadAll,
    mustBeComplete: !partitions.table || rereadAll || isUnsettled,
    // A pass that failed may have left work undone in any folder.
    touchedObjects: isReady(resource) && ledger.writes ? context.touched : undefined,
    onFolder: headStarts(pass, sampler),
  };
  return { sampler, request, survey: await takeSurvey(request) };
}

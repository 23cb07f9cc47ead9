// What stops a pass after it has looked and before it writes.
import { checkAccess } from '../../../access/grants.ts';
import { Problem } from '../../../api/problem.ts';
import type { Partition } from '../../../aws/ports.ts';
import { dataFiles } from '../../../listing/folder.ts';
import { noData, refuseSingleObject } from '../../../listing/key-discovery.ts';
import { partitionName } from '../../../partitions/hive-path.ts';
import { folderUrl } from '../../../partitions/location.ts';
import { whyInvalid } from '../../../partitions/values.ts';
import type { FilePass, Observation } from './file-pass.ts';
import { foldersAllowRename, keysDiffer, requireFittingFolders } from './keys.ts';

/** The check that every partition in Glue must pass, inside the predicate or not, if this pass needs one. */
export function partitionCheck({
  resource,
  context,
  name,
  settings,
  keyPlan,
  scope,
}: FilePass): ((partition: Partition) => void) | undefined {
  const isRestricted = settings.claim.takingOver && context.catalog !== undefined;
  if (!isRestricted && keyPlan.retyped.length === 0) return undefined;
  return ({ Values = [], StorageDescriptor }) => {
    const location = folderUrl(StorageDescriptor?.Location ?? settings.location);
    if (isRestricted) {
      checkAccess(context.catalog, resource.metadata.namespace, {
        database: name.database,
        locations: [location],
        parameters: [],
      });
    }
    if (keyPlan.retyped.length > 0 && whyInvalid(settings.keys, Values)) {
      const cause = `The partition ${partitionName(scope.layout.keys, Values)} does not fit the keys' new types, and would fail queries.`;
      throw new Problem('PartitionKeysMismatch', `${cause} Delete it from Glue first, or keep the types.`);
    }
  };
}

/** Throws if the listing shows that the spec is about other data than lies there. */
export async function checkListing(pass: FilePass, { scan, partitions, late }: Observation): Promise<void> {
  const { settings, scope, table, existing, keyPlan, session, report } = pass;
  const { spec, location } = settings;
  requireFittingFolders(scan, scope.layout, location, spec, partitions.size > 0);
  const isRenamed = table && keyPlan.renamed.length > 0;
  if (isRenamed && !foldersAllowRename(scan, scope.layout, location, keyPlan.renamed)) {
    throw keysDiffer(table, scope.layout.keys);
  }
  if (scan.metKnown || late || scan.folders.some((folder) => dataFiles(folder) > 0 || folder.declared)) {
    return;
  }

  const refused = scan.folders.find(({ sideFiles }) => sideFiles?.kind.refusal)?.sideFiles;
  if (refused) {
    throw new Problem('UnsupportedTable', `s3://${scope.root.bucket}/${refused.key} ${refused.kind.refusal}`);
  }
  if (scan.folders.length + scan.strays.size === 0) await refuseSingleObject(session.store, scope.root);
  const narrowed = spec.pushDownPredicate ?? spec.pathTemplate ?? spec.exclusions;
  const problem = noData(
    location,
    narrowed ? 'Check the location, and what the spec leaves out of it.' : undefined,
  );
  // A declared table can be made before its data, but no table moves to what may be a typo.
  if (existing ? existing.location !== location : spec.inferSchema) throw problem;
  if (spec.inferSchema && !spec.pushDownPredicate) {
    report.warn([{ code: 'NoData', message: problem.message, object: location }]);
  }
}

// The table of a GlueTableSet that inspected files are meant for.
import { isTableFormat } from '../../api/table-formats.ts';
import type { GlueTableSet } from '../../api/table-set.ts';
import type { GlueTable } from '../../api/table.ts';
import { KnownTables } from '../../generate/discover/known-tables.ts';
import { settingFor } from '../../generate/overrides.ts';
import { statedUpload } from '../../inspect/destination.ts';
import { accountOf, catalogOf, type Services } from '../../inspect/dry-pass.ts';
import type { FitSettings } from '../../inspect/fit.ts';
import { InspectError, type Source } from '../../inspect/source.ts';
import { uploadStore } from '../../inspect/upload-store.ts';
import { folderUrl, parentOf } from '../../partitions/location.ts';
import { NO_RIVALS } from '../../sync/pass.ts';
import { planTableSet, type SetPlan } from '../../table-set/index.ts';
import { tableOf } from '../../table-set/member-table.ts';
import type { Manifest } from '../manifests/manifest.ts';
import { isManaged } from '../passes/rivals.ts';
import { surroundingsIn } from '../passes/table-sets.ts';

const MAX_NAMED = 10;

export interface MemberChoice {
  table: GlueTable;
  /** `--to`, made absolute if it was relative to the set. */
  to?: string;
}

/**
 * `name` is a table's name or its folder in the set. Without `live`, the set is shown only the files, so the table is
 * the one that they would start.
 */
export async function memberFor(
  set: GlueTableSet,
  source: Source,
  name: string | undefined,
  manifests: readonly Manifest[],
  { to, live, ...settings }: FitSettings,
): Promise<MemberChoice> {
  const root = folderUrl(set.spec.location);
  const resources = manifests.map(({ resource }) => resource).filter(isManaged);
  const database = set.spec.database.toLowerCase();
  const plannedDatabases = new Set((await live?.catalog.getDatabase(database)) ? [] : [database]);
  const search = async (services: Services): Promise<SetPlan> => {
    const context = { ...settings, account: accountOf(services), rivals: NO_RIVALS, plannedDatabases };
    const plan = await planTableSet(
      set,
      context,
      surroundingsIn([], { resources, sets: [], removed: new Set() }),
    );
    if (plan.problem) throw plan.problem;
    return plan;
  };
  const folder = name?.replace(`${set.metadata.name}.`, '');
  const home = folder === undefined ? root : folderUrl(root + folder);
  const isNamed = ({ metadata, spec }: GlueTable): boolean =>
    name !== undefined && (metadata.name === name || spec.name === name || spec.location === home);

  const known = live ? (await search(live)).tables : [];
  const named = known.find(isNamed);
  if (named) return { table: named, to };
  const destination = to ?? (source.root.startsWith(root) ? source.root : undefined);
  if (destination === undefined && (name === undefined || live)) {
    if (known.length === 1 && name === undefined) return { table: known[0]! };
    const names = known.slice(0, MAX_NAMED).map(({ spec }) => spec.name);
    const choice = live ? `its name${names.length > 0 ? `, such as ${names.join(', ')}` : ''}` : 'its folder';
    throw new InspectError(
      `Say which table of the set is meant: give --table ${choice}, or --to the folder that the data goes to.`,
    );
  }

  const upload = statedUpload(destination ?? '.', source, { location: home });
  const target = parentOf([...upload.files.keys()][0] ?? upload.folder);
  const absolute =
    destination &&
    (upload.files.size === 1 && !source.files[0]!.path.includes('/')
      ? [...upload.files.keys()][0]
      : upload.folder);
  const ownerAmong = (tables: readonly GlueTable[]): GlueTable | undefined => {
    const [owner] = new KnownTables(tables.map(({ spec }) => spec)).ownersOf(target);
    return tables.find(({ spec }) => spec === owner || spec.location === target);
  };
  const existing = ownerAmong(known);
  if (existing) return { table: existing, to: absolute };
  const plan = await search({
    store: uploadStore(upload.files, live?.store),
    catalog: live?.catalog ?? catalogOf(),
  });
  const found = ownerAmong(plan.tables);
  if (found) return { table: found, to: absolute };

  const skipped = plan.skipped.find(
    ({ location, reason }) => reason !== 'NotATable' && target.startsWith(location),
  );
  // Files that start no table are judged by the set's settings alone, so that the verdict says what is wrong with them.
  const location = name === undefined ? target : home;
  const format = settingFor(set.spec, { location }, 'format');
  const spec = { name: 'inspected', location, format: isTableFormat(format) ? undefined : format };
  const member = { set: set.metadata.name, resource: `${set.metadata.name}.inspected`, spec };
  const table = skipped ?? (await tableOf(set, member, () => false));
  if ('reason' in table) {
    throw new InspectError(`The set makes no table of ${table.location}. ${table.message}`);
  }
  return { table, to: absolute };
}

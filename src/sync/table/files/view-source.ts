// What a pass over plain files knows that its typed view needs.
import { digest } from '../../../api/digest.ts';
import type { FolderResult } from '../../../evolution/merge-folders.ts';
import { columnsByKey } from '../../../formats/text/typed-columns.ts';
import { isEmptied } from '../../../listing/folder.ts';
import { type ColumnFits, parseColumnFits } from '../../../schema/spellings/index.ts';
import { descriptorOf, storedFields } from '../../state/descriptor.ts';
import type { RegisteredPartition } from '../../state/registered-partitions.ts';
import { isHeldBackByMemory } from '../view/columns.ts';
import { leftViewBehind } from '../view/earlier-findings.ts';
import {
  fitsByColumn,
  fitsInFolders,
  joinedByColumn,
  keepFirst,
  type KnownFolder,
} from '../view/evidence.ts';
import type { ViewSource } from '../view/index.ts';
import type { FilePass, FolderWork, Observation, PlannedTable } from './file-pass.ts';

/** The folders that a pass has taken into the table, and one file for each way in which they spell their values. */
export class AcceptedFolders {
  readonly locations: string[] = [];
  readonly files = new Map<ColumnFits, string>();

  add(results: readonly FolderResult[]): void {
    for (const { folder, files } of results.map(({ reading }) => reading)) {
      this.locations.push(folder.location);
      for (const { shape, url } of files) if (shape?.spellings) keepFirst(this.files, shape.spellings, url);
    }
  }
}

function* foldersWithData(
  { settings }: FilePass,
  { state }: PlannedTable,
  partitions: readonly RegisteredPartition[],
): Generator<KnownFolder> {
  if (settings.keys.length === 0) {
    yield { id: '', location: state.delivery ?? state.location, read: state.read };
  }
  // How a folder's values are spelled does not depend on the pins under which it was last judged.
  for (const partition of partitions) if (!partition.deprecated) yield partition;
}

export function viewSource(
  pass: FilePass,
  { partitions, scan, elsewhere }: Observation,
  work: FolderWork,
  table: PlannedTable,
  accepted: AcceptedFolders,
): ViewSource {
  const { input, state, format } = table;
  const columns = storedFields(input.StorageDescriptor?.Columns);
  // Engines go by the entry, which also has the SerDe parameters that the spec states.
  const { serdeParameters } = descriptorOf(input.StorageDescriptor);
  const storage = { ...state.storage, serdeParameters };
  const columnsOf = columnsByKey(format, { columns, storage });
  const basis = digest(state.inference + state.location);
  const emptied = elsewhere ? scan.folders.filter(isEmptied) : work.absent;
  const emptiedIds = new Set(emptied.map(({ id }) => id));
  const changed = [...accepted.locations, ...emptied.map(({ location }) => location)];
  const hasChanged = (object: string): boolean => changed.some((location) => object.startsWith(location));

  return async (before) => {
    const remembered = before?.basis === basis ? before : undefined;
    // After a pass over some folders, the view's own memory stands for the others, unless it is lost or may be outdated.
    const relyOnMemory =
      elsewhere !== undefined &&
      remembered !== undefined &&
      !leftViewBehind(pass.context.previous!) &&
      !remembered.lost?.some(({ object }) => hasChanged(object));
    if (elsewhere && !relyOnMemory) await partitions.readAll();
    let known = [...partitions.values()].filter(({ id }) => !emptiedIds.has(id));
    const folders = (): Generator<KnownFolder> => foldersWithData(pass, table, known);
    let inFolders = fitsInFolders(input, columnsOf, folders());
    // The view also shows the partitions outside a predicate. Its memory stands for those, unless that costs a type.
    const needsOutside =
      !relyOnMemory &&
      pass.scope.filter !== undefined &&
      (!remembered ||
        isHeldBackByMemory(joinedByColumn(inFolders), new Map(parseColumnFits(remembered.fits))));
    if (needsOutside) {
      known = known.concat(await partitions.readOutside());
      inFolders = fitsInFolders(input, columnsOf, folders());
    }
    const complete = needsOutside || (!relyOnMemory && !pass.scope.filter);
    const hasData = (object: string): boolean => {
      for (const { location } of folders()) if (object.startsWith(location)) return true;
      return false;
    };
    return {
      tableInput: input,
      missingMark: format.missingMark?.(storage),
      basis,
      inFolders,
      complete,
      inFiles: fitsByColumn(columnsOf, accepted.files),
      isUnchanged: (object) => !hasChanged(object) && (!complete || hasData(object)),
    };
  };
}

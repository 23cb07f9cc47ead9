import { emptyFolder, type Folder } from '../../../listing/folder.ts';
import { scanFolder } from '../../../listing/scan.ts';
import { compareNaturally } from '../../../partitions/order.ts';
import { staleTime } from '../../report/staleness.ts';
import { isReady, timestamp } from '../../report/status.ts';
import type { RegisteredPartition } from '../../state/registered-partitions.ts';
import type { FilePass, Observation } from './file-pass.ts';
import { listTable } from './folder-sources.ts';

const newestOf = (folders: readonly Folder[] = []): number =>
  folders.reduce((time, { modified }) => Math.max(time, modified), 0);

/** The last partition by value, which is where a writer most likely adds files. */
async function newestInLastPartition(pass: FilePass, { partitions }: Observation): Promise<number> {
  let last: RegisteredPartition | undefined;
  for (const partition of partitions.values()) {
    if (!partition.location.startsWith(pass.settings.location)) continue;
    if (!last || compareNaturally(partition.id, last.id) > 0) last = partition;
  }
  if (!last) return 0;
  const folder = emptyFolder(last.id, last.location, last.declared);
  return (await scanFolder(pass.session.store, { ...pass.scope, sampleSize: 0 }, folder)).modified;
}

async function newestDataTime(pass: FilePass, observation: Observation): Promise<number> {
  const { resource, scope } = pass;
  const { scan, complete, elsewhere } = observation;
  const listed = Math.max(newestOf(scan.folders), newestOf(scan.incomplete));
  if (complete) return listed;
  // After an edit or a failure, the time in status may be that of other data.
  const before = isReady(resource) ? resource.status?.lastDataTime : undefined;
  const known = Math.max(listed, before ? Date.parse(before) : 0);
  if (elsewhere) return known;

  // Only new folders were listed. A table is never called stale before all the others have been listed too.
  const likely = Math.max(known, await newestInLastPartition(pass, observation));
  const { staleAfter } = resource.spec;
  if (!staleAfter || Date.now() < staleTime(likely, staleAfter)) return likely;
  return newestOf((await listTable({ ...pass, scope: { ...scope, sampleSize: 0 } }, {}, () => {})).folders);
}

/** When the table's newest data file was written. Undefined if it has none. */
export async function lastDataTime(pass: FilePass, observation: Observation): Promise<string | undefined> {
  const time = await newestDataTime(pass, observation);
  return time > 0 ? timestamp(new Date(time)) : undefined;
}

import { isProblem } from '../../../api/problem.ts';
import { folderUrl, parseLocation } from '../../../partitions/location.ts';
import { requireKind } from '../../special-entries.ts';
import type { TableKind, TablePass, TableResult } from '../kind.ts';
import { putEntry } from '../lakehouse/entry.ts';
import { reportEntry } from '../lakehouse/report.ts';
import { deltaColumns } from '../../../lakehouse/delta/columns.ts';
import { deltaStorage, storedSnapshot } from './entry.ts';
import { checkFileGrants, grantsFingerprint } from './file-grants.ts';
import { findEnd } from '../../../lakehouse/delta/find-end.ts';
import { lacksHintedStart, LOG_START_MISSING } from '../../../lakehouse/delta/hint.ts';
import { featureWarnings, requireReadable } from '../../../lakehouse/delta/protocol.ts';
import { readSnapshot } from '../../../lakehouse/delta/snapshot.ts';
import type { Snapshot } from '../../../lakehouse/delta/state.ts';

/** The table at its newest version. Only the files of the log that no pass has read are opened. */
async function currentSnapshot(pass: TablePass, location: string): Promise<Snapshot> {
  const { session, holdMemory, table } = pass;
  const log = { store: session.store, holdMemory, ...parseLocation(`${location}_delta_log/`) };

  // What the entry remembers counts only if it was checked against the present grants.
  const grants = grantsFingerprint(pass);
  const stored = storedSnapshot(table, location);
  const seen = !grants || grants === stored?.grants ? stored : undefined;
  const end = await findEnd(log, seen);
  if (!end) return seen!;

  const snapshot = await readSnapshot(log, end, seen);
  requireReadable(snapshot.protocol, location);
  if (grants) await checkFileGrants(pass, log, end);
  return { ...snapshot, grants, lacksStart: (await lacksHintedStart(log, end)) || undefined };
}

/** A whole pass over a Delta table. Nothing is written until the log has been understood. */
async function syncDelta(pass: TablePass): Promise<TableResult> {
  const { resource, table } = pass;
  const location = folderUrl(resource.spec.location);
  const snapshot = await currentSnapshot(pass, location);
  const { columns, partitionKeys, warnings } = deltaColumns(snapshot.metaData, location);
  if (snapshot.lacksStart) warnings.push(LOG_START_MISSING);
  await putEntry(pass, {
    ...deltaStorage(location, table),
    columns,
    partitionKeys,
    description: snapshot.metaData.description ?? undefined,
    seen: snapshot,
  });
  return reportEntry(pass, {
    format: 'delta',
    columns: [...columns, ...partitionKeys],
    partitionKeys: partitionKeys.map(({ Name = '' }) => Name),
    lastDataTime: snapshot.lastDataTime,
    warnings: [...featureWarnings(snapshot.protocol), ...warnings],
  });
}

export const deltaTables: TableKind = {
  requireKind: (what, table) => requireKind(what, table, 'delta'),
  sync: (pass) =>
    syncDelta(pass).catch((error: unknown) => {
      // Engines read the same log, so they fail too, or stop at a gap and return old rows.
      if (isProblem(error, 'UnreadableData')) {
        pass.report.reject([{ code: 'UnreadableFile', message: error.message }]);
      }
      throw error;
    }),
};

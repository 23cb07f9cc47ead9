// A pass over the folders that events name relies on what the pass before it found in all others.
import { canonicalJson, digest } from '../../../../api/digest.ts';
import type { Table } from '../../../../aws/ports.ts';
import { entryFor } from '../../../../findings/catalogue.ts';
import { affectsQueries, type Finding } from '../../../../findings/finding.ts';
import { isProjected, isProjectionParameter } from '../../../../projection/parameters.ts';
import type { Findings } from '../../../pass.ts';
import type { FilePass, Observation } from '../file-pass.ts';
import type { NotedFolders } from './folders.ts';

/** Undefined for a table that is not projected. */
export function projectionDigest({ Parameters = {} }: Pick<Table, 'Parameters'> = {}): string | undefined {
  if (!isProjected(Parameters)) return undefined;
  const own = Object.entries(Parameters).filter(([name]) => isProjectionParameter(name));
  return digest(canonicalJson(Object.fromEntries(own)));
}

const isFault = (warning: Finding): boolean =>
  entryFor(warning.code).about === 'projection' &&
  (affectsQueries(warning) || warning.code === 'ProjectionOff');

/** Whether it takes a listing, beside the partitions, to judge the table under another projection. */
export function needsListing({ settings }: FilePass, previous: Findings, noted: NotedFolders): boolean {
  const mayHaveUntakenFolders =
    !!settings.spec.exclusions?.length ||
    previous.rejectedFolders + previous.pendingOmitted > 0 ||
    previous.pending.some(({ kind }) => kind === 'waiting');
  return mayHaveUntakenFolders || noted.withFiles !== undefined || previous.warnings.some(isFault);
}

/** The findings about other partitions that lie inside the named folders. Listing those does not settle them. */
export function nestedFaults({ elsewhere, scan, partitions }: Observation, noted: NotedFolders): Finding[] {
  if (!elsewhere || noted.withFiles) return [];
  return elsewhere.warnings
    .filter(isFault)
    .filter(({ object = '' }) =>
      scan.folders.some(
        ({ id, location }) =>
          object.startsWith(location) && object !== location && object !== partitions.get(id)?.location,
      ),
    );
}

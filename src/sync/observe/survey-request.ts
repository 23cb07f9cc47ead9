import pLimit from 'p-limit';
import { Problem } from '../../api/problem.ts';
import type { ListPage, ObjectStore } from '../../aws/ports.ts';
import { folderUrl, parseLocation } from '../../partitions/location.ts';
import { partitionId } from '../../partitions/values.ts';
import type { Intent } from '../table/files/settings.ts';
import { emptyFolder, type Folder } from '../../listing/folder.ts';
import type { Registry, RegistryRequest } from '../table/files/registered-partitions.ts';
import { type Scan, scanFolder, type Scope } from '../../listing/scan.ts';

export interface SurveyRequest {
  intent: Intent;
  scope: Scope;
  store: ObjectStore;
  partitions: RegistryRequest;
  firstPage?: ListPage;
  /** Whether unchanged folders must be read too. */
  rereadAll: boolean;
  /** Whether all must be listed, whatever `recrawlBehavior` says. */
  mustBeComplete: boolean;
  touchedObjects?: readonly string[];
  /** Told of folders as the listing leaves them, once the registry is known. */
  onFolder: (folder: Folder, registry: Registry) => void;
}

/** What Glue and S3 hold, as far as one way of looking shows. */
export interface Findings {
  scan: Scan;
  registry: Registry;
  /** Whether every folder in scope was listed. */
  complete: boolean;
  /** Set if only these folders were looked at. */
  touched?: string[];
}

const FOLDERS_AT_ONCE = 32;

export function declaredFolders({ intent, scope }: SurveyRequest): Folder[] {
  const { keys } = scope.layout;
  const declared = intent.spec.partitions ?? [];
  if (declared.some(({ values }) => values.length !== keys.length)) {
    throw new Problem(
      'InvalidSpec',
      `Each of partitions needs one value for each of the keys [${keys.join(', ')}].`,
    );
  }
  return declared
    .filter(({ values }) => scope.filter?.outcome(values) !== 'none')
    .map(({ values, location }) => emptyFolder(partitionId(values), folderUrl(location), true));
}

export function listEach({ store, scope }: SurveyRequest, folders: readonly Folder[]): Promise<Folder[]> {
  return pLimit(FOLDERS_AT_ONCE).map(folders, (folder) =>
    scanFolder(store, scope, parseLocation(folder.location), folder),
  );
}

import type { CatalogSpec } from '../api/catalog.ts';
import { plainText } from '../api/plain-text.ts';
import { Problem } from '../api/problem.ts';
import { covers, matchesGlob } from './globs.ts';
import { changesKind, locationsIn } from './parameters.ts';

export interface AccessRequest {
  database: string;
  locations: string[];
  parameters: Record<string, string>[];
}

const MAX_QUOTED = 200;
const CURE = "Ask an administrator to add it to the GlueCatalog's access.";

/**
 * Throws NotAllowed unless the namespace's grants, taken together, hold the database, every location, and
 * everything that the parameters point at. With no catalog, all is open.
 */
export function checkAccess(
  catalog: CatalogSpec | undefined,
  namespace: string,
  request: AccessRequest,
): void {
  if (!catalog) return;
  const grants = (catalog.access ?? []).filter(({ namespaces }) =>
    namespaces.some((glob) => matchesGlob(glob, namespace)),
  );
  if (grants.length === 0) refuse(`Namespace ${namespace} may not use this catalog. ${CURE}`);

  const database = request.database.toLowerCase();
  if (!grants.some(({ databases }) => databases.some((glob) => matchesGlob(glob.toLowerCase(), database)))) {
    refuse(`Namespace ${namespace} may not use the database ${shown(database)}. ${CURE}`);
  }

  const isGranted = (url: string): boolean =>
    grants.some(({ locations }) => locations.some((glob) => covers(glob, url)));
  for (const url of request.locations) {
    if (!isGranted(url)) refuse(`Namespace ${namespace} may not use the location ${shown(url)}. ${CURE}`);
  }

  for (const [key, value] of request.parameters.flatMap((parameters) => Object.entries(parameters))) {
    if (changesKind(key, value)) {
      refuse(
        `The parameter ${shown(key)} makes it another kind of table, which grants cannot confine. Remove it.`,
      );
    }
    if (!locationsIn(key, value).every(isGranted)) {
      refuse(
        `The parameter ${shown(key)} points outside the locations of namespace ${namespace}. Remove it, or point it at one of them.`,
      );
    }
  }
}

function refuse(message: string): never {
  throw new Problem('NotAllowed', message);
}

/** Old s3n:// locations can hold an access key before the bucket, and any URL a signature after it. */
function shown(text: string): string {
  return plainText(text.replace(/\/\/.*@/s, '//…@').replace(/\?.*/s, '?…'), MAX_QUOTED);
}

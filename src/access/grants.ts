import type { CatalogSpec } from '../api/catalog.ts';
import { plainText } from '../api/plain-text.ts';
import { isProblem, Problem } from '../api/problem.ts';
import { covers, matchesGlob } from './globs.ts';
import { awaitsLabels, grantedTo } from './namespaces.ts';
import { changesKind, locationsIn } from './parameters.ts';

export interface AccessRequest {
  database: string;
  locations: string[];
  parameters: Record<string, string>[];
}

const MAX_QUOTED = 200;
const MAX_LIST = 600;
const CURE = "Ask an administrator to add it to the GlueCatalog's access.";
const LABELS_UNKNOWN =
  "Grants by namespaceSelector do not apply, because the namespace's labels are not known. Give plan and sync its Namespace manifest, or let the operator list and watch it.";

/**
 * Throws NotAllowed unless the namespace's grants, taken together, hold the database, every location, and
 * everything that the parameters point at. With no catalog, all is open. Selectors count only after `catalogFor`.
 */
export function checkAccess(
  catalog: CatalogSpec | undefined,
  namespace: string,
  request: AccessRequest,
): void {
  if (!catalog) return;
  const cure = awaitsLabels(catalog, namespace) ? LABELS_UNKNOWN : CURE;
  const granted = grantedTo(catalog, namespace);
  if (!granted) refuse(`Namespace ${namespace} may not use this catalog. ${cure}`);
  const itsGrants = (): string =>
    `It is granted the databases ${listed(granted.databases)} and the locations ${listed(granted.locations)}.`;

  const database = request.database.toLowerCase();
  if (!granted.databases.some((glob) => matchesGlob(glob.toLowerCase(), database))) {
    refuse(`Namespace ${namespace} may not use the database ${shown(database)}. ${itsGrants()} ${cure}`);
  }

  const isGranted = (url: string): boolean => granted.locations.some((glob) => covers(glob, url));
  for (const url of request.locations) {
    if (!isGranted(url)) {
      refuse(`Namespace ${namespace} may not use the location ${shown(url)}. ${itsGrants()} ${cure}`);
    }
  }

  for (const [key, value] of request.parameters.flatMap((parameters) => Object.entries(parameters))) {
    if (changesKind(key, value)) {
      refuse(
        `The parameter ${shown(key)} makes it another kind of table, which grants cannot confine. Remove it.`,
      );
    }
    if (!locationsIn(key, value).every(isGranted)) {
      refuse(
        `The parameter ${shown(key)} points outside the locations of namespace ${namespace}. ${itsGrants()} Remove the parameter, or point it at one of those locations.`,
      );
    }
  }
}

/** Whether the request is granted, or would be if the selectors whose labels are not known all matched. */
export function mayBeGranted(
  catalog: CatalogSpec | undefined,
  namespace: string,
  request: AccessRequest,
): boolean {
  const access = catalog?.access?.map((grant) => ({ ...grant, namespaceSelector: undefined }));
  try {
    checkAccess(catalog && { ...catalog, access }, namespace, request);
    return true;
  } catch (error) {
    if (isProblem(error, 'NotAllowed')) return false;
    throw error;
  }
}

const listed = (globs: string[]): string => `[${plainText(globs.join(', '), MAX_LIST)}]`;

function refuse(message: string): never {
  throw new Problem('NotAllowed', message);
}

/** Old s3n:// locations can hold an access key before the bucket, and any URL a signature after it. */
function shown(text: string): string {
  return plainText(text.replace(/\/\/.*@/s, '//…@').replace(/\?.*/s, '?…'), MAX_QUOTED);
}

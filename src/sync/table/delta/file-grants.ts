// A log may name data files anywhere in S3, as that of a shallow clone does, and engines read them there.
import { canClimb } from '../../../access/globs.ts';
import { grantedTo } from '../../../access/namespaces.ts';
import { canonicalJson, digest } from '../../../api/digest.ts';
import { isProblem, Problem } from '../../../api/problem.ts';
import type { StoredObject } from '../../../aws/ports.ts';
import { folderUrl, parentOf } from '../../../partitions/location.ts';
import { requireGranted } from '../claim.ts';
import type { TablePass } from '../kind.ts';
import type { FoundEnd } from '../../../lakehouse/delta/find-end.ts';
import { type Log, urlOf } from '../../../lakehouse/delta/log-files.ts';
import { findSidecar, namedIn } from '../../../lakehouse/delta/named-files.ts';
import { readAhead } from '../../../lakehouse/delta/read-ahead.ts';

const ABSOLUTE = /^(\/|[a-z][a-z\d+.-]*:)/i;
/** Only such a path can climb. Testing for it spares a million others the full check. */
const MAY_CLIMB = /\.\.|%/;

/** A fingerprint of the locations that the table's files must lie in. Undefined if they may lie anywhere. */
export function grantsFingerprint({ context: { catalog }, resource }: TablePass): string | undefined {
  const locations = catalog && grantedTo(catalog, resource.metadata.namespace)?.locations;
  if (!locations || locations.some((glob) => /^s3:\/\/\*[*/]*$/.test(glob))) return undefined;
  return digest(canonicalJson([...locations].sort()));
}

function checkPaths(pass: TablePass, namedBy: string, paths: readonly string[]): void {
  let granted: string | undefined;
  try {
    for (const path of paths) {
      const climbs = MAY_CLIMB.test(path) && canClimb(path);
      if (!climbs && (!ABSOLUTE.test(path) || parentOf(path) === granted)) continue;
      requireGranted(pass, [ABSOLUTE.test(path) ? path : folderUrl(pass.resource.spec.location) + path]);
      granted = parentOf(path);
    }
  } catch (error) {
    if (!isProblem(error, 'NotAllowed')) throw error;
    const cure = 'Or rewrite the data into the table, and write a checkpoint.';
    throw new Problem('NotAllowed', `${namedBy} names a data file elsewhere. ${error.message} ${cure}`);
  }
}

/** Resolves to the paths of the sidecars that the file names. */
async function checkFile(pass: TablePass, log: Log, file: StoredObject): Promise<string[]> {
  let named: string[] = [];
  for await (const { data = [], sidecars = [] } of namedIn(log, file)) {
    checkPaths(pass, urlOf(log, file), data.map(String));
    named = named.concat(sidecars.map(String));
  }
  return named;
}

/** Throws NotAllowed if a file that no pass has read names a data file outside the grants. */
export async function checkFileGrants(pass: TablePass, log: Log, { unread }: FoundEnd): Promise<void> {
  const checks = readAhead(unread.commits, (commit) => checkFile(pass, log, commit));
  while (!(await checks.next()).done);
  for (const part of unread.checkpoint?.parts ?? []) {
    for (const path of await checkFile(pass, log, part)) {
      await checkFile(pass, log, await findSidecar(log, path));
    }
  }
}

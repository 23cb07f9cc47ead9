// Which tables a set gives up while their data is still there. Their entries stay in Glue.
import { glueName } from '../api/names.ts';
import { Problem } from '../api/problem.ts';
import type { GlueTableSet } from '../api/table-set.ts';
import { KnownTables } from '../generate/discover/known-tables.ts';
import { compileExclusions, GlobError } from '../partitions/exclusions.ts';
import { folderUrl } from '../partitions/location.ts';
import type { Existing } from './existing.ts';
import { type Member, type OtherSet, type OtherTable, setNameOf } from './member.ts';
import type { Skipped } from './skipped.ts';

export function coveredBy(table: OtherTable, location = folderUrl(table.spec.location)): Skipped {
  return { location, reason: 'HandWritten', message: `The GlueTable ${table.metadata.name} covers it.` };
}

/** Takes a path relative to the set's location. */
export function exclusionsOf({ metadata, spec }: OtherSet): ((path: string) => boolean) | undefined {
  try {
    return spec.exclusions?.length ? compileExclusions(spec.exclusions) : undefined;
  } catch (error) {
    // A search has checked them. A deletion has not.
    if (error instanceof GlobError) {
      throw new Problem(
        'InvalidSpec',
        `The exclusions of the set ${metadata.name} are not valid: ${error.message}.`,
      );
    }
    throw error;
  }
}

/** Gives a function that says whether a folder lies in the set's location, and is not excluded. */
export function searchesFolder(set: OtherSet): (url: string) => boolean {
  const root = folderUrl(set.spec.location);
  const excluded = exclusionsOf(set);
  return (url) => url === root || (url.startsWith(root) && !excluded?.(url.slice(root.length, -1)));
}

/** Gives a function that says why a member is no longer the set's to keep, if it is not. */
export function releaseRule(set: GlueTableSet, existing: Existing): (member: Member) => Skipped | undefined {
  const isSearched = searchesFolder(set);
  // Between two sets, a table stays with the one that has it.
  const handWritten = existing.neighbours.filter(
    (table) => !setNameOf(table) && !table.metadata.deletionTimestamp,
  );
  const known = new KnownTables(handWritten.map(({ spec }) => spec));

  return ({ resource, spec }) => {
    const { location, name, pathTemplate } = spec;
    const owners = known.ownersOf(location);
    const sharesFolders = (other: OtherTable['spec']): boolean =>
      folderUrl(other.location) === location &&
      (!pathTemplate || !other.pathTemplate || other.pathTemplate === pathTemplate);
    const winner =
      [...handWritten, ...existing.elsewhere].find((table) => table.metadata.name === resource) ??
      handWritten.find((table) => owners.includes(table.spec) || sharesFolders(table.spec));
    const isLeft =
      existing.inGlue.has(name) && !existing.neighbours.some((table) => glueName(table) === name);
    const left = isLeft ? ` The table ${name} stays in Glue, and is no longer kept up to date.` : '';
    if (!isSearched(location)) {
      return {
        location,
        reason: 'Excluded',
        message: `It is excluded, or lies outside the set's location.${left}`,
      };
    }
    if (!winner) return undefined;
    const covered = coveredBy(winner, location);
    const message = `${covered.message}${left} Drop it in Glue, or exclude the folder from the set.`;
    return isLeft ? { location, reason: 'OwnerGone', message } : covered;
  };
}

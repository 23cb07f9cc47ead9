// Data that a member's own exclusions keep out of it, although no user wrote them.
import type { GlueTableSet } from '../api/table-set.ts';
import { isValue } from '../generate/discover/folder-names.ts';
import { PRODUCERS } from '../generate/discover/producers.ts';
import { matchFor, overridesFor } from '../generate/overrides.ts';
import { compileExclusions } from '../partitions/exclusions.ts';
import type { Member } from './member.ts';
import type { Skipped } from './skipped.ts';

/**
 * Whether a search has stored this glob because of a sample, as earlier releases did. The others keep a table from
 * the folders beside its partitions, which are searched, or from another kind of log, which has its own table.
 */
function isGuess(glob: string): boolean {
  const sibling = /^([^/]+)\/\*\*$/.exec(glob)?.[1];
  if (sibling !== undefined) return isValue(sibling) || /=(?!\*$)/.test(sibling);
  return !PRODUCERS.some(({ shared }) => shared?.glob === glob);
}

const statedExclusions = ({ spec }: GlueTableSet, member: Member): (string[] | undefined)[] =>
  overridesFor(spec, member.spec).map(({ template }) => template.exclusions);

/** An override with an empty list of exclusions removes the guesses from the record. */
export function withoutLiftedGuesses(set: GlueTableSet, member: Member): Member {
  const { exclusions } = member.spec;
  if (!exclusions?.some(isGuess) || !statedExclusions(set, member).some((globs) => globs?.length === 0)) {
    return member;
  }
  const rest = exclusions.filter((glob) => !isGuess(glob));
  return { ...member, spec: { ...member.spec, exclusions: rest.length > 0 ? rest : undefined } };
}

/** Reports the guesses that the user has not made their own by stating them. */
export function guessedExclusions(set: GlueTableSet, member: Member): Skipped[] {
  const { name, location, exclusions = [] } = member.spec;
  const stated = [set.spec.template?.exclusions, ...statedExclusions(set, member)].flat();
  const guesses = exclusions.filter((glob) => isGuess(glob) && !stated.includes(glob));
  if (guesses.length === 0) return [];
  const match = matchFor(set.spec, member.spec);
  const message = `The table ${name} leaves out files that were unlike a sample. Add an override with match: '${match}', and give it exclusions: [] to have them judged, or these to keep them out: ${JSON.stringify(guesses)}.`;
  return [{ location, reason: 'GuessedExclusion', message }];
}

/** Gives a function that reports an object or folder that has no table, if it lies in a member that excludes it. */
export function leftOutRule(
  set: GlueTableSet,
  members: readonly Member[],
): (url: string, cause: string) => Skipped | undefined {
  const excluding = members.filter(({ spec }) => spec.exclusions?.length);
  const matches = (globs: string[], path: string): boolean =>
    globs.length > 0 && compileExclusions(globs)(path.replace(/\/$/, ''));
  return (url, cause) => {
    const member = excluding.find((each) => {
      const { location, exclusions } = each.spec;
      if (!url.startsWith(location)) return false;
      const stated = [set.spec.template?.exclusions, ...statedExclusions(set, each)].flatMap(
        (globs) => globs ?? [],
      );
      return matches(exclusions!, url.slice(location.length)) && !matches(stated, url.slice(location.length));
    });
    if (!member) return undefined;
    const message = `It lies in the table ${member.spec.name}, but in none of its partitions, and gives no table of its own. ${cause} Move it, add it to the set's exclusions, or write a GlueTable for the whole folder.`;
    return { location: url, reason: 'LeftOut', message };
  };
}

import { compileExclusions } from '../../partitions/exclusions.ts';

/** A glob is cut at its slashes, so alternatives that hold one are written out. */
function withoutSlashedGroups(glob: string): string[] {
  const group = /(?<!\\)\{([^{}]*(?:\/|\*\*)[^{}]*)\}/.exec(glob);
  if (!group) return [glob];
  const [before, after] = [glob.slice(0, group.index), glob.slice(group.index + group[0].length)];
  return group[1]!.split(',').flatMap((choice) => withoutSlashedGroups(before + choice + after));
}

const matches = (part: string, name: string): boolean => compileExclusions([part])(name);

/** What is left of a glob's parts once these folders are matched. `**` if it excludes them whole. */
function remainders(parts: readonly string[], folders: readonly string[]): string[] {
  const [part, ...laterParts] = parts;
  const [folder, ...laterFolders] = folders;
  if (part === undefined) return ['**'];
  if (folder === undefined) return [parts.join('/')];
  const endsHere = matches(part, folder) ? remainders(laterParts, laterFolders) : [];
  const goesOn = [...part.matchAll(/\*\*/g)]
    .filter(({ index }) => matches(part.slice(0, index + 2), folder))
    .flatMap(({ index }) => remainders([part.slice(index), ...laterParts], laterFolders));
  return [...endsHere, ...goesOn, ...(part === '**' && laterParts[0] ? remainders(laterParts, folders) : [])];
}

/** A crawler's globs are relative to its target, and ours to the table, which lies these folders below it. */
export function rebaseExclusions(globs: readonly string[], folders: readonly string[]): string[] {
  if (folders.length === 0) return [...globs];
  const partsOf = (glob: string): string[] => glob.replace(/^\/|\/(\*\*)?$/g, '').split('/');
  return [
    ...new Set(globs.flatMap(withoutSlashedGroups).flatMap((glob) => remainders(partsOf(glob), folders))),
  ];
}

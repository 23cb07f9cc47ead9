import { segmentsOf } from '../../partitions/location.ts';
import { type Producer, PRODUCERS } from './producers.ts';

const SKIPS = PRODUCERS.flatMap(({ skip }) => skip ?? []);

export const producerOf = (key: string): Producer | undefined =>
  PRODUCERS.find((producer) => producer.key?.test(key));

/** What its producer says of each folder between `prefix` and a file: the names of the groups in `Producer.key`. */
export function folderRoles(key: string, prefix: string): (string | undefined)[] {
  const pattern = producerOf(key)?.key;
  const groups = pattern && new RegExp(pattern, `${pattern.flags}d`).exec(key)?.indices?.groups;
  const roles: (string | undefined)[] = [];
  for (const [role, range] of Object.entries(groups ?? {})) {
    const level = range ? key.slice(0, range[0]).split('/').length - 1 - segmentsOf(prefix).length : -1;
    if (level >= 0) roles[level] = role;
  }
  return Array.from(roles);
}

export const choosesTable = (role: string | undefined): boolean => role === 'table' || role === 'table2';

/** Why a folder of this name holds no table, if the name says so. */
export const whyNoTable = (name: string): string | undefined =>
  SKIPS.find(({ folder }) => folder?.test(name))?.reason;

/** Why a folder with these files and subfolders holds no table, if their names say so. */
export function whyNoTableWith(files: readonly string[], folders: readonly string[]): string | undefined {
  return SKIPS.find(
    ({ file, subfolders }) =>
      (file && files.some((name) => file.test(name))) || subfolders?.every((name) => folders.includes(name)),
  )?.reason;
}

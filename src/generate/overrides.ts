// Which of a set's overrides reach a table.
import type { GlueTableSet, Template } from '../api/table-set.ts';
import { compileFolderGlob, escapeGlob } from '../partitions/exclusions.ts';
import { folderUrl } from '../partitions/location.ts';

export interface Override {
  /** Its place in `spec.overrides`. */
  index: number;
  match: string;
  template: Template;
}

interface Place {
  location: string;
  pathTemplate?: string;
}

type SetSpec = Pick<GlueTableSet['spec'], 'location' | 'template' | 'overrides'>;

const compiled = new WeakMap<object, (path: string) => boolean>();

/** A table's folder within the set's location and, since tables can share one, that folder with its path template. */
function pathsOf(set: SetSpec, { location, pathTemplate }: Place): string[] {
  const folder = folderUrl(location).slice(folderUrl(set.location).length);
  return [folder.slice(0, -1) || '.', ...(pathTemplate ? [folder + pathTemplate] : [])];
}

/** In order. Throws GlobError. */
export function overridesFor(set: SetSpec, table: Place): Override[] {
  const paths = pathsOf(set, table);
  return (set.overrides ?? []).flatMap((override, index) => {
    if (!compiled.has(override)) compiled.set(override, compileFolderGlob(override.match));
    return paths.some(compiled.get(override)!) ? [{ ...override, index }] : [];
  });
}

/** The value that the last override to state a field gives it, or else the template. */
export function settingFor<F extends keyof Template>(set: SetSpec, table: Place, field: F): Template[F] {
  const templates = [set.template, ...overridesFor(set, table).map(({ template }) => template)];
  return templates.findLast((template) => template?.[field] !== undefined)?.[field];
}

/** The `match` that reaches this table and no other, even if another comes to share its folder. */
export function matchFor(set: SetSpec, table: Place): string {
  return escapeGlob(pathsOf(set, table).at(-1)!);
}

/** Whether a `match` names one folder. */
export const isExact = (match: string): boolean => !/[*?[{]/.test(match.replace(/\\./g, ''));

// Which grants of a catalog are for a namespace.
import type { CatalogSpec, Grant } from '../api/catalog.ts';
import { holdsFor, type Labels, requirementsOf } from '../api/label-selector.ts';
import { matchesGlob } from './globs.ts';

/** Kubernetes sets this label on every namespace, so it is known even where the others are not. */
const NAME_LABEL = 'kubernetes.io/metadata.name';
const PLACEHOLDER = '${namespace}';

const grantsNaming = ({ access = [] }: CatalogSpec, namespace: string): Grant[] =>
  access.filter(({ namespaces = ['*'] }) => namespaces.some((glob) => matchesGlob(glob, namespace)));

/**
 * The catalog as one namespace sees it: a selector is gone if it matches, and its grant is gone if it does not.
 * A selector that needs labels which are not known stays, and a grant with a selector grants nothing.
 */
export function catalogFor(
  catalog: CatalogSpec | undefined,
  namespace: string,
  labels?: Labels,
): CatalogSpec | undefined {
  if (!catalog) return undefined;
  const known = { ...labels, [NAME_LABEL]: namespace };
  const access = grantsNaming(catalog, namespace).flatMap((grant) => {
    const requirements = requirementsOf(grant.namespaceSelector ?? {});
    if (!labels && requirements.some(({ key }) => key !== NAME_LABEL)) return [grant];
    if (!requirements.every((requirement) => holdsFor(known, requirement))) return [];
    return [{ ...grant, namespaces: [namespace], namespaceSelector: undefined }];
  });
  return { ...catalog, access };
}

/** Whether some grant might be for the namespace, if only its labels were known. */
export const awaitsLabels = (catalog: CatalogSpec, namespace: string): boolean =>
  grantsNaming(catalog, namespace).some(({ namespaceSelector }) => namespaceSelector !== undefined);

/** All that the namespace is granted, with its name filled in. Undefined if no grant is for it. */
export function grantedTo(
  catalog: CatalogSpec,
  namespace: string,
): Pick<Grant, 'databases' | 'locations'> | undefined {
  const grants = grantsNaming(catalog, namespace).filter(({ namespaceSelector }) => !namespaceSelector);
  if (grants.length === 0) return undefined;
  const filled = (globs: string[], names: string[]): string[] => [
    ...new Set(globs.flatMap((glob) => names.map((name) => glob.replaceAll(PLACEHOLDER, name)))),
  ];
  return {
    // A GlueDatabase's name turns - into _. No namespace has a _, so no two share that spelling.
    databases: filled(
      grants.flatMap(({ databases }) => databases),
      [namespace.replaceAll('-', '_'), namespace],
    ),
    locations: filled(
      grants.flatMap(({ locations }) => locations),
      [namespace],
    ),
  };
}

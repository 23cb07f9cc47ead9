import { z } from 'zod';
import { glueIdentifier } from './common.ts';
import { glueName } from './names.ts';
import type { Issue } from './rules.ts';

export const DEFAULT_VIEW_CATALOG = 'awsdatacatalog';
const MAX_NAME_LENGTH = 255;

export const typedView = z.strictObject({
  name: glueIdentifier.optional().describe("Name of the view. If unset, the table's name with _typed."),
  catalog: glueIdentifier
    .optional()
    .describe('The name that the query engine has for the Glue catalog. If unset, awsdatacatalog.'),
  keepText: z
    .array(glueIdentifier)
    .max(1000)
    .optional()
    .describe('Columns and keys that the view leaves as they are, such as codes that look like numbers.'),
});

type TypedView = z.infer<typeof typedView>;

/** The name in Glue, which stores lower case, of a table's view. */
export const viewName = (table: string, { name }: TypedView): string =>
  (name ?? `${table}_typed`).toLowerCase();

/** What is wrong with the view's name. It takes the resource, because the table's name may come from its metadata. */
export function viewNameIssues(resource: {
  metadata: { name: string };
  spec: { name?: string; typedView?: TypedView };
}): Issue[] {
  if (!resource.spec.typedView) return [];
  const table = glueName(resource);
  const view = viewName(table, resource.spec.typedView);
  const path = ['spec', 'typedView', 'name'];
  if (view === table) {
    return [{ path, message: "is the table's own name: choose another, or leave it unset" }];
  }
  return view.length > MAX_NAME_LENGTH
    ? [{ path, message: "is required, because the table's name with _typed is too long for Glue" }]
    : [];
}

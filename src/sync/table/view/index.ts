// Keeps the view that `typedView` asks for. What goes wrong with the view is a warning, and never stops the table.
import { isProblem, type Problem } from '../../../api/problem.ts';
import { DEFAULT_VIEW_CATALOG, viewName } from '../../../api/typed-view.ts';
import type { Table, TableName } from '../../../aws/ports.ts';
import { tableStateOf, type ViewState, viewStateOf } from '../../state/entry-state.ts';
import { chooseWriter } from '../../writer/choose-writer.ts';
import type { Writer } from '../../writer/writer.ts';
import type { TablePass } from '../kind.ts';
import { isViewOf } from '../view-ownership.ts';
import { MAX_VIEW_TEXT } from './input.ts';
import { planView, type ViewRequest } from './plan.ts';
import { nameTaken, notDeleted, notWritten } from './warnings.ts';

/** What the table's kind knows of the table and its values, given what the view remembers. */
export type ViewSource = (
  before?: ViewState,
) => Promise<Omit<ViewRequest, 'name' | 'catalog' | 'keepText' | 'table' | 'current' | 'claim'>>;

const isRefusal = (error: unknown): error is Problem =>
  (['AccessDenied', 'AwsRejected', 'QuotaExceeded'] as const).some((reason) => isProblem(error, reason));

/** The view has a writer of its own, because the pass's writer stands for what has happened to the table. */
const writerFor = ({ context, session, report }: TablePass, enabled: boolean): Writer =>
  chooseWriter(context, session.catalog, report, enabled);

/** Under `updateBehavior: LOG` a view is made, like a table, and then keeps its definition. */
const mayChangeView = ({ resource: { spec } }: TablePass): boolean =>
  spec.enableUpdateCatalog && spec.updateBehavior !== 'LOG';

function wantedName({ resource, name }: TablePass): TableName | undefined {
  const { typedView } = resource.spec;
  return typedView && { database: name.database, name: viewName(name.name, typedView) };
}

function lookUp({ session, context, resource }: TablePass, view: TableName): Promise<Table | undefined> {
  return session.catalog.getTable(view, { willCreate: !context.dryRun && resource.spec.enableUpdateCatalog });
}

/** Resolves to whether the view is gone. */
async function deleteFormerView(pass: TablePass, former: TableName): Promise<boolean> {
  const wanted = wantedName(pass);
  if (!isViewOf(await pass.session.catalog.getTable(former), pass.name)) return true;
  // A rename to a name that is taken must not cost the view that works.
  const holder = wanted && (await lookUp(pass, wanted));
  const mayDelete = mayChangeView(pass) && (!holder || isViewOf(holder, pass.name));
  await writerFor(pass, mayDelete).deleteTable(former, { view: true });
  return mayDelete;
}

/**
 * Deletes the views that the spec no longer names, and resolves to the names that the table must remember. It runs
 * before the table is written, so that a pass which is stopped never leaves a view that the table has forgotten.
 */
export async function deleteFormerViews(pass: TablePass): Promise<string[]> {
  const wanted = wantedName(pass);
  const names = wanted ? [wanted.name] : [];
  for (const name of tableStateOf(pass.table)?.views ?? []) {
    if (name === wanted?.name) continue;
    const isGone = await deleteFormerView(pass, { ...pass.name, name }).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      pass.report.warn([notDeleted(name, error.message)]);
      return false;
    });
    if (!isGone) names.push(name);
  }
  return names.sort();
}

async function writeView(pass: TablePass, view: TableName, source: ViewSource): Promise<void> {
  const {
    resource: { spec },
    report,
  } = pass;
  const current = await lookUp(pass, view);
  if (current && !isViewOf(current, pass.name)) return report.warn([nameTaken(view)]);
  const { input, differences, warnings } = planView({
    ...(await source(viewStateOf(current))),
    name: view.name,
    catalog: spec.typedView?.catalog?.toLowerCase() ?? DEFAULT_VIEW_CATALOG,
    keepText: spec.typedView?.keepText ?? [],
    table: pass.name,
    current,
    claim: pass.claim.parameters,
  });
  if (input.ViewOriginalText!.length > MAX_VIEW_TEXT) {
    const cause =
      'The table has so many columns that the query is longer than Glue allows. Remove typedView, and write a view of the columns that you need.';
    return report.warn([notWritten(view.name, cause)]);
  }
  const isHeld =
    current !== undefined && current.ViewOriginalText !== input.ViewOriginalText && !mayChangeView(pass);
  if (differences.length > 0) {
    await writerFor(pass, spec.enableUpdateCatalog && !isHeld).putTable({
      name: view,
      input,
      differences,
      current,
      indexes: [],
    });
  }
  report.warn(isHeld ? warnings.held : warnings.written);
}

/** Creates, updates or repairs the view, if the spec asks for one. */
export async function syncView(pass: TablePass, source: ViewSource): Promise<void> {
  const view = wantedName(pass);
  if (!view) return;
  await writeView(pass, view, source).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    pass.report.warn([notWritten(view.name, error.message)]);
  });
}

import type { Table, TableInput } from '../../../aws/ports.ts';
import type { Difference } from '../../../evolution/differences.ts';
import type { Finding } from '../../../findings/finding.ts';
import { joinColumnFits, parseColumnFits, printColumnFits } from '../../../schema/spellings/index.ts';
import {
  encodeState,
  STATE_PARAMETER,
  STATE_VERSION,
  type ViewState,
  viewStateOf,
} from '../../state/entry-state.ts';
import { viewColumns } from './columns.ts';
import { type FitsAt, joinedByColumn } from './evidence.ts';
import { type ViewDefinition, viewDifferences, viewInput } from './input.ts';
import { ambiguityWarnings, lostTypes, lostTypeWarning, outdatedWarnings } from './warnings.ts';

export interface ViewRequest extends Omit<ViewDefinition, 'columns'> {
  /** The table as the pass leaves it. */
  tableInput: TableInput;
  keepText: readonly string[];
  /** The view as Glue has it. */
  current?: Table;
  /** The parameters that record the table's owner. */
  claim: Record<string, string | undefined>;
  /** See `ViewState.basis`. */
  basis: string;
  inFolders: readonly FitsAt[];
  /** Whether those are all of the table's folders. */
  complete: boolean;
  /** What the files that this pass opened show. They only serve to name a file in a warning. */
  inFiles: readonly FitsAt[];
  /** Whether a file or folder is still as an earlier pass saw it. */
  isUnchanged: (object: string) => boolean;
}

export interface ViewPlan {
  input: TableInput;
  differences: Difference[];
  /** The warnings that apply once the view is written, and those that apply if it is left as it is. */
  warnings: { written: Finding[]; held: Finding[] };
}

function firstMisfit(found: readonly FitsAt[], column: string, code: string): string | undefined {
  return found
    .filter((each) => each.column === column && !each.fits.includes(code))
    .map(({ object }) => object)
    .sort()[0];
}

/** What the view should be. Pure. */
export function planView(request: ViewRequest): ViewPlan {
  const { name, tableInput, current, basis, inFolders, inFiles, complete } = request;
  const before = viewStateOf(current);
  const evidence = {
    now: joinedByColumn(inFolders),
    complete,
    before: new Map(before?.basis === basis ? parseColumnFits(before.fits) : []),
  };
  const columns = viewColumns(tableInput, evidence, request);
  const folderToBlame = (column: string, code: string, earlier?: string): string =>
    firstMisfit(inFolders, column, code) ?? earlier ?? tableInput.StorageDescriptor!.Location!;
  const lost = lostTypes(columns, before, (column, code, earlier) =>
    earlier !== undefined && request.isUnchanged(earlier)
      ? earlier
      : (firstMisfit(inFiles, column, code) ?? folderToBlame(column, code, earlier)),
  );
  const state: ViewState = {
    version: STATE_VERSION,
    basis,
    fits: printColumnFits(joinColumnFits(columns.map(({ name, fits }) => [name, fits]))),
    typed: columns.flatMap(({ name, spelling }): [string, string][] =>
      spelling ? [[name, spelling.code]] : [],
    ),
    lost,
  };
  const input = viewInput(
    { ...request, columns },
    { ...request.claim, [STATE_PARAMETER]: encodeState(state) },
    current,
  );
  return {
    input,
    differences: viewDifferences(current, input),
    warnings: {
      written: [
        ...lost.map((each) => lostTypeWarning(each, columns, name)),
        ...ambiguityWarnings(columns, name),
      ],
      held: current ? outdatedWarnings(current, before, columns, folderToBlame) : [],
    },
  };
}

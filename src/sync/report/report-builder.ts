import { plainMessage } from '../../api/plain-text.ts';
import type { TableSpec } from '../../api/table.ts';
import { NO_DATA } from '../../evidence/totals.ts';
import { entryFor } from '../../findings/catalogue.ts';
import { affectsQueries, type Finding } from '../../findings/finding.ts';
import { ProblemTally } from '../../findings/problems.ts';
import type { Folder } from '../../listing/folder.ts';
import { partitionId } from '../../partitions/values.ts';
import { type Change, describePending, type Pending } from '../change.ts';
import type { Findings, PassContext, PassReport } from '../pass.ts';
import { MAX_LISTED, shownWarning, WarningList } from './warning-list.ts';

const MAX_PENDING = 20;
const MAX_LINE = 500;

const lineOf = (pending: Pending): string => plainMessage(describePending(pending), MAX_LINE);

/** Collects what a pass has done, found and held back. */
export class ReportBuilder {
  /** Those that hold even if the pass then fails. */
  readonly facts: PassReport['facts'] = {};
  readonly partitionChanges = { added: 0, updated: 0, removed: 0 };
  /** Set when another pass is worth making soon. */
  unsettled = false;
  filesOpened = 0;
  rejectedFolders = 0;
  private warnings = new WarningList();
  private tally = new ProblemTally();
  private pending = new Map<string, Pending>();
  private omitted = { pending: 0, warnings: 0 };

  constructor(
    private readonly onChange: PassContext['onChange'],
    private readonly onWarning?: PassContext['onWarning'],
    private readonly spec?: TableSpec,
  ) {}

  /** For a pass that starts over: what was written stays written, and the rest will be found again. */
  forgetFindings(): void {
    this.rejectedFolders = 0;
    this.warnings = new WarningList();
    this.tally = new ProblemTally();
    this.pending = new Map();
    this.omitted = { pending: 0, warnings: 0 };
  }

  changed(change: Change): void {
    const { kind, action } = change;
    if (kind === 'partition' && action !== 'record') {
      this.partitionChanges[action === 'create' ? 'added' : action === 'delete' ? 'removed' : 'updated']++;
    }
    this.onChange?.(change);
  }

  hold(changes: Iterable<Pending>): void {
    for (const change of changes) {
      const line = lineOf(change);
      if (this.pending.size < MAX_PENDING) this.pending.set(line, change);
      else if (!this.pending.has(line)) this.omitted.pending++;
    }
  }

  warn(warnings: Iterable<Finding> = []): void {
    for (const found of warnings) {
      const under = this.spec && !found.effect ? entryFor(found.code).under?.(found, this.spec) : undefined;
      const warning = { ...found, ...under };
      this.warnings.add(warning);
      this.tally.add(warning);
      this.onWarning?.(warning);
    }
  }

  /** Notes one folder that the table cannot take, and why. Unless queries reach it all the same, they lack its rows. */
  reject(reasons: readonly Finding[], { isQueried = false, warnings = [] as readonly Finding[] } = {}): void {
    this.rejectedFolders++;
    const found = [...warnings, ...reasons.map((reason) => ({ ...reason, rejects: true }))];
    this.warn(
      found.map((each) => (isQueried || !affectsQueries(each) ? each : { ...each, effect: 'MissingRows' })),
    );
  }

  /** After a pass over only these folders: what the previous pass found in all others still stands. */
  carryOver(previous: Findings, folders: readonly Folder[]): void {
    const folderOf = ({ object }: Finding): Folder | undefined =>
      folders.find(({ location }) => object?.startsWith(location));
    const isOutdated = (pending: Pending): boolean =>
      folders.some(({ id, location, files }) =>
        pending.kind === 'partition'
          ? files > 0 && partitionId(pending.values) === id
          : pending.kind === 'waiting' && pending.location === location,
      );
    this.warn(previous.warnings.filter((warning) => !folderOf(warning)));
    const codes = new Set(previous.warnings.map(({ code }) => code));
    this.tally.carryOver(previous.tally, (finding) => codes.has(finding.code) && !folderOf(finding));
    this.hold(previous.pending.filter((pending) => !isOutdated(pending)));
    const rejections = previous.warnings.filter(({ rejects }) => rejects);
    const elsewhere =
      previous.rejectedFolders - new Set(rejections.flatMap((each) => folderOf(each) ?? [])).size;
    // With warnings cut off, a folder that is rejected now may well be among those already counted.
    this.rejectedFolders = previous.warningsOmitted
      ? Math.max(this.rejectedFolders, elsewhere)
      : this.rejectedFolders + Math.max(0, elsewhere);
    this.omitted = {
      pending: Math.max(this.omitted.pending, previous.pendingOmitted),
      warnings: previous.warningsOmitted,
    };
  }

  get firstRejection(): Finding | undefined {
    return this.warnings.kept.find(({ rejects }) => rejects);
  }

  get findings(): Findings {
    const { kept, count } = this.warnings;
    return {
      warnings: kept,
      tally: this.tally,
      warningsOmitted: Math.max(this.omitted.warnings, count - Math.min(kept.length, MAX_LISTED)),
      pending: [...this.pending.values()],
      pendingOmitted: this.omitted.pending,
      rejectedFolders: this.rejectedFolders,
      totals: NO_DATA,
      partitionsOutOfSight: 0,
    };
  }
}

/** The findings as the lists of status. */
export function statusLists(
  { pending, pendingOmitted, warnings, warningsOmitted, tally }: Findings,
  spec: TableSpec,
): PassReport['facts'] {
  const problems = tally.problems(spec);
  return {
    pending: pending.length > 0 ? pending.map(lineOf) : undefined,
    problems: problems.length > 0 ? problems : undefined,
    pendingOmitted: pendingOmitted || undefined,
    warnings: warnings.length > 0 ? warnings.slice(0, MAX_LISTED).map(shownWarning) : undefined,
    warningsOmitted: warningsOmitted || undefined,
  };
}

/** The verdict that queries go wrong, if a warning says so. */
export function notQueryable({ warnings }: Findings): PassReport['queryable'] {
  const wrong = warnings.find(affectsQueries);
  if (!wrong) return undefined;
  const { code, message, object } = shownWarning(wrong);
  return { status: 'False', reason: code, message: object ? `${object}: ${message}` : message };
}

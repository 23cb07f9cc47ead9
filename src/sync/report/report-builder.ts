import { plainText } from '../../api/plain-text.ts';
import type { TableStatus, Warning } from '../../api/status.ts';
import { type Change, describeChange } from '../change.ts';
import type { PassContext, PassReport } from '../pass.ts';
import { WarningList } from './warning-list.ts';

const MAX_PENDING = 20;
const MAX_LINE = 500;
const REJECTED = 'Rejected: ';

const isRejection = ({ message }: Warning): boolean => message.startsWith(REJECTED);

/** The URLs of the objects for which the last pass rejected a folder. */
export function rejectedObjects(status?: TableStatus): Set<string> | undefined {
  const urls = status?.warnings?.filter(isRejection).flatMap(({ object }) => object ?? []);
  return urls?.length ? new Set(urls) : undefined;
}

/** What a pass has done, found and held back. */
export class Ledger {
  /** Whether changes reach Glue. */
  readonly writes: boolean;
  readonly done = { added: 0, updated: 0, removed: 0 };
  facts: PassReport['facts'] = {};
  unsettled = false;
  filesOpened = 0;
  rejected = 0;
  private readonly context: PassContext;
  private readonly enabled: boolean;
  private rejections = new WarningList();
  private warnings = new WarningList();
  private held = new Set<string>();
  private omitted = { pending: 0, warnings: 0 };

  constructor(context: PassContext, enableUpdateCatalog: boolean) {
    this.context = context;
    this.enabled = enableUpdateCatalog;
    this.writes = enableUpdateCatalog && !context.dryRun;
  }

  /** For a pass that starts over: what was written stays written, and the rest will be found again. */
  forgetFindings(): void {
    this.rejected = 0;
    this.rejections = new WarningList();
    this.warnings = new WarningList();
    this.held = new Set();
    this.omitted = { pending: 0, warnings: 0 };
  }

  changed(change: Change): void {
    if (!this.enabled) return this.hold(describeChange(change));
    if (change.kind === 'partition' && change.action !== 'record') {
      this.done[change.action === 'create' ? 'added' : change.action === 'delete' ? 'removed' : 'updated']++;
    }
    this.context.onChange?.(change);
  }

  hold(line: string): void {
    const text = plainText(line, MAX_LINE);
    if (this.held.size < MAX_PENDING) this.held.add(text);
    else if (!this.held.has(text)) this.omitted.pending++;
  }

  warn(warnings: readonly Warning[] = []): void {
    for (const warning of warnings) this.warnings.add(warning);
  }

  /** Notes one folder that the table cannot take, and why. */
  reject(refusals: readonly Warning[]): void {
    this.rejected++;
    for (const refusal of refusals) this.rejections.add({ ...refusal, message: REJECTED + refusal.message });
  }

  /** After a pass over only some folders: what the last status said of all others still stands. */
  carryOver(status: TableStatus, touched: readonly string[], supersedes: (line: string) => boolean): void {
    const folderOf = ({ object }: Warning): string | undefined =>
      touched.find((folder) => object?.startsWith(folder));
    const earlier = status.warnings ?? [];
    for (const warning of earlier.filter((warning) => folderOf(warning) === undefined)) {
      (isRejection(warning) ? this.rejections : this.warnings).add(warning);
    }
    for (const line of status.pending ?? []) if (!supersedes(line)) this.hold(line);
    const before = status.partitions?.rejected ?? 0;
    const judgedAgain = new Set(earlier.filter(isRejection).flatMap((warning) => folderOf(warning) ?? []))
      .size;
    // With warnings cut off, a folder that is rejected now may well be among those already counted.
    this.rejected = status.warningsOmitted
      ? Math.max(this.rejected, before - judgedAgain)
      : this.rejected + Math.max(0, before - judgedAgain);
    this.omitted = {
      pending: Math.max(this.omitted.pending, status.pendingOmitted ?? 0),
      warnings: status.warningsOmitted ?? 0,
    };
  }

  get pendingCount(): number {
    return this.held.size + this.omitted.pending;
  }

  get firstRejection(): Warning | undefined {
    const [first] = WarningList.listed([this.rejections]);
    return first && { ...first, message: first.message.slice(REJECTED.length) };
  }

  get lists(): Pick<TableStatus, 'pending' | 'pendingOmitted' | 'warnings' | 'warningsOmitted'> {
    const warnings = WarningList.listed([this.rejections, this.warnings]);
    return {
      pending: this.held.size > 0 ? [...this.held] : undefined,
      pendingOmitted: this.omitted.pending || undefined,
      warnings: warnings.length > 0 ? warnings : undefined,
      warningsOmitted:
        Math.max(this.omitted.warnings, this.rejections.count + this.warnings.count - warnings.length) ||
        undefined,
    };
  }
}

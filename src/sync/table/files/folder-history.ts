import type { TableSpec } from '../../../api/table.ts';
import { type Basis, CHECKS_VERSION, type FolderEvidence } from '../../../evidence/folder-evidence.ts';
import type { FolderHistory } from '../../../evidence/new-files.ts';
import { affectsQueries } from '../../../findings/finding.ts';
import type { Folder } from '../../../listing/folder.ts';
import { fromFiles } from '../../../reading/folder-warnings.ts';
import { sameType } from '../../../schema/print.ts';
import { storedField } from '../../state/descriptor.ts';
import {
  columnsIn,
  decodeEvidence,
  headOf,
  type StoredEvidence,
  wasCheckedBy,
} from '../../state/stored-evidence.ts';
import type { ExistingTable } from './existing-table.ts';
import type { FilePass, FolderWork } from './file-pass.ts';
import { blamedFiles, listingOf, rejectionOf } from './rejections.ts';

/** Whether a pass that catches up has anything to read in a folder that has not changed. */
export function isBehind(
  stored: StoredEvidence,
  { catchUp, budget }: Pick<FilePass, 'catchUp' | 'budget'>,
): boolean {
  return (
    catchUp &&
    (headOf(stored)?.unread !== 0 || (budget === Infinity && !wasCheckedBy(CHECKS_VERSION, stored)))
  );
}

/** Outcomes that were too large to store may be just those for which the folder was rejected. */
const isWhole = ({ files, partly, outcomes }: FolderEvidence): boolean =>
  outcomes.size > 0 && [...files, ...partly].every(({ outcome }) => outcomes.has(outcome));

/** What earlier passes have stored of a folder, as far as it still holds. */
export function historyOf(folder: Folder, work: FolderWork, pass: FilePass, basis: Basis): FolderHistory {
  const { settings, rereadAll, catchUp, budget, rejections } = pass;
  const rejection = rejectionOf(rejections, folder.location);
  const stored = settings.spec.inferSchema ? work.storedOf(folder) : undefined;
  if (!stored && !rejection) return {};
  const isUsable = (text?: StoredEvidence): boolean =>
    !!text && !(catchUp && budget === Infinity && !wasCheckedBy(CHECKS_VERSION, text));
  const ofRejection = isUsable(rejection?.evidence) ? decodeEvidence(rejection!.evidence!, basis) : undefined;
  const ofEntry = stored && decodeEvidence(stored, basis);
  const isJudged = !rereadAll && !!stored?.seen?.startsWith(settings.inference);
  // Without outcomes, a list of files says only that they were judged as the summary has it.
  const evidence =
    ofRejection && isWhole(ofRejection)
      ? ofRejection
      : isUsable(stored) && (isJudged || ofEntry?.outcomes.size)
        ? ofEntry
        : undefined;
  const unchanged = work.unchanged.has(folder);
  const warnings = fromFiles(stored?.warnings);
  const urls = new Set(warnings.filter(affectsQueries).map(({ object }) => object!));
  const hasSummary = isJudged && isUsable(stored) && (ofEntry !== undefined || unchanged);
  const isAsRejected = rejection?.listing === listingOf(folder, settings.inference);
  return {
    evidence,
    summary: hasSummary
      ? {
          columns: columnsIn(stored!, stored!.columns) ?? stored!.columns.map(storedField),
          warnings,
          spellings: ofEntry?.spellings,
        }
      : undefined,
    blamed: rejection && (evidence !== ofRejection || !evidence) ? blamedFiles(rejection) : undefined,
    faulty: urls.size > 0 ? { urls, checked: new Set(ofEntry?.files.map(({ id }) => id)) } : undefined,
    // A new setting, or a change to a rejected folder, is a reason to look at the files that were passed over.
    catchUp: catchUp || (rejection ? !isAsRejected : !isJudged),
    unchanged,
    needsAllShapes: !unchanged && work.source?.ids.includes(folder.id),
  };
}

/** Under `updateBehavior: LOG` a type that is changed by hand stays, so the files must be checked against it. */
export function wasRetypedByHand({ columns, remembered = [] }: ExistingTable, spec: TableSpec): boolean {
  if (spec.updateBehavior !== 'LOG' || !spec.inferSchema) return false;
  const stored = new Map(columns.map(({ name, type }) => [name, type]));
  return remembered.some(({ name, type }) => {
    const edited = stored.get(name) ?? type;
    return type.kind !== 'void' && edited.kind !== 'string' && !sameType(edited, type);
  });
}

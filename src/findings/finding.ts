import { type Effect, entryFor, type FindingCode } from './catalogue.ts';
import type { Arguments } from './cures.ts';

/** How much of one folder has a finding. */
export interface Extent {
  /** Zero if another finding of the same folder, code and column has counted them. */
  files?: number;
  /** The rows in those files, if all are known. */
  rows?: number;
  /** When the oldest of them was written, in ms since the epoch. */
  since?: number;
}

/** Something that an engine would refuse or misread, or that a user should know. */
export interface Finding extends Arguments, Extent {
  code: FindingCode;
  /** The S3 object or folder, once that is known. */
  object?: string;
  /** Whether it keeps its folder out of the table. */
  rejects?: boolean;
  /** Set where that is not what the catalogue says, as for a rejected folder that no query reaches. */
  effect?: Effect;
}

/** A rejection counts whatever its code, since the folder's rows are missing. */
export function effectOf({ code, effect, rejects }: Finding): Effect {
  const own = effect ?? entryFor(code).effect;
  return rejects && own === 'None' ? 'MissingRows' : own;
}

export const affectsQueries = (finding: Finding): boolean => effectOf(finding) !== 'None';

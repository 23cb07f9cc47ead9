/** Why a set keeps no table for a folder. It is true where someone has to act, which makes the set Degraded. */
const NEEDS_ACTION = {
  TooManyTables: true,
  TemplateMismatch: true,
  NotApplied: true,
  NotDeleted: true,
  AccessDenied: true,
  TableFormatAppeared: true,
  TooManyDeletes: true,
  OwnerGone: true,
  OwnerUnknown: true,
  GuessedExclusion: true,
  LeftOut: true,
  HandWritten: false,
  ExistsInGlue: false,
  Excluded: false,
  Empty: false,
  NotATable: false,
} as const;

export interface Skipped {
  location: string;
  reason: keyof typeof NEEDS_ACTION;
  message: string;
}

export const needsAction = ({ reason }: Skipped): boolean => NEEDS_ACTION[reason];

/** Reasons come in the order above, so that stray files cannot crowd out the others. */
export const rankOf = ({ reason }: Skipped): number => Object.keys(NEEDS_ACTION).indexOf(reason);

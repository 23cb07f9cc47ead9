// What the previous pass found about the view, for a pass that looks only at the folders which events have named.
import { entryFor } from '../../../findings/catalogue.ts';
import type { Pending } from '../../change.ts';
import type { Findings } from '../../pass.ts';

const isOfView = (pending: Pending): boolean => 'view' in pending;

/** Every pass judges the whole view again, so nothing that was said of it is carried over. */
export const withoutViewFindings = (previous: Findings): Findings => ({
  ...previous,
  warnings: previous.warnings.filter(({ code }) => entryFor(code).about !== 'view'),
  pending: previous.pending.filter((pending) => !isOfView(pending)),
});

/** Whether the view was left unwritten, so that it does not remember all that has been read. */
export const leftViewBehind = ({ warnings, pending }: Findings): boolean =>
  pending.some(isOfView) || warnings.some(({ code }) => code === 'ViewOutdated' || code === 'ViewNotWritten');

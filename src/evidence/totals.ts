/** How much some folders hold. */
export interface Totals {
  files: number;
  bytes: number;
  rows: number;
  /** The folders whose rows are not all counted. */
  uncounted: number;
  /** The files that no pass has read to the end. */
  unread: number;
}

export const NO_DATA: Totals = { files: 0, bytes: 0, rows: 0, uncounted: 0, unread: 0 };

/** With a `sign` of -1, takes `b` away. */
export const addTotals = (a: Totals, b: Totals, sign = 1): Totals => ({
  files: a.files + sign * b.files,
  bytes: a.bytes + sign * b.bytes,
  rows: a.rows + sign * b.rows,
  uncounted: a.uncounted + sign * b.uncounted,
  unread: a.unread + sign * b.unread,
});

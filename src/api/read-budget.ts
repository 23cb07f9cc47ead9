const UNITS: Record<string, number> = {
  Ki: 2 ** 10,
  Mi: 2 ** 20,
  Gi: 2 ** 30,
  Ti: 2 ** 40,
  k: 1e3,
  M: 1e6,
  G: 1e9,
  T: 1e12,
};

export const DEFAULT_SAMPLE_SIZE = 2;
export const DEFAULT_READ_BUDGET = '512Mi';
export const READ_BUDGET_PATTERN = /^(all|[0-9]+(\.[0-9]+)?([KMGT]i|[kMGT])?)$/;
export const READ_BUDGET_FORM = 'a number of bytes such as 512Mi or 2Gi, 0, or all';

/** The bytes that a `readBudget` stands for. Text must match READ_BUDGET_PATTERN. */
export function budgetBytes(budget: string | number = DEFAULT_READ_BUDGET): number {
  if (typeof budget === 'number') return budget;
  return budget === 'all' ? Infinity : parseFloat(budget) * (UNITS[budget.replace(/^[0-9.]+/, '')] ?? 1);
}

export const conditionOf = (status, type) => status.conditions.find((condition) => condition.type === type);
export const reasonOf = (status) => conditionOf(status, 'Ready').reason;

export const warningCodes = (status) => (status.warnings ?? []).map(({ code }) => code);

/** Each code once, sorted. */
export const codesOf = (status) => [...new Set(warningCodes(status))].sort();

/** Such as `True Checked`. */
export function queryableOf(status) {
  const queryable = conditionOf(status, 'Queryable');
  return queryable && `${queryable.status} ${queryable.reason}`;
}

const INCIDENTAL = ['CreateTime', 'UpdateTime', 'CreationTime', 'VersionId'];

/** A copy of a table and its partitions in the stand-in: all but times and version ids. */
export function catalogSnapshot(aws, database, name) {
  const table = aws.glue.table(database, name);
  const partitions = aws.glue.partitions(database, name);
  for (const entry of table ? [table, ...partitions] : []) {
    for (const field of INCIDENTAL) delete entry[field];
  }
  return { table, partitions };
}

import { Problem } from '../api/problem.ts';
import type { Database, Table } from '../aws/ports.ts';

/** What the table is, if it is anything but plain files in folders with columns of its own. */
export function specialKindOf(table: Table): string | undefined {
  const parameters = new Map(
    Object.entries(table.Parameters ?? {}).map(([key, value]) => [key.toLowerCase(), value.toLowerCase()]),
  );
  const providers = [parameters.get('table_type'), parameters.get('spark.sql.sources.provider')];
  const tableType = table.TableType?.toUpperCase() ?? '';
  const inputFormat = table.StorageDescriptor?.InputFormat?.toLowerCase() ?? '';
  if (table.TargetTable) return 'a resource link';
  if (table.FederatedTable) return 'a federated table';
  if (tableType.endsWith('_VIEW') || table.ViewDefinition || table.IsMaterializedView) return 'a view';
  if (tableType === 'GOVERNED') return 'a governed table';
  if (providers.includes('iceberg') || parameters.has('metadata_location')) return 'an Iceberg table';
  if (providers.includes('delta')) return 'a Delta table';
  if (providers.includes('hudi') || inputFormat.startsWith('org.apache.hudi.')) return 'a Hudi table';
  if (parameters.get('transactional') === 'true') return 'a Hive ACID table';
  // Glue refuses columns beside the reference, and dropping it would cut the table off from its schema's owner.
  if (table.StorageDescriptor?.SchemaReference) return 'a table with columns from the Schema Registry';
  return inputFormat.endsWith('symlinktextinputformat') ? 'a table of manifest files' : undefined;
}

export function requirePlainTable(what: string, table: Table): void {
  const kind = specialKindOf(table);
  if (!kind) return;
  throw new Problem(
    'UnsupportedTable',
    `The ${what} is ${kind}, which is never changed. Choose another name.`,
  );
}

export function requirePlainDatabase(what: string, database: Database): void {
  if (!database.TargetDatabase && !database.FederatedDatabase) return;
  throw new Problem(
    'UnsupportedTable',
    `The ${what} is a link to another. Name the real one, through its own catalog.`,
  );
}

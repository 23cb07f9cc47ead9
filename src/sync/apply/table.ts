import { Problem } from '../../api/problem.ts';
import type { Catalog, Table, TableName } from '../../aws/ports.ts';
import { OWNER_PARAMETER } from '../ownership.ts';
import type { Index } from '../table/files/indexes.ts';
import type { TableTarget } from '../table/files/plan-table.ts';
import type { Ledger } from '../report/report-builder.ts';

/** The table as this pass knows it, through the pass's own writes. */
export class TableWriter {
  private table: Table | undefined;
  /** Set after a write, whose new VersionId Glue does not tell. */
  private written = false;
  private readonly catalog: Catalog;
  private readonly name: TableName;
  private readonly ledger: Ledger;
  private readonly indexes: Index[];

  constructor(catalog: Catalog, name: TableName, table: Table | undefined, indexes: Index[], ledger: Ledger) {
    this.catalog = catalog;
    this.name = name;
    this.table = table;
    this.indexes = indexes;
    this.ledger = ledger;
  }

  /** Throws ConcurrentModification if the table has gone, or changed hands, since it was written. */
  async current(): Promise<Table | undefined> {
    if (!this.written) return this.table;
    const owner = this.table?.Parameters?.[OWNER_PARAMETER];
    this.table = await this.catalog.getTable(this.name);
    this.written = false;
    if (this.table?.Parameters?.[OWNER_PARAMETER] === owner) return this.table;
    throw new Problem(
      'ConcurrentModification',
      'Another writer keeps replacing the table. Stop the other writer.',
    );
  }

  async apply({ input, differences }: TableTarget): Promise<void> {
    const { catalog, table, ledger } = this;
    const { database, name } = this.name;
    if (differences.length === 0) return;
    if (ledger.writes) {
      const skipArchive = differences.every(({ bookkeeping }) => bookkeeping);
      if (table) await catalog.updateTable(database, input, { versionId: table.VersionId, skipArchive });
      else await catalog.createTable(database, input, this.indexes);
      this.written = true;
      ledger.facts.owner = input.Parameters?.[OWNER_PARAMETER];
    }
    this.table = { ...input, ViewDefinition: undefined };
    ledger.changed({
      kind: 'table',
      action: table ? 'update' : 'create',
      name: `${database}.${name}`,
      differences,
    });
  }
}

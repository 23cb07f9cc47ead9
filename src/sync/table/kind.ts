import type { GlueTable } from '../../api/table.ts';
import type { AwsSession, Table, TableName } from '../../aws/ports.ts';
import type { Claim } from '../ownership.ts';
import type { Findings, PassContext, PassReport } from '../pass.ts';
import type { ReportBuilder } from '../report/report-builder.ts';
import type { Writer } from '../writer/writer.ts';

/** One attempt at a pass over a table that the resource may write. */
export interface TablePass {
  resource: GlueTable;
  context: PassContext;
  session: AwsSession;
  signal: AbortSignal;
  /** Takes an estimate of all the bytes that the attempt needs so far. Throws if it must stop. */
  holdMemory: (bytes: number) => void;
  report: ReportBuilder;
  writer: Writer;
  name: TableName;
  /** The table as Glue had it when it was claimed. Undefined if it is yet to be created. */
  table?: Table;
  claim: Claim;
}

/** The table as a pass leaves it. */
export interface TableResult {
  facts: PassReport['facts'];
  /** The verdict, unless a finding makes queries wrong. */
  queryable: NonNullable<PassReport['queryable']>;
  /** What a later pass over only some folders needs to know of the others. */
  known?: Pick<Findings, 'totals' | 'partitionsOutOfSight' | 'checkedProjection'>;
}

/** A way of storing a table in S3, such as plain files in folders. */
export interface TableKind {
  /** Throws UnsupportedTable if a table in Glue is of another kind. `what` names it in the message. */
  requireKind(what: string, table: Table): void;
  /** Brings the table in line with the spec and the data. Findings go into the report; a Problem ends the pass. */
  sync(pass: TablePass): Promise<TableResult>;
}

import type { StorageDescriptor, Table } from '../../../aws/ports.ts';
import { folderUrl } from '../../../partitions/location.ts';
import { newDescriptor } from '../../state/descriptor.ts';
import type { LakehouseEntry } from '../lakehouse/entry.ts';
import { lakehouseStateOf } from '../lakehouse/state.ts';
import { type Snapshot, snapshotSchema } from '../../../lakehouse/delta/state.ts';

/** Athena and Trino know a Delta table by the provider. The others are what Athena's DDL and a crawler add. */
const MARKS = {
  'spark.sql.sources.provider': 'delta',
  table_type: 'delta',
  classification: 'delta',
};

/** Engines go by this when a table is dropped, so an adopted table whose data they manage must not gain it. */
const EXTERNAL = { EXTERNAL: 'TRUE' };

/** No engine reads a Delta table through these classes. They are the placeholders that Spark and Trino write. */
const DESCRIPTOR: StorageDescriptor = {
  ...newDescriptor({ parameters: {} }),
  InputFormat: 'org.apache.hadoop.mapred.SequenceFileInputFormat',
  OutputFormat: 'org.apache.hadoop.hive.ql.io.HiveSequenceFileOutputFormat',
  SerdeInfo: {
    SerializationLibrary: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
    Parameters: { 'serialization.format': '1' },
  },
};

/** What makes an entry a Delta table at `location`. One that says the same in another spelling keeps that. */
export function deltaStorage(
  location: string,
  table: Table | undefined,
): Pick<LakehouseEntry, 'format' | 'location' | 'parameters' | 'newDescriptor' | 'serdeParameters'> {
  const wanted = table?.TableType === 'MANAGED_TABLE' ? MARKS : { ...MARKS, ...EXTERNAL };
  const marks = Object.entries(wanted).map(([key, value]): [string, string] => {
    const stored = table?.Parameters?.[key];
    return [key, stored?.toLowerCase() === value.toLowerCase() ? stored : value];
  });
  const path = table?.StorageDescriptor?.SerdeInfo?.Parameters?.path ?? '';
  return {
    format: 'delta',
    location,
    parameters: Object.fromEntries(marks),
    newDescriptor: DESCRIPTOR,
    serdeParameters: { path: folderUrl(path) === location ? path : location },
  };
}

/** Undefined if there is none, if it is mangled, or if the entry lay elsewhere: the log is then read again. */
export function storedSnapshot(table: Table | undefined, location: string): Snapshot | undefined {
  const stored = snapshotSchema.safeParse(lakehouseStateOf(table)?.seen).data;
  return folderUrl(table?.StorageDescriptor?.Location ?? '') === location ? stored : undefined;
}

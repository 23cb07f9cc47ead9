import type { Finding } from '../../findings/finding.ts';
import type { Storage } from '../format.ts';
import { ION_CLASSES } from '../ion/classes.ts';
import { textStorage } from '../text/storage.ts';

/** How an engine finds the records: one on each line, as a stream of values, or inside CloudTrail's wrapper. */
export type Reader = 'lines' | 'stream' | 'cloudTrail';

export const OPENX = 'org.openx.data.jsonserde.JsonSerDe';
const CLOUDTRAIL_INPUT = 'com.amazon.emr.cloudtrail.CloudTrailInputFormat';
const HIVE_JSON = 'org.apache.hive.hcatalog.data.JsonSerDe';
const OLD_CLOUDTRAIL = 'com.amazon.emr.hive.serde.CloudTrailSerde';

const CLASSES: Record<Reader, Pick<Storage, 'inputFormat' | 'outputFormat' | 'serde'>> = {
  lines: {},
  stream: ION_CLASSES,
  cloudTrail: { serde: HIVE_JSON, inputFormat: CLOUDTRAIL_INPUT },
};

export function readerOf(storage: Storage): Reader {
  if (storage.inputFormat === CLOUDTRAIL_INPUT) return 'cloudTrail';
  return storage.serde === ION_CLASSES.serde ? 'stream' : 'lines';
}

interface JsonLayout {
  reader: Reader;
  /** For Glue jobs, which read it from the table. Athena does not. */
  jsonPath?: string;
  compression?: string;
}

export function jsonStorage({ reader, jsonPath, compression }: JsonLayout): Storage {
  const parameters = { ...(jsonPath && { jsonPath }), ...(reader === 'stream' && { multiLine: 'true' }) };
  return {
    ...textStorage({ serde: OPENX, classification: 'json', compression, parameters }),
    ...CLASSES[reader],
  };
}

/** An earlier release chose CloudTrail's own SerDe, which misses newer fields. Hive's reads the same columns by name. */
export const withCurrentSerde = (storage: Storage): Storage =>
  storage.serde === OLD_CLOUDTRAIL ? { ...storage, serde: HIVE_JSON } : storage;

export function serdeFindings({ serde }: Storage): Finding[] {
  if (serde !== OLD_CLOUDTRAIL) return [];
  const message = `CloudTrailSerde misses CloudTrail's newer fields. In Glue, set the table's SerDe to ${HIVE_JSON}, and the next pass updates its partitions.`;
  return [{ code: 'OutdatedSerde', message }];
}

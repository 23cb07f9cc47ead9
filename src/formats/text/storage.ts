import { crawlerParameters } from '../crawler-parameters.ts';
import type { Storage } from '../format.ts';

interface TextStorageParts {
  serde: string;
  classification: string;
  serdeParameters?: Record<string, string>;
  parameters?: Record<string, string>;
  /** A crawler's compressionType; none if absent. */
  compression?: string;
}

/** Storage for files that are read line by line, with the parameters that a crawler gives every table. */
export function textStorage(parts: TextStorageParts): Storage {
  const { serde, classification, serdeParameters = {}, parameters, compression } = parts;
  return {
    inputFormat: 'org.apache.hadoop.mapred.TextInputFormat',
    outputFormat: 'org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat',
    serde,
    serdeParameters,
    parameters: { ...crawlerParameters(classification, compression), ...parameters },
  };
}

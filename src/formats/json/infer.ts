import type { FormatOptions } from '../../api/format-options.ts';
import { stringType } from '../../schema/text-values.ts';
import { mixedFormats } from '../detect.ts';
import { FileRefused, type Reading } from '../format.ts';
import { SAMPLED_RECORDS } from '../limits.ts';
import type { TextHead } from '../text/head.ts';
import { lineAt } from '../text/lines.ts';
import { textFormat } from '../text/signatures.ts';
import { columnsOf } from './columns.ts';
import { jsonFindings } from './findings.ts';
import { withKeys } from './keys.ts';
import { isCloudTrailPath, parsePath } from './path.ts';
import { type Sample, sampleRecords } from './records.ts';
import { jsonStorage, type Reader } from './storage.ts';

// Each AWS service fills these in its own way, so as structs they would grow and conflict without end.
const FREE_FORM_KEYS = [
  'requestParameters',
  'responseElements',
  'additionalEventData',
  'serviceEventDetails',
];

/** S3 and SQS notifications have a Records array too, but not these keys. */
function isCloudTrail(text: string): boolean {
  const start = /^\s*\{\s*"Records"\s*:\s*\[\s*(\]?)/.exec(text);
  return start !== null && (start[1] === ']' || (text.includes('"eventID"') && text.includes('"eventTime"')));
}

function refusal(text: string, sample: Sample): FileRefused {
  const format = textFormat(text);
  if (format !== 'json') return mixedFormats(format, 'json');
  const message =
    sample.malformedAt === undefined
      ? 'formatOptions.jsonPath matches nothing in the file. Correct the path, or move the file out of the location.'
      : `The record at line ${lineAt(text, sample.malformedAt)} is not a valid JSON object. Mend the file, or remove it.`;
  return new FileRefused('UnreadableFile', message);
}

function readerFor(sample: Sample, cloudTrail: boolean, multiLine: boolean | undefined): Reader {
  if (cloudTrail) return 'cloudTrail';
  return !sample.wrapped && (multiLine ?? sample.spansLinesAt !== undefined) ? 'stream' : 'lines';
}

/** Undefined if no record ends within the head. */
export function inferJson(head: TextHead, options: FormatOptions): Reading | undefined {
  const { text, complete, compression } = head;
  const path = options.jsonPath ?? (isCloudTrail(text) ? '$.Records[*]' : undefined);
  const steps = parsePath(path ?? '$');
  const sample = sampleRecords(text, steps, complete);
  if (sample.count === 0) {
    if (sample.malformedAt !== undefined) throw refusal(text, sample);
    if (!complete) return undefined;
    if (!sample.matched && text.trim() !== '') throw refusal(text, sample);
  }
  const { record, facts } = sample;
  const reader = readerFor(sample, isCloudTrailPath(steps), options.multiLine);
  if (reader === 'cloudTrail') {
    for (const key of FREE_FORM_KEYS) record.members?.get(key)?.scalar(stringType(''));
  }

  const found = columnsOf(record, facts.caseClash);
  const storage = jsonStorage({
    reader,
    compression,
    jsonPath: sample.wrapped ? (path ?? '$[*]') : undefined,
  });
  const unmapped =
    reader === 'lines' ? undefined : [...found.mappings].find(([name, key]) => name !== key.toLowerCase());
  return {
    columns: found.columns,
    storage:
      reader === 'lines' ? withKeys(storage, record.members?.keys() ?? [], found, facts.caseClash) : storage,
    records: head.estimateRecords(sample.count, complete && sample.count < SAMPLED_RECORDS ? 0 : sample.end),
    findings: sample.count > 0 ? jsonFindings(text, sample, reader, options, unmapped?.[0]) : [],
  };
}

import type { FormatName, FormatOptions } from '../../api/format-options.ts';
import { printType } from '../../schema/print.ts';
import { TEXT } from '../../schema/text-values.ts';
import type { Field } from '../../schema/types.ts';
import { mixedFormats } from '../detect.ts';
import { FileRefused, type Reading } from '../format.ts';
import { asText, isIdentifier } from '../text/identifiers.ts';
import { roundingFindings } from '../text/rounding.ts';
import { textFormat } from '../text/signatures.ts';
import { columnsOf } from './columns.ts';
import { jsonFindings } from './findings.ts';
import { withKeys } from './keys.ts';
import { isCloudTrailPath, parsePath, type Step } from './path.ts';
import type { RecordSummary } from './records.ts';
import { jsonStorage, type Reader } from './storage.ts';

// Each AWS service fills these in its own way, so as structs they would grow and conflict without end.
const FREE_FORM_KEYS = [
  'requestParameters',
  'responseElements',
  'additionalEventData',
  'serviceEventDetails',
];

export const RECORDS_START = /^\s*\{\s*"Records"\s*:\s*\[\s*(\]?)/;

/** What the start of a file decides. */
export interface Opening {
  path: string | undefined;
  steps: Step[];
  /** What the text looks like, for the message if it holds no record. */
  format: FormatName;
  isBlank: boolean;
  compression: string;
}

/** S3 and SQS notifications have a Records array too, but not these keys. */
function isCloudTrail(text: string): boolean {
  const start = RECORDS_START.exec(text);
  return start !== null && (start[1] === ']' || (text.includes('"eventID"') && text.includes('"eventTime"')));
}

export function openingOf(text: string, compression: string, options: FormatOptions): Opening {
  const path = options.jsonPath ?? (isCloudTrail(text) ? '$.Records[*]' : undefined);
  return {
    path,
    steps: parsePath(path ?? '$'),
    format: textFormat(text),
    isBlank: !/\S/.test(text),
    compression,
  };
}

function refusal({ format }: Opening, { malformedLine }: RecordSummary): FileRefused {
  if (format !== 'json') return mixedFormats(format, 'json');
  const message =
    malformedLine === undefined
      ? 'formatOptions.jsonPath matches nothing in the file. Correct the path, or move the file out of the location.'
      : `The record at line ${malformedLine} is not a valid JSON object. Mend the file, or remove it.`;
  return new FileRefused('UnreadableFile', message);
}

function readerFor(summary: RecordSummary, cloudTrail: boolean, multiLine: boolean | undefined): Reader {
  if (cloudTrail) return 'cloudTrail';
  return !summary.wrapped && (multiLine ?? summary.spanningLine !== undefined) ? 'stream' : 'lines';
}

/** A name, with the column inside which it lies if it is that of a field. */
function placeOf(name: string, columns: readonly Field[]): { name: string; column?: string } {
  const holds = ({ type }: Field): boolean =>
    printType(type)
      .split(/[<,]/)
      .some((part) => part.startsWith(`${name}:`));
  return {
    name,
    column: columns.some((column) => column.name === name) ? undefined : columns.find(holds)?.name,
  };
}

export function readingOf(opening: Opening, summary: RecordSummary, options: FormatOptions): Reading {
  const { record, facts, count } = summary;
  if (count === 0 && (summary.malformedLine !== undefined || (!summary.matched && !opening.isBlank))) {
    throw refusal(opening, summary);
  }
  const reader = readerFor(summary, isCloudTrailPath(opening.steps), options.multiLine);
  if (reader === 'cloudTrail') {
    for (const key of FREE_FORM_KEYS) record.members?.get(key)?.scalar(TEXT, '');
  }

  const found = columnsOf(record, facts.caseClash);
  const storage = jsonStorage({
    reader,
    compression: opening.compression,
    jsonPath: summary.wrapped ? (opening.path ?? '$[*]') : undefined,
  });
  const unmapped =
    reader === 'lines' ? undefined : [...found.mappings].find(([name, key]) => name !== key.toLowerCase());
  return {
    // OpenX reads a number in a string column as its text, which Ion's SerDe does not.
    columns: found.columns.map(({ name, type }) => ({
      name,
      type: reader === 'lines' && isIdentifier(name, type) ? asText(type) : type,
    })),
    storage:
      reader === 'lines' ? withKeys(storage, record.members?.keys() ?? [], found, facts.caseClash) : storage,
    records: count,
    findings:
      count > 0
        ? [
            ...jsonFindings(summary, reader, options, unmapped && placeOf(unmapped[0], found.columns)),
            ...roundingFindings(found.rounded),
          ]
        : [],
    ...(found.sizes && { sizes: found.sizes }),
    ...(found.spellings && { spellings: found.spellings }),
  };
}

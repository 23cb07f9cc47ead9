import type { FormatOptions } from '../../api/format-options.ts';
import type { Finding } from '../../findings/finding.ts';
import type { RecordSummary } from './records.ts';
import type { Reader } from './storage.ts';

function lineFindings({ wrapped, spanningLine, sharedLine, blankLine }: RecordSummary): Finding[] {
  if (wrapped) {
    const message =
      'The records lie inside an array or an object. Glue jobs follow the jsonPath parameter, but Athena cannot. Write one record on each line.';
    return [{ code: 'WrappedRecords', message }];
  }
  if (spanningLine !== undefined) {
    const message = `The record at line ${spanningLine} spans lines, so queries fail. Write one record on each line, or set formatOptions.multiLine to true.`;
    return [{ code: 'MultiLineRecords', message, effect: 'QueryFails' }];
  }
  if (sharedLine !== undefined) {
    const message = `Line ${sharedLine} holds several records, and engines that read lines lose all but the first. End each record with a line break, or set formatOptions.multiLine to true.`;
    return [{ code: 'RecordsShareLine', message }];
  }
  const message =
    'The file has a blank line, and engines count it as a row of NULLs. Remove blank lines, or filter them out in queries.';
  return blankLine ? [{ code: 'BlankRows', message }] : [];
}

/** `unmapped` is a name whose key only OpenX's SerDe could find. */
export function jsonFindings(
  summary: RecordSummary,
  reader: Reader,
  options: FormatOptions,
  unmapped?: { name: string; column?: string },
): Finding[] {
  const findings = reader === 'lines' ? lineFindings(summary) : [];
  if (reader === 'stream' && options.multiLine === undefined) {
    const message =
      "Records span lines, so the table uses Ion's SerDe, which Athena has and most other engines lack. Write one record on each line, or accept this by setting formatOptions.multiLine to true.";
    findings.push({ code: 'MultiLineJson', message });
  }
  if (summary.malformedLine !== undefined) {
    const message = `Line ${summary.malformedLine} does not hold a valid JSON object, so queries that reach it may fail. Mend it, or set ignore.malformed.json: "true" in serdeParameters.`;
    findings.push({ code: 'MalformedRecords', message });
  }
  if (summary.facts.repeated) {
    const message =
      'An object has the same key twice, so engines fail on it or lose one value. Write each key once.';
    findings.push({ code: 'DuplicateKeys', message });
  }
  if (unmapped !== undefined) {
    const { name, column } = unmapped;
    const message = `The key behind ${name} cannot be a name, and this table's SerDe cannot map it, so it reads as NULL. Rename the key${column ? `, or pin ${column} as string` : ''}.`;
    findings.push({ code: 'UnmappedKey', message, column });
  }
  return findings;
}

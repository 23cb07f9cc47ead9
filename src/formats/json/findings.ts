import type { FormatOptions } from '../../api/format-options.ts';
import type { Finding } from '../format.ts';
import { lineAt } from '../text/lines.ts';
import type { Sample } from './records.ts';
import type { Reader } from './storage.ts';

function lineFindings(text: string, { wrapped, spansLinesAt, sharesLineAt, blankLine }: Sample): Finding[] {
  if (wrapped) {
    const message =
      'The records lie inside an array or an object. Glue jobs follow the jsonPath parameter, but Athena cannot. Write one record on each line.';
    return [{ code: 'WrappedRecords', message }];
  }
  if (spansLinesAt !== undefined) {
    const message = `The record at line ${lineAt(text, spansLinesAt)} spans lines, so queries fail. Write one record on each line, or set formatOptions.multiLine to true.`;
    return [{ code: 'MultiLineRecords', message }];
  }
  if (sharesLineAt !== undefined) {
    const message = `Line ${lineAt(text, sharesLineAt)} holds several records, and engines that read lines lose all but the first. End each record with a line break, or set formatOptions.multiLine to true.`;
    return [{ code: 'RecordsShareLine', message }];
  }
  const message =
    'The file has a blank line, and engines count it as a row of NULLs. Remove blank lines, or filter them out in queries.';
  return blankLine ? [{ code: 'BlankRows', message }] : [];
}

/** `unmapped` is a name whose key only OpenX's SerDe could find. */
export function jsonFindings(
  text: string,
  sample: Sample,
  reader: Reader,
  options: FormatOptions,
  unmapped?: string,
): Finding[] {
  const findings = reader === 'lines' ? lineFindings(text, sample) : [];
  if (reader === 'stream' && options.multiLine === undefined) {
    const message =
      "Records span lines, so the table uses Ion's SerDe, which Athena has and most other engines lack. Write one record on each line, or accept this by setting formatOptions.multiLine to true.";
    findings.push({ code: 'MultiLineRecords', message });
  }
  if (sample.malformedAt !== undefined) {
    const message = `Line ${lineAt(text, sample.malformedAt)} does not hold a valid JSON object, so queries that reach it may fail. Mend it, or set ignore.malformed.json: "true" in serdeParameters.`;
    findings.push({ code: 'MalformedRecords', message });
  }
  if (sample.facts.repeated) {
    const message =
      'An object has the same key twice, so engines fail on it or lose one value. Write each key once.';
    findings.push({ code: 'DuplicateKeys', message });
  }
  if (unmapped !== undefined) {
    const message = `The key behind ${unmapped} cannot be a name, and this table's SerDe cannot map it, so it reads as NULL. Rename the key, or pin the column that holds it to string.`;
    findings.push({ code: 'UnmappedKey', message });
  }
  return findings;
}

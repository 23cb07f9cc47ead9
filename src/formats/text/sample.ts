import type { FormatName, FormatOptions } from '../../api/format-options.ts';
import type { Finding } from '../../findings/finding.ts';
import { refuseBinary } from '../detect.ts';
import type { DataFile, Reading } from '../format.ts';
import { checkColumns } from '../limits.ts';
import { readHead, type TextHead } from './head.ts';

/** Adds the findings about compression and the encoding. Throws FileRefused for columns that Glue could not hold. */
export function completed(reading: Reading, findings: readonly Finding[]): Reading {
  checkColumns(reading.columns);
  return { ...reading, findings: [...findings, ...reading.findings] };
}

/** Reads ever longer heads until `infer` gives a result, which it must for a complete one. */
export async function readSample(
  file: DataFile,
  format: FormatName,
  options: FormatOptions,
  infer: (head: TextHead, options: FormatOptions) => Reading | undefined,
): Promise<Reading> {
  for (let head = await readHead(file, options); ; head = await head.grow()) {
    refuseBinary(head, format);
    const reading = infer(head, options);
    if (reading) return completed(reading, head.findings);
  }
}

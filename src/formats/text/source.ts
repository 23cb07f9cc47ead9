// A format has one reader. For a sample it is shown only the head of the file.
import type { FormatName } from '../../api/format-options.ts';
import { refuseBinary } from '../detect.ts';
import { type DataFile, type Reading, sampledIf, type WholeRead } from '../format.ts';
import { checkColumns } from '../limits.ts';
import { readHead, type TextHead } from './head.ts';
import { type Consumed, type TextConsumer, WholeText } from './whole.ts';

export interface RecordConsumer extends TextConsumer {
  /** Where its last record ends in the last text that it took. Undefined if that takes more text. */
  readonly end: number | undefined;
}

interface Taken<Consumer> extends Consumed<Consumer> {
  /** Set if only some of the text was taken: the records in the whole file, given those that were found. */
  estimate?: (records: number) => number;
}

export interface TextSource {
  /** Shows ever longer heads to `begin` until it gives a consumer, which it must for a complete one. */
  read<Consumer extends RecordConsumer>(
    begin: (head: TextHead) => Consumer | undefined,
  ): Promise<Taken<Consumer>>;
}

export function textSource(
  file: DataFile,
  format: FormatName,
  encoding?: string,
  whole?: WholeRead,
): TextSource {
  if (whole) return new WholeText(file, format, whole, encoding);
  return {
    async read(begin) {
      for (let head = await readHead(file, { encoding }); ; head = await head.grow()) {
        refuseBinary(head, format);
        const consumer = begin(head);
        if (!consumer) continue;
        const { complete, findings } = head;
        const hasStopped = consumer.take(head.text, complete) === undefined;
        if (complete && !hasStopped) return { consumer, findings };
        const { end } = consumer;
        if (end !== undefined) {
          return { consumer, findings, estimate: (records) => head.estimateRecords(records, end) };
        }
      }
    },
  };
}

/** Adds what the source knows. Throws FileRefused for columns that Glue could not hold. */
export function completed(reading: Reading, { findings, estimate }: Taken<unknown>): Reading {
  checkColumns(reading.columns);
  return {
    ...reading,
    findings: [...findings, ...reading.findings],
    ...(estimate && { records: estimate(reading.records ?? 0), ...sampledIf(true) }),
  };
}

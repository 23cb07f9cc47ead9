import type { Field } from '../../schema/types.ts';
import { crawlerParameters } from '../crawler-parameters.ts';
import { refuseBinary } from '../detect.ts';
import { type Format, type Reading, sampledIf, type Storage } from '../format.ts';
import { checkColumns, limitExceeded, mebibytes } from '../limits.ts';
import { readHead, type TextHead } from '../text/head.ts';
import { incompatible } from '../text/joining.ts';
import { columnNames } from '../text/names.ts';
import { binaryFormat } from '../text/signatures.ts';
import { ION_CLASSES } from './classes.ts';
import { extractorFor, joinExtractors } from './extractors.ts';
import { corrupt, frameBinary, frameText } from './frame.ts';
import { findFieldClash, TypeChooser } from './types.ts';
import { RecordReader } from './values.ts';

/** Lower than for other text: ion-js may take 32 bytes of heap for each character. */
const MAX_RECORD_BYTES = 4 * 1024 * 1024;

function storageOf(serdeParameters: Record<string, string>, compressionType: string): Storage {
  return {
    ...ION_CLASSES,
    serdeParameters,
    parameters: crawlerParameters('ion', compressionType),
  };
}

const isBinary = (head: TextHead): boolean => binaryFormat(head.bytes) === 'ion';

function readRecords(head: TextHead): RecordReader {
  const content = isBinary(head) ? head.bytes : head.text;
  const frame = typeof content === 'string' ? frameText(content) : frameBinary(content);
  const length = head.complete && !frame.cut ? content.length : frame.length;
  const records = new RecordReader(
    typeof content === 'string' ? content.slice(0, length) : content.subarray(0, length),
  );
  records.read();
  if (head.complete && frame.cut) throw corrupt('at its end, which is in the middle of a value');
  return records;
}

function estimateRecords(head: TextHead, { count, end, stoppedEarly }: RecordReader): number {
  if (head.complete && !stoppedEarly) return count;
  // The estimate takes a count of characters, so the bytes of binary Ion are scaled to one.
  return head.estimateRecords(count, isBinary(head) ? (end * head.text.length) / head.bytes.length : end);
}

function readingOf(head: TextHead, records: RecordReader): Reading {
  const types = new TypeChooser();
  const fields = [...records.row.fields.values()];
  const names = columnNames(fields.map(({ name }) => name));
  const columns: Field[] = [];
  const extractors: [string, string][] = [];
  for (const [index, field] of fields.entries()) {
    const name = names[index] ?? field.name;
    const type = types.typeOf(field, name);
    if (!type) continue;
    columns.push({ name, type });
    extractors.push(...extractorFor(name, field.name));
  }
  checkColumns(columns);
  // The SerDe tells text from binary by itself when it reads: ion.encoding is for INSERT.
  const serdeParameters = {
    'ion.encoding': isBinary(head) ? 'BINARY' : 'TEXT',
    ...Object.fromEntries(extractors),
  };
  return {
    columns,
    storage: storageOf(serdeParameters, head.compression),
    records: estimateRecords(head, records),
    ...sampledIf(!head.complete || records.stoppedEarly),
    findings: [...head.findings, ...types.findings],
  };
}

export const ion: Format = {
  name: 'ion',
  readsOnlyHeads: true,

  // Values take their column's type as text does, but only within one kind, which join sees to.
  rules: () => ({ matchBy: 'name', matchFieldsBy: 'name', values: 'text', widen: true }),

  async read(file) {
    for (let head = await readHead(file); ; head = await head.grow()) {
      if (!isBinary(head)) refuseBinary(head, 'ion');
      const records = readRecords(head);
      if (records.count > 0 || head.complete) return readingOf(head, records);
      if (head.bytes.length >= MAX_RECORD_BYTES) {
        throw limitExceeded(`No record ends within the first ${mebibytes(MAX_RECORD_BYTES)} of the file`);
      }
    }
  },

  declare: (columns) =>
    storageOf(Object.fromEntries(columns.flatMap(({ name }) => extractorFor(name, name))), 'none'),

  join(known, seen) {
    const clash = findFieldClash(known.columns, seen.columns, '');
    if (clash) {
      const message = `Column ${clash}, and the Ion SerDe does not convert between them. Write it as one type in all files.`;
      throw incompatible(message);
    }
    return { ...known.storage, serdeParameters: joinExtractors(known, seen) };
  },
};

import { type FormatOptions, OPTIONS_BY_FORMAT } from '../../api/format-options.ts';
import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';
import type { Finding } from '../../findings/finding.ts';
import type { MergeRules } from '../../schema/merge.ts';
import type { HiveType } from '../../schema/types.ts';
import { crawlerParameters } from '../crawler-parameters.ts';
import { FileRefused, type Format, type Reading, sampledIf, type Storage } from '../format.ts';
import { checkColumns } from '../limits.ts';
import { checkEncoding } from '../text/encoding.ts';
import type { TextHead } from '../text/head.ts';
import { incompatible } from '../text/joining.ts';
import { safeName } from '../text/names.ts';
import { DEFAULT_VALUE_TAG, fieldsOf, inOutlineOf } from './columns.ts';
import { readXmlHead } from './head.ts';
import { detectRowTag } from './row-tag.ts';
import { readRows } from './rows.ts';
import { localName } from './scan.ts';
import { parseWithSchema } from './with-schema.ts';

const BY_NAME: MergeRules = { matchBy: 'name', matchFieldsBy: 'name', values: 'text', widen: true };

const NOT_QUERYABLE: Finding = {
  code: 'XmlNotQueryable',
  message:
    'Athena cannot read XML; only Glue jobs can use this table. To query it, convert it to Parquet in a job.',
};

const SELF_CLOSING: Finding = {
  code: 'XmlSelfClosingRows',
  message: 'Glue jobs cannot read rows that are self-closing elements. Write each row with an end tag.',
};

/** For the jobs that read the table. withSchema is left out: the columns say the same. */
function optionParameters(options: FormatOptions): Record<string, string> {
  const stated = OPTIONS_BY_FORMAT.xml.filter((name) => name !== 'withSchema' && options[name] !== undefined);
  return Object.fromEntries(stated.map((name) => [name, String(options[name])]));
}

/** XML has no SerDe: jobs go by the classification. */
function storageOf(options: FormatOptions, compressionType: string): Storage {
  const parameters = crawlerParameters('xml', compressionType);
  return { serdeParameters: {}, parameters: { ...parameters, ...optionParameters(options) } };
}

function missingRows(rowTag: string, likely: string): FileRefused {
  return new FileRefused(
    'XmlRowTagNotFound',
    `The file has no element named ${plainText(rowTag)}; its rows look like ${plainText(likely, 80)}. Correct rowTag, minding its case.`,
  );
}

/** Undefined if the head ends before its first row does. */
function readingOf(head: TextHead, options: FormatOptions): Reading | undefined {
  const { text, complete, compression } = head;
  const rowTag = options.rowTag ?? detectRowTag(text, complete);
  const rows = rowTag === undefined ? undefined : readRows(text, complete, rowTag, options);
  if (rowTag === undefined || !rows?.count) {
    if (!complete) return undefined;
    const likely = detectRowTag(text, complete);
    if (rowTag && likely) throw missingRows(rowTag, likely);
    return { columns: [], storage: storageOf(options, compression), records: 0, findings: [] };
  }
  const columns =
    options.withSchema === undefined ? fieldsOf('', rows.row, options) : parseWithSchema(options.withSchema);
  checkColumns(columns);
  return {
    columns,
    storage: storageOf({ ...options, rowTag: structuredClone(rowTag) }, compression),
    records: complete && !rows.satisfied() ? rows.count : head.estimateRecords(rows.count, rows.end),
    ...sampledIf(!complete || rows.satisfied()),
    // The head's other findings are about what Athena would do.
    findings: [
      NOT_QUERYABLE,
      ...(rows.selfClosing ? [SELF_CLOSING] : []),
      ...head.findings.filter(({ code }) => code === 'TruncatedFile'),
    ],
  };
}

export const xml: Format = {
  name: 'xml',
  readsOnlyHeads: true,

  rules({ parameters }) {
    const valueField = safeName(parameters.valueTag ?? DEFAULT_VALUE_TAG);
    const align = (known: HiveType, seen: HiveType): [HiveType, HiveType] => [
      inOutlineOf(known, seen, valueField),
      inOutlineOf(seen, known, valueField),
    ];
    return { ...BY_NAME, align };
  },

  checkOptions({ rowTag, valueTag, encoding, withSchema }) {
    checkEncoding(encoding);
    if (withSchema !== undefined) parseWithSchema(withSchema);
    if (rowTag !== undefined && /[\s<>/"'=&]/.test(rowTag)) {
      throw new Problem('InvalidSpec', "formatOptions.rowTag must be an element's name alone, such as book.");
    }
    if (valueTag !== undefined && safeName(valueTag) === '') {
      throw new Problem('InvalidSpec', 'formatOptions.valueTag names a field: give it a letter or a digit.');
    }
  },

  async read(file, options) {
    for (let head = await readXmlHead(file, options.encoding); ; head = await head.grow()) {
      const reading = readingOf(head, options);
      if (reading) return reading;
    }
  },

  declare: (_columns, options) => storageOf(options, 'none'),

  join({ storage: known }, { storage: seen }, { options }) {
    const seenTag = seen.parameters.rowTag;
    const rowTag = options.rowTag ?? known.parameters.rowTag ?? seenTag;
    if (rowTag && seenTag && localName(rowTag) !== localName(seenTag)) {
      throw incompatible(
        `Its rows look like ${plainText(seenTag, 80)} elements, and the table's are ${plainText(rowTag, 80)}. Set formatOptions.rowTag.`,
      );
    }
    return { ...known, parameters: { ...known.parameters, ...optionParameters({ ...options, rowTag }) } };
  },
};

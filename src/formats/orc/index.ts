import type { Finding } from '../../findings/finding.ts';
import { withoutRows } from '../../schema/types.ts';
import { unsupportedCodec } from '../binary/notes.ts';
import { crawlerParameters } from '../crawler-parameters.ts';
import type { Format, Storage } from '../format.ts';
import { convertTypes } from './columns.ts';
import { ORC_CONVERSIONS } from './conversions.ts';
import { type Footer, readFooter } from './footer.ts';

const storage = (): Storage => ({
  inputFormat: 'org.apache.hadoop.hive.ql.io.orc.OrcInputFormat',
  outputFormat: 'org.apache.hadoop.hive.ql.io.orc.OrcOutputFormat',
  serde: 'org.apache.hadoop.hive.ql.io.orc.OrcSerde',
  serdeParameters: {},
  parameters: crawlerParameters('orc'),
});

/** The fields that Hive wraps each row of a transactional table in. */
const ACID_COLUMNS = 'operation,originaltransaction,bucket,rowid,currenttransaction,row';
const ACID: Finding = {
  code: 'UnsupportedEncoding',
  message:
    'The file holds the changes of a Hive transactional table, deleted rows included. Export the table as plain ORC.',
};

function encodingFindings({ codec, version, encrypted }: Footer): Finding[] {
  const findings: Finding[] = [];
  const [major = 0, minor = 0] = version;
  if (codec === 'lzo' || codec === 'brotli') findings.push(unsupportedCodec(codec, 'zlib, Snappy or zstd'));
  if (major > 0 || minor > 12) {
    const message = `The file is in ORC version ${major}.${minor}, which engines refuse or misread. Write version 0.12.`;
    findings.push({ code: 'UnsupportedEncoding', message });
  }
  if (encrypted) {
    const message = 'The file has encrypted columns, which read as their masks. Use S3 encryption instead.';
    findings.push({ code: 'UnsupportedEncoding', message });
  }
  return findings;
}

export const orc: Format = {
  name: 'orc',

  // Trino reads columns by position whatever orc.column.index.access says, so position is safe for both engines.
  rules: () => ({
    matchBy: 'position',
    matchFieldsBy: 'name',
    values: 'binary',
    widen: true,
    conversions: ORC_CONVERSIONS,
  }),

  async read(file) {
    const footer = await readFooter(file);
    const { columns, findings } = convertTypes(footer.types);
    if (columns.map(({ name }) => name).join() === ACID_COLUMNS) findings.push(ACID);
    return {
      columns: footer.rows === 0 ? withoutRows(columns) : columns,
      storage: storage(),
      records: footer.rows,
      findings: [...encodingFindings(footer), ...findings],
    };
  },

  declare: storage,
};

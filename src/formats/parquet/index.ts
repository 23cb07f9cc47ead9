import type { FormatOptions } from '../../api/format-options.ts';
import { withoutRows } from '../../schema/types.ts';
import { keepingLengths } from '../binary/lengths.ts';
import { cachedBySchema } from '../binary/schema-cache.ts';
import { crawlerParameters } from '../crawler-parameters.ts';
import { FileRefused, type DataFile, type Format, type Reading, type Storage } from '../format.ts';
import { convertSchema } from './columns.ts';
import { PARQUET_CONVERSIONS } from './conversions.ts';
import { readFooter } from './footer.ts';
import { surveyRowGroups } from './row-groups.ts';

const schemaOf = cachedBySchema(convertSchema);

function storageFor(options: FormatOptions, glueWriter: boolean): Storage {
  const parameters = crawlerParameters('parquet');
  if (glueWriter || options.useGlueParquetWriter) parameters.useGlueParquetWriter = 'true';

  return {
    inputFormat: 'org.apache.hadoop.hive.ql.io.parquet.MapredParquetInputFormat',
    outputFormat: 'org.apache.hadoop.hive.ql.io.parquet.MapredParquetOutputFormat',
    serde: 'org.apache.hadoop.hive.ql.io.parquet.serde.ParquetHiveSerDe',
    serdeParameters: { 'serialization.format': '1' },
    parameters,
  };
}

async function read(file: DataFile, storage: Storage): Promise<Reading> {
  const footer = await readFooter(file);
  const schema = schemaOf(footer.schema);
  const { rows, findings, nulls } = surveyRowGroups(footer, schema.unsigned);
  let { columns } = schema;
  if (columns.length === 0) {
    throw new FileRefused(
      'UnreadableFile',
      'The file has no columns, so queries that reach it fail. Delete it.',
    );
  }
  if (rows === 0) columns = withoutRows(columns);
  else if (nulls.size > 0) ({ columns } = convertSchema(footer.schema, nulls));
  return { columns, storage, records: rows, findings: [...schema.findings, ...findings] };
}

function parquetFormat(name: 'parquet' | 'glueparquet'): Format {
  const glueWriter = name === 'glueparquet';
  return {
    name,
    rules({ parameters, serdeParameters }) {
      const byIndex = { ...serdeParameters, ...parameters }['parquet.column.index.access'];
      return {
        matchBy: byIndex?.toLowerCase() === 'true' ? 'position' : 'name',
        matchFieldsBy: 'name',
        values: 'binary',
        align: keepingLengths,
        conversions: PARQUET_CONVERSIONS,
        widen: !glueWriter && parameters.useGlueParquetWriter !== 'true',
      };
    },
    read: (file, options) => read(file, storageFor(options, glueWriter)),
    declare: (_columns, options) => storageFor(options, glueWriter),
  };
}

export const parquet = parquetFormat('parquet');
export const glueparquet = parquetFormat('glueparquet');

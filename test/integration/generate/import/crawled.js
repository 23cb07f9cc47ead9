const HIVE = 'org.apache.hadoop.hive';

export const TEXT = {
  csv: {
    serde: `${HIVE}.serde2.lazy.LazySimpleSerDe`,
    serdeParameters: { 'field.delim': ',' },
    parameters: {
      classification: 'csv',
      delimiter: ',',
      columnsOrdered: 'true',
      areColumnsQuoted: 'false',
      'skip.header.line.count': '1',
    },
  },
  json: {
    serde: 'org.openx.data.jsonserde.JsonSerDe',
    serdeParameters: { paths: 'Price,id' },
    parameters: { classification: 'json' },
  },
};

/** Registers a table as a crawler leaves it. `partitions` is `{ folder: values }`. */
export function createCrawled(glue, name, options = {}) {
  const { location = `s3://lake/${name}/`, keys = [], partitions = {}, crawler = 'nightly' } = options;
  const { storage = TEXT.csv, columns = { id: 'bigint', price: 'double' }, table, indexes } = options;
  const statistics = { objectCount: '1', sizeKey: '15', recordCount: '1', averageRecordSize: '6' };
  const shared = { ...storage.parameters, ...statistics, compressionType: 'none', typeOfData: 'file' };
  const Parameters = {
    ...shared,
    CrawlerSchemaSerializerVersion: '1.0',
    CrawlerSchemaDeserializerVersion: '1.0',
    UPDATED_BY_CRAWLER: crawler,
    ...options.parameters,
  };
  const descriptor = (Location, parameters) => ({
    Columns: Object.entries(columns).map(([Name, Type]) => ({ Name, Type })),
    Location,
    InputFormat: 'org.apache.hadoop.mapred.TextInputFormat',
    OutputFormat: `${HIVE}.ql.io.HiveIgnoreKeyTextOutputFormat`,
    Compressed: false,
    NumberOfBuckets: -1,
    SerdeInfo: { SerializationLibrary: storage.serde, Parameters: storage.serdeParameters },
    Parameters: parameters,
    ...storage.descriptor,
  });
  glue.call('CreateTable', {
    DatabaseName: 'shop',
    PartitionIndexes: indexes,
    TableInput: {
      Name: name,
      Owner: 'owner',
      Retention: 0,
      TableType: 'EXTERNAL_TABLE',
      PartitionKeys: keys.map((Name) => ({ Name, Type: 'string' })),
      StorageDescriptor: descriptor(location, Parameters),
      Parameters,
      ...table,
    },
  });
  for (const [folder, Values] of Object.entries(partitions)) {
    const url = folder.startsWith('s3://') ? folder : `${location}${folder}/`;
    const PartitionInput = { Values, StorageDescriptor: descriptor(url, shared) };
    glue.call('CreatePartition', { DatabaseName: 'shop', TableName: name, PartitionInput });
  }
}

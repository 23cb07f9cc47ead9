import { table } from '../../support/operator.js';
import { startStandIn } from '../../support/stand-in/index.js';

export const CSV = 'city,quantity\nOslo,1\nLima,2\n';

export const salesTable = (name, spec, metadata) =>
  table(name, { database: 'shop', location: 's3://data/sales/', ...spec }, metadata);

export const setOf = (spec, metadata, name = 'data') => ({
  ...table(name, { database: 'shop', location: 's3://data/', ...spec }, metadata),
  kind: 'GlueTableSet',
});

/** A stand-in that begins each case with the database `shop` and two days of sales. */
export function useSales() {
  const aws = {
    addDay: (day) => aws.s3.put('data', `sales/day=${day}/part.csv`, CSV),
    /** Adds a partition outside the table's location, which is lost if the table is dropped and made again. */
    addByHand(name) {
      const StorageDescriptor = {
        ...aws.glue.table('shop', name).StorageDescriptor,
        Location: 's3://data/by-hand/',
      };
      const PartitionInput = { Values: ['by-hand'], StorageDescriptor };
      aws.glue.call('CreatePartition', { DatabaseName: 'shop', TableName: name, PartitionInput });
    },
    days: (name) => aws.glue.partitions('shop', name).map(({ Values }) => Values[0]),
    owner: (name) => aws.glue.table('shop', name)?.Parameters['gluecatalog.dev/owner'],
  };
  beforeAll(async () => void Object.assign(aws, await startStandIn()));
  beforeEach(() => {
    aws.reset();
    aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'shop' } });
    aws.addDay('01');
    aws.addDay('02');
  });
  afterAll(() => aws.stop());
  return aws;
}

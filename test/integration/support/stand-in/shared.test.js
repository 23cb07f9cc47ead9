// What the stand-in and moto must agree on, through the AWS SDK.
import { paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { Readable } from 'node:stream';
import { startMoto } from '../../../../tools/rig/moto.js';
import { startStandIn } from '../../../support/stand-in/index.js';
import { createTable, failsWith, partition, pathsOf, tableInput, useServer } from './clients.js';

describe.each([
  ['the stand-in', () => startStandIn({ verifySignatures: true })],
  ['moto', startMoto],
])('%s', (_name, start) => {
  const aws = useServer(start);

  describe('Glue', () => {
    test('a database is created once, updated, and deleted', async () => {
      const { glue } = aws;
      const Name = 'sales';
      await glue.createDatabase({ DatabaseInput: { Name } });
      await failsWith(glue.createDatabase({ DatabaseInput: { Name } }), 'AlreadyExistsException');
      await glue.updateDatabase({ Name, DatabaseInput: { Name, Description: 'Sales' } });
      expect((await glue.getDatabase({ Name })).Database).toMatchObject({ Name, Description: 'Sales' });
      await glue.deleteDatabase({ Name });
      await failsWith(glue.getDatabase({ Name }), 'EntityNotFoundException');
      await failsWith(
        glue.createTable({ DatabaseName: Name, TableInput: tableInput({}) }),
        'EntityNotFoundException',
      );
    });

    test('UpdateTable replaces everything and archives a version', async () => {
      const { glue } = aws;
      const table = await createTable(glue, {}, { Description: 'Old', Parameters: { theirs: '1' } });
      const { DatabaseName } = table;
      await glue.updateTable({ DatabaseName, TableInput: tableInput({}, { Parameters: { ours: '2' } }) });
      const { Table } = await glue.getTable({ DatabaseName, Name: 'events' });
      expect(Table.Parameters).toEqual({ ours: '2' });
      expect(Table.Description).toBeUndefined();
      expect((await glue.getTableVersions(table)).TableVersions).toHaveLength(2);
    });

    test('a table is created once, listed, and deleted with its partitions', async () => {
      const { glue } = aws;
      const table = await createTable(glue);
      const { DatabaseName } = table;
      await glue.createPartition({ ...table, PartitionInput: partition('1') });
      await failsWith(
        glue.createTable({ DatabaseName, TableInput: tableInput({}) }),
        'AlreadyExistsException',
      );
      expect((await glue.getTables({ DatabaseName })).TableList).toMatchObject([{ Name: 'events' }]);
      await glue.deleteTable({ DatabaseName, Name: 'events' });
      await failsWith(glue.getPartitions(table), 'EntityNotFoundException');
    });

    test('batches report duplicate and missing partitions one by one', async () => {
      const { glue } = aws;
      const table = await createTable(glue);
      const [a, b, absent] = [partition('a'), partition('b'), partition('absent')];
      const failure = (field, { Values }, ErrorCode) => [{ [field]: Values, ErrorDetail: { ErrorCode } }];
      await glue.createPartition({ ...table, PartitionInput: a });

      const created = await glue.batchCreatePartition({ ...table, PartitionInputList: [a, b] });
      expect(created.Errors).toMatchObject(failure('PartitionValues', a, 'AlreadyExistsException'));

      const Entries = [b, absent].map((item) => ({
        PartitionValueList: item.Values,
        PartitionInput: { ...item, Parameters: { seen: 'yes' } },
      }));
      const updated = await glue.batchUpdatePartition({ ...table, Entries });
      expect(updated.Errors).toMatchObject(failure('PartitionValueList', absent, 'EntityNotFoundException'));

      const deleted = await glue.batchDeletePartition({ ...table, PartitionsToDelete: [a, absent] });
      expect(deleted.Errors).toMatchObject(failure('PartitionValues', absent, 'EntityNotFoundException'));

      const { Partitions } = await glue.batchGetPartition({ ...table, PartitionsToGet: [a, b] });
      expect(Partitions).toMatchObject([{ ...b, Parameters: { seen: 'yes' } }]);
    });

    test.each([
      ["city = 'Oslo'", ['Oslo/10', 'Oslo/2']],
      ['hour > 2', ['Oslo/10']],
      ["city <> 'Oslo' OR hour BETWEEN 9 AND 11", ['Oslo/10', 'Rome/1']],
      ["city = 'Rome' OR city = 'Oslo' AND hour = 2", ['Oslo/2', 'Rome/1']],
      ["(city = 'Rome' OR city = 'Oslo') AND hour = 2", ['Oslo/2']],
      ["city LIKE 'R_m%'", ['Rome/1']],
      ['hour NOT IN (1, 10)', ['Oslo/2']],
    ])('Expression %s', async (Expression, expected) => {
      const table = await createTable(aws.glue, { city: 'string', hour: 'int' });
      const PartitionInputList = [partition('Oslo', '2'), partition('Oslo', '10'), partition('Rome', '1')];
      await aws.glue.batchCreatePartition({ ...table, PartitionInputList });
      expect(pathsOf((await aws.glue.getPartitions({ ...table, Expression })).Partitions)).toEqual(expected);
    });

    test('crawlers are stored', async () => {
      const crawler = { Name: 'nightly', Role: 'crawler', Targets: { S3Targets: [{ Path: 's3://data/' }] } };
      await aws.glue.createCrawler({ ...crawler, Schedule: 'cron(0 1 * * ? *)' });
      const { Crawler } = await aws.glue.getCrawler({ Name: 'nightly' });
      expect(Crawler).toMatchObject({ ...crawler, Schedule: { ScheduleExpression: 'cron(0 1 * * ? *)' } });
      await failsWith(aws.glue.getCrawler({ Name: 'absent' }), 'EntityNotFoundException');
    });
  });

  describe('S3', () => {
    const Bucket = 'contract';
    const KEYS = ['t/a b+c%3D&<.csv', 't/h=10/x', 't/h=10/y', 't/h=2/x', 't/z', 't/\uff5e', 't/😀', 'u'];
    const keysOf = (page) => (page.Contents ?? []).map(({ Key }) => Key);
    const foldersOf = (page) => (page.CommonPrefixes ?? []).map(({ Prefix }) => Prefix);

    beforeAll(async () => {
      await aws.s3.createBucket({ Bucket });
      for (const Key of KEYS.toReversed()) await aws.s3.putObject({ Bucket, Key, Body: '0123456789' });
    });

    test('pages follow UTF-8 byte order', async () => {
      const pages = [];
      for await (const page of paginateListObjectsV2({ client: aws.s3, pageSize: 3 }, { Bucket })) {
        pages.push(page);
      }
      expect(pages.map(keysOf)).toEqual([KEYS.slice(0, 3), KEYS.slice(3, 6), KEYS.slice(6)]);
    });

    test('a delimiter folds each folder into one entry', async () => {
      const page = await aws.s3.listObjectsV2({ Bucket, Prefix: 't/h', Delimiter: '/' });
      expect([keysOf(page), foldersOf(page), page.KeyCount]).toEqual([[], ['t/h=10/', 't/h=2/'], 2]);
    });

    test('StartAfter is exclusive', async () => {
      const page = await aws.s3.listObjectsV2({ Bucket, Prefix: 't/h', StartAfter: 't/h=10/x' });
      expect(keysOf(page)).toEqual(['t/h=10/y', 't/h=2/x']);
    });

    test.each([
      ['bytes=2-4', '234', 'bytes 2-4/10'],
      ['bytes=8-99', '89', 'bytes 8-9/10'],
      ['bytes=7-', '789', 'bytes 7-9/10'],
      ['bytes=-2', '89', 'bytes 8-9/10'],
      ['bytes=-99', '0123456789', 'bytes 0-9/10'],
    ])('Range %s', async (Range, text, contentRange) => {
      const { Body, ContentRange } = await aws.s3.getObject({ Bucket, Key: KEYS[0], Range });
      expect([await Body.transformToString(), ContentRange]).toEqual([text, contentRange]);
    });

    test('a listing and a HEAD describe an object alike', async () => {
      const [{ ETag, Size, LastModified }] = (await aws.s3.listObjectsV2({ Bucket, Prefix: 'u' })).Contents;
      const head = await aws.s3.headObject({ Bucket, Key: 'u', IfMatch: ETag });
      expect(head).toMatchObject({ ETag, ContentLength: Size, LastModified });
    });

    test('failures carry their codes', async () => {
      const { s3 } = aws;
      await failsWith(s3.listObjectsV2({ Bucket: 'absent' }), 'NoSuchBucket');
      await failsWith(s3.getObject({ Bucket, Key: 'absent' }), 'NoSuchKey');
      await failsWith(s3.headObject({ Bucket, Key: 'absent' }), 'NotFound');
      await failsWith(s3.getObject({ Bucket, Key: 'u', Range: 'bytes=10-' }), 'InvalidRange');
      await failsWith(s3.getObject({ Bucket, Key: 'u', IfMatch: '"other"' }), 'PreconditionFailed');
    });

    test('a streamed upload can be archived, and then only described or deleted', async () => {
      const { s3 } = aws;
      const object = { Bucket: 'archive', Key: 'cold' };
      await s3.createBucket({ Bucket: 'archive' });
      const Body = Readable.from([Buffer.from('abc')]);
      await s3.putObject({ ...object, Body, ContentLength: 3, StorageClass: 'GLACIER' });
      expect(await s3.headObject(object)).toMatchObject({ ContentLength: 3, StorageClass: 'GLACIER' });
      await failsWith(s3.getObject(object), 'InvalidObjectState');
      await s3.deleteObject(object);
      await failsWith(s3.getObject(object), 'NoSuchKey');
    });
  });
});

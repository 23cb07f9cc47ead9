import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GetPartitionsCommand, GetTableCommand, GetTablesCommand, GlueClient } from '@aws-sdk/client-glue';
import { GetObjectCommand, ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import { parse, parseAllDocuments } from 'yaml';
import { createScope } from '../../../tools/demo/scope.js';
import { openStage } from '../../../tools/demo/stage.js';
import * as story from '../../../tools/demo/story.js';
import { createTerminal } from '../../../tools/demo/terminal.js';
import { startKubernetes } from '../../../tools/rig/kubernetes.js';
import { startMoto } from '../../../tools/rig/moto.js';
import { PROJECT_ROOT } from '../../../tools/rig/node-modules.js';
import { cliPath } from '../../support/cli.js';
import { condition } from '../../support/cluster-client.js';
import { startCountingProxy } from './counting-proxy.js';

// The cases are the story's chapters, so each builds on the one before.

const COLUMNS = [
  ...['created', 'firstname', 'lastname', 'city', 'product'].map((name) => `${name} string`),
  'unitprice double',
  'quantity bigint',
];
const CRAWLER_PARAMETERS = {
  classification: 'csv',
  compressionType: 'none',
  typeOfData: 'file',
  delimiter: ',',
  columnsOrdered: 'true',
  areColumnsQuoted: 'false',
  'skip.header.line.count': '1',
};
const SERDE = {
  SerializationLibrary: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
  Parameters: { 'field.delim': ',' },
};

const scope = createScope();
let kubernetes, proxy, stage, glue, s3;
let shown;

beforeAll(async () => {
  const { endpoint } = await scope.start(startMoto);
  kubernetes = await scope.start(startKubernetes);
  proxy = await scope.start(() => startCountingProxy(endpoint));
  const terminal = createTerminal({ write: (text) => (shown += text) });
  stage = await scope.start(() => openStage({ terminal, endpoint: proxy.endpoint, cli: cliPath() }));
  glue = new GlueClient({ endpoint });
  s3 = new S3Client({ endpoint, forcePathStyle: true });
}, 600_000);

beforeEach(() => {
  shown = '';
  proxy.calls.length = 0;
});

afterAll(() => scope.stop());

const tableOf = async (Name) => (await glue.send(new GetTableCommand({ DatabaseName: 'sales', Name }))).Table;
const typed = (columns) => columns.map(({ Name, Type }) => `${Name} ${Type}`);
const columnsOf = async (name) => typed((await tableOf(name)).StorageDescriptor.Columns);
const partitionsOf = async (TableName) =>
  (await glue.send(new GetPartitionsCommand({ DatabaseName: 'sales', TableName }))).Partitions;
const locationsOf = async (name) =>
  (await partitionsOf(name)).map(({ StorageDescriptor }) => StorageDescriptor.Location).sort();
const foldersUpTo = (last) =>
  Array.from({ length: last }, (_, at) => `s3://sales-data/sales/year=2021/month=01/day=0${at + 1}/`);
const resourceOf = async (name) => JSON.parse(await kubernetes.kubectl(['get', 'gluetable', name, '-ojson']));
const glueWrites = () => proxy.calls.filter((call) => /^glue:(?!Get|BatchGet)/.test(call));
const callsTo = (prefix) => proxy.calls.filter((call) => call.startsWith(prefix)).length;

test('three days of CSV with CRLF lie under names that say JSON', async () => {
  await story.dataArrives(stage);

  const Bucket = 'sales-data';
  const keys = (await s3.send(new ListObjectsV2Command({ Bucket }))).Contents.map(({ Key }) => Key);
  expect(keys).toEqual([1, 2, 3].map((day) => `sales/year=2021/month=01/day=0${day}/2021010${day}.json`));
  const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key: keys[0] }));
  expect(await Body.transformToString()).toMatch(
    /^created,firstname,lastname,city,product,unitprice,quantity\r\n2021-01-01T10:01:02,(.+\r\n)+$/,
  );
});

test('plan and sync make a first table, and leave nothing for the operator to find', async () => {
  await story.planAndSync(stage);

  const [, plan, sync] = shown.split(/^\$ glue-catalog (?:plan|sync) examples\/sales.yaml$/m);
  for (const column of COLUMNS) expect(plan).toContain(column);
  expect(sync).toContain('3 partitions');
  expect(glueWrites()).toEqual(
    expect.arrayContaining(['glue:CreateDatabase', 'glue:CreateTable', 'glue:BatchCreatePartition']),
  );
  await expect(tableOf('sales')).rejects.toMatchObject({ name: 'EntityNotFoundException' });
});

test("kubectl apply gives the columns, the SerDe, the crawler's parameters and three partitions", async () => {
  await story.installOperator(stage, kubernetes);
  await story.applyTable(stage);

  const { StorageDescriptor, PartitionKeys, Parameters } = await tableOf('sales');
  expect(typed(StorageDescriptor.Columns)).toEqual(COLUMNS);
  expect(typed(PartitionKeys)).toEqual(['year string', 'month string', 'day string']);
  expect(StorageDescriptor).toMatchObject({ SerdeInfo: SERDE, Parameters: CRAWLER_PARAMETERS });
  expect(Parameters).toMatchObject(CRAWLER_PARAMETERS);
  expect(await locationsOf('sales')).toEqual(foldersUpTo(3));
  for (const partition of await partitionsOf('sales')) {
    const parameters = { ...CRAWLER_PARAMETERS, objectCount: '1' };
    expect(partition).toMatchObject({
      Parameters: parameters,
      StorageDescriptor: { SerdeInfo: SERDE, Parameters: parameters },
    });
  }
  expect(glueWrites()).toContain('glue:CreateTable');

  for (const verb of ['apply -f', 'wait --for=condition=Ready', 'get']) {
    expect(shown).toContain(`\n$ kubectl ${verb} `);
  }
  expect(shown).toMatch(/^ +sales +sales +csv +3 +True +True +Synced /m);
  for (const column of COLUMNS) expect(shown.replace(/ +/g, ' ')).toContain(column);
  for (const text of [SERDE.SerializationLibrary, 'field.delim=,', 'classification=csv', ...foldersUpTo(3)]) {
    expect(shown).toContain(text);
  }
});

test('days 4 to 7 are added, and only their files are read', async () => {
  await story.moreDays(stage);

  expect(await locationsOf('sales')).toEqual(foldersUpTo(7));
  expect(await columnsOf('sales')).toEqual(COLUMNS);
  const { status } = await resourceOf('sales');
  expect(status).toMatchObject({ partitions: { total: 7, added: 4 }, lastPass: { filesOpened: 4 } });
  expect(callsTo('s3:GetObject')).toBe(4);
  expect(glueWrites()).toHaveLength(status.lastPass.glueWrites);
  expect(shown).toMatch(/^ +sales +sales +csv +7 +True +True +Synced /m);
});

test('one table takes the new column of day 8, and the one with LOG rejects the partition', async () => {
  await story.newColumn(stage);

  expect(await columnsOf('sales')).toEqual([...COLUMNS, 'discount double']);
  expect(await locationsOf('sales')).toEqual(foldersUpTo(8));
  expect(condition(await resourceOf('sales'), 'Degraded')).toBeUndefined();

  expect(await columnsOf('sales_frozen')).toEqual(COLUMNS);
  expect(await locationsOf('sales_frozen')).toEqual(foldersUpTo(7));
  const frozen = await resourceOf('sales-frozen');
  expect(frozen.spec.updateBehavior).toBe('LOG');
  expect(frozen.status.partitions).toMatchObject({ total: 7, rejected: 1 });
  for (const type of ['Ready', 'Degraded']) expect(condition(frozen, type).status).toBe('True');
  const [warning] = frozen.status.warnings;
  expect(warning.object).toContain('day=08');
  expect(warning.message).toMatch(/discount/);
  expect(shown).toContain(warning.message);
});

test('one more pass makes no Glue write and opens no file, and the counts shown are the true ones', async () => {
  await story.idlePass(stage);

  expect(glueWrites()).toEqual([]);
  expect(proxy.calls.filter((call) => !/^(glue:|s3:List)/.test(call))).toEqual([]);
  expect(callsTo('s3:List')).toBeGreaterThan(0);
  expect(JSON.parse(shown.match(/^ +(\{.*\})$/m)[1])).toMatchObject({
    glueWrites: 0,
    filesOpened: 0,
    glueRequests: callsTo('glue:'),
    s3Requests: callsTo('s3:'),
  });
  expect(shown).toContain('Glue writes: 0. Files opened: 0.');
});

const lakeTables = async () => (await glue.send(new GetTablesCommand({ DatabaseName: 'lake' }))).TableList;

test("the README's manifest makes a table of each folder, and a view with true types", async () => {
  await story.wholeBucket(stage);

  const [, inReadme] = /^```yaml\n(.*?)^```/ms.exec(readFileSync(join(PROJECT_ROOT, 'README.md'), 'utf8'));
  const applied = parseAllDocuments(readFileSync(join(PROJECT_ROOT, 'examples/table-set.yaml'), 'utf8'));
  expect(applied.at(-1).toJS()).toEqual(parse(inReadme));
  const formats = { customers: 'delta', orders: 'csv', stock: 'parquet', weblogs: 'grokLog' };
  for (const [name, format] of Object.entries(formats)) {
    const resource = await resourceOf(`lake.${name}`);
    expect([resource.status.format, condition(resource, 'Ready').status]).toEqual([format, 'True']);
    expect(shown).toMatch(new RegExp(`^ +lake.${name} +lake +${format} `, 'm'));
  }
  const view = (await lakeTables()).find(({ Name }) => Name === 'orders_typed');
  expect(typed(view.StorageDescriptor.Columns).slice(0, 3)).toEqual([
    'customer string',
    'ordered date',
    'total double',
  ]);
  expect(shown).toMatch(/^ +lake.orders_typed +customer string +ordered date +total double/m);
});

test('a new folder becomes a table, and nobody asks for a pass', async () => {
  await story.newFolder(stage);

  const returns = (await lakeTables()).find(({ Name }) => Name === 'returns');
  expect(typed(returns.StorageDescriptor.Columns)).toEqual([
    'product string',
    'units bigint',
    'reason string',
  ]);
  expect(shown.split('s3://lake-data/returns/')[1].match(/^\$ \S+ \S+/gm)).toEqual([
    '$ kubectl wait',
    '$ kubectl get',
  ]);
  expect(shown).toMatch(/^ +lake.returns +lake +json /m);
});

// Invented data in the folders, file names and formats that each producer's documentation describes.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { gzipSync } from 'node:zlib';
import { LOG_LINES } from './log-lines.js';

const ACCOUNT = '022222222222';
const DAY = 'eu-west-1/2024/03/01';
const uuid = (digit) => `${digit}a1b2c3d-0000-4000-8000-00000000000${digit}`;
const lines = (...rows) =>
  rows.map((row) => `${typeof row === 'string' ? row : JSON.stringify(row)}\n`).join('');
const gzip = (...rows) => gzipSync(lines(...rows));
const document = (value) => JSON.stringify(value, undefined, 2);

function parquet(columns) {
  const typeOf = (value) => ({ string: 'STRING', number: 'DOUBLE', bigint: 'INT64' })[typeof value];
  const columnData = Object.entries(columns).map(([name, data]) => ({ name, data, type: typeOf(data[0]) }));
  return Buffer.from(parquetWriteBuffer({ columnData }));
}

const costReport = (cost) =>
  gzip(
    'identity/LineItemId,lineItem/UsageAccountId,lineItem/UnblendedCost,lineItem/LineItemDescription',
    `a1,${ACCOUNT},${cost},"Storage, first tier"`,
  );
const COST_MANIFEST = document({ assemblyId: uuid(2), reportName: 'daily', reportKeys: ['daily-1.csv.gz'] });
const costExport = (cost) =>
  parquet({ line_item_usage_account_id: [ACCOUNT], line_item_unblended_cost: [cost] });

const FLOW_FIELDS =
  'version account-id interface-id srcaddr dstaddr srcport dstport protocol packets bytes start end action log-status';

const cloudFront = (...requests) =>
  gzip(
    '#Version: 1.0',
    '#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status cs(Referer) cs(User-Agent)',
    ...requests.map(([path, bytes]) =>
      [
        '2024-03-01',
        '10:00:00',
        'DUB2-C1',
        bytes,
        '192.0.2.7',
        'GET',
        'd1.example.net',
        path,
        200,
        '-',
        'Mozilla/5.0%20(KHTML,%20like%20Gecko)',
      ].join('\t'),
    ),
  );

const wafRequest = (action) =>
  gzip({
    timestamp: 1709287200000,
    formatVersion: 1,
    terminatingRuleId: 'Default_Action',
    action,
    terminatingRuleMatchDetails: [],
    httpRequest: { clientIp: '192.0.2.7', headers: [{ name: 'Host', value: 'example.com' }], uri: '/' },
  });

const configFile = (fields, ...items) =>
  gzipSync(
    JSON.stringify({
      fileVersion: '1.0',
      ...fields,
      configurationItems: items.map(([resourceType, configuration]) => ({
        relatedEvents: [],
        relationships: [{ resourceId: 'vpc-1', name: 'Is contained in Vpc' }],
        configuration,
        supplementaryConfiguration: {},
        tags: { 'aws:cloudformation:stack-name': 'shop' },
        configurationItemVersion: '1.3',
        configurationStateId: 1709287200000,
        awsAccountId: ACCOUNT,
        resourceType,
        ARN: 'arn:aws:ec2:eu-west-1::x',
      })),
    }),
  );
const INSTANCE = ['AWS::EC2::Instance', { state: { name: 'running' } }];
const VOLUME = ['AWS::EC2::Volume', { state: 'in-use' }];

const balancerLog = (prefix, name) =>
  `${prefix}/AWSLogs/${ACCOUNT}/elasticloadbalancing/${DAY}/${ACCOUNT}_elasticloadbalancing_eu-west-1_${name}`;

const rdsExport = (id, total) => ({
  [`rds/${id}/export_info_${id}.json`]: document({ exportTaskIdentifier: id, status: 'COMPLETE' }),
  [`rds/${id}/export_tables_info_${id}_from_1_to_2.json`]: document({ perTableStatus: [] }),
  [`rds/${id}/shop/public.orders/1/_SUCCESS`]: '',
  [`rds/${id}/shop/public.orders/1/part-00000-${uuid(1)}-c000.gz.parquet`]: parquet({
    id: [1n],
    total: [total],
  }),
  [`rds/${id}/shop/public.refunds/1/part-00000-${uuid(2)}-c000.gz.parquet`]: parquet({
    id: [7n],
    total: [0.5],
  }),
});

const dynamoExport = (id, title) => ({
  [`books/AWSDynamoDB/${id}/_started`]: '',
  [`books/AWSDynamoDB/${id}/data/k3f9a.json.gz`]: gzip({ Item: { Id: { N: '103' }, Title: { S: title } } }),
  [`books/AWSDynamoDB/${id}/manifest-files.json`]: lines({ itemCount: 1 }),
  [`books/AWSDynamoDB/${id}/manifest-summary.json`]: document({ outputFormat: 'DYNAMODB_JSON' }),
  [`books/AWSDynamoDB/${id}/manifest-summary.md5`]: 'c2FtcGxl',
});

/**
 * By producer: its `files`, oldest first, and the `tables` that they should give. Each table has its `keys` and
 * `partitions`, the `warning` that makes it not queryable if there is one, and a `select` with its `rows` if Trino
 * has its SerDe. `skipped` is a word of the reason for giving no table.
 */
export const PRODUCER_SAMPLES = {
  'Cost and Usage Report': {
    files: {
      [`cur/daily/20240301-20240401/${uuid(9)}/daily-1.csv.gz`]: costReport(1.5),
      [`cur/daily/20240301-20240401/${uuid(9)}/daily-Manifest.json`]: COST_MANIFEST,
      [`cur/daily/20240301-20240401/${uuid(2)}/daily-1.csv.gz`]: costReport(2.5),
      [`cur/daily/20240301-20240401/${uuid(2)}/daily-Manifest.json`]: COST_MANIFEST,
      'cur/daily/20240301-20240401/daily-Manifest.json': COST_MANIFEST,
      'cur/aws-programmatic-access-test-object': 'test',
    },
    tables: {
      daily: {
        keys: ['billing_period'],
        partitions: ['20240301-20240401'],
        warning: 'SideFile',
        select: `lineitem_usageaccountid, lineitem_unblendedcost FROM daily WHERE "$path" LIKE '%.csv.gz'`,
        rows: [[ACCOUNT, '2.5']],
      },
    },
  },
  'Data Exports': {
    files: {
      [`exports/costs/data/BILLING_PERIOD=2024-02/2024-03-02T01:00:00.000Z-${uuid(1)}/costs-00001.snappy.parquet`]:
        costExport(9.5),
      [`exports/costs/data/BILLING_PERIOD=2024-03/2024-03-02T01:00:00.000Z-${uuid(1)}/costs-00001.snappy.parquet`]:
        costExport(1.5),
      [`exports/costs/data/BILLING_PERIOD=2024-03/2024-03-03T01:00:00.000Z-${uuid(2)}/costs-00001.snappy.parquet`]:
        costExport(2.5),
      'exports/costs/metadata/BILLING_PERIOD=2024-03/costs-Manifest.json': document({ executionId: uuid(2) }),
    },
    tables: {
      costs: {
        keys: ['billing_period'],
        partitions: ['2024-02', '2024-03'],
        select: 'billing_period, line_item_unblended_cost FROM costs',
        rows: [
          ['2024-02', 9.5],
          ['2024-03', 2.5],
        ],
      },
    },
  },
  'VPC flow logs': {
    files: {
      [`AWSLogs/${ACCOUNT}/vpcflowlogs/${DAY}/${ACCOUNT}_vpcflowlogs_eu-west-1_fl-1_20240301T1000Z_0a.log.gz`]:
        gzip(
          FLOW_FIELDS,
          `2 ${ACCOUNT} eni-1 10.0.0.1 10.0.0.2 4711 443 6 2 84 1709287200 1709287260 ACCEPT OK`,
          `2 ${ACCOUNT} eni-2 - - - - - - - 1709287200 1709287260 - NODATA`,
        ),
    },
    tables: {
      vpcflowlogs: {
        keys: ['account', 'region', 'year', 'month', 'day'],
        partitions: [`${ACCOUNT}/${DAY}`],
        select: 'interface_id, account_id, bytes FROM vpcflowlogs',
        rows: [
          ['eni-1', ACCOUNT, 84],
          ['eni-2', ACCOUNT, null],
        ],
      },
    },
  },
  CloudFront: {
    files: {
      'cdn/E2EXAMPLE1.2024-03-01-10.0a1b2c3d.gz': cloudFront(['/a', 392]),
      'cdn/E2EXAMPLE1.2024-03-01-11.1a1b2c3d.gz': cloudFront(['/b', 10], ['/c', 20]),
    },
    tables: {
      cdn: {
        select: 'cs_uri_stem, sc_bytes FROM cdn',
        rows: [
          ['/a', 392],
          ['/b', 10],
          ['/c', 20],
        ],
      },
    },
  },
  WAF: {
    files: {
      [`AWSLogs/${ACCOUNT}/WAFLogs/cloudfront/edge/2024/03/01/10/00/${ACCOUNT}_waflogs_cloudfront_edge_20240301T1000Z_0a.log.gz`]:
        wafRequest('BLOCK'),
      [`AWSLogs/${ACCOUNT}/WAFLogs/eu-west-1/shop/2024/03/01/10/05/${ACCOUNT}_waflogs_eu-west-1_shop_20240301T1005Z_0b.log.gz`]:
        wafRequest('ALLOW'),
    },
    tables: {
      waflogs: {
        keys: ['account', 'region', 'web_acl', 'year', 'month', 'day', 'hour', 'minute'],
        partitions: [
          `${ACCOUNT}/cloudfront/edge/2024/03/01/10/00`,
          `${ACCOUNT}/eu-west-1/shop/2024/03/01/10/05`,
        ],
        select: 'web_acl, action, httprequest.clientip FROM waflogs',
        rows: [
          ['edge', 'BLOCK', '192.0.2.7'],
          ['shop', 'ALLOW', '192.0.2.7'],
        ],
      },
    },
  },
  CloudTrail: {
    files: {
      [`AWSLogs/${ACCOUNT}/CloudTrail/${DAY}/${ACCOUNT}_CloudTrail_eu-west-1_20240301T1000Z_0a.json.gz`]:
        gzip({
          Records: [
            {
              eventVersion: '1.09',
              eventTime: '2024-03-01T10:00:00Z',
              eventName: 'GetObject',
              eventID: uuid(1),
            },
          ],
        }),
      [`AWSLogs/${ACCOUNT}/CloudTrail-Digest/${DAY}/${ACCOUNT}_CloudTrail-Digest_eu-west-1_all_eu-west-1_20240301T100000Z.json.gz`]:
        gzip({ digestStartTime: '2024-03-01T09:00:00Z' }),
    },
    tables: {
      cloudtrail: { keys: ['account', 'region', 'year', 'month', 'day'], partitions: [`${ACCOUNT}/${DAY}`] },
    },
  },
  Config: {
    files: {
      [`AWSLogs/${ACCOUNT}/Config/ConfigWritabilityCheckFile`]: '',
      [`AWSLogs/${ACCOUNT}/Config/eu-west-1/2024/3/1/ConfigHistory/${ACCOUNT}_Config_eu-west-1_ConfigHistory_AWS::EC2::Volume_20240301T100000Z_20240301T100000Z_1.json.gz`]:
        configFile({}, VOLUME),
      [`AWSLogs/${ACCOUNT}/Config/eu-west-1/2024/3/1/ConfigSnapshot/${ACCOUNT}_Config_eu-west-1_ConfigSnapshot_20240301T100000Z_${uuid(1)}.json.gz`]:
        configFile({ configSnapshotId: uuid(1) }, INSTANCE, VOLUME),
    },
    tables: {
      config_history: {
        keys: ['account', 'region', 'year', 'month', 'day'],
        partitions: [`${ACCOUNT}/eu-west-1/2024/3/1`],
        select: `item.resourcetype, item.tags['aws:cloudformation:stack-name'] FROM config_history CROSS JOIN UNNEST(configurationitems) item`,
        rows: [['AWS::EC2::Volume', 'shop']],
      },
      config_snapshot: {
        keys: ['account', 'region', 'year', 'month', 'day'],
        partitions: [`${ACCOUNT}/eu-west-1/2024/3/1`],
        select: `item.resourcetype, json_extract_scalar(item.configuration, '$.state.name') FROM config_snapshot CROSS JOIN UNNEST(configurationitems) item`,
        rows: [
          ['AWS::EC2::Instance', 'running'],
          ['AWS::EC2::Volume', null],
        ],
      },
    },
  },
  ...Object.fromEntries(
    [
      [
        'Application',
        'app.shop.0a1b_20240301T1000Z_192.0.2.1_0a.log.gz',
        gzip(LOG_LINES.ALB_ACCESS_LOG),
        'trace_id',
      ],
      [
        'Network',
        'net.shop.0a1b_20240301T1000Z_0a.log.gz',
        gzip(LOG_LINES.NLB_ACCESS_LOG),
        'tls_handshake_time',
      ],
      ['Classic', 'shop_20240301T1000Z_192.0.2.1_0a.log', lines(LOG_LINES.ELB_ACCESS_LOG), 'backend_ip'],
    ].map(([kind, name, body, column]) => [
      `${kind} Load Balancer`,
      {
        files: {
          [`${kind}/AWSLogs/${ACCOUNT}/ELBAccessLogTestFile`]: 'Enable AccessLog for ELB',
          [balancerLog(kind, name)]: body,
        },
        tables: {
          [`${kind.toLowerCase()}_awslogs_elasticloadbalancing`]: {
            keys: ['account', 'region', 'year', 'month', 'day'],
            partitions: [`${ACCOUNT}/${DAY}`],
            column,
          },
        },
      },
    ]),
  ),
  'S3 access logs': {
    files: {
      [`access/${ACCOUNT}/eu-west-1/sales/2024/03/01/2024-03-01-10-00-00-0A1B2C3D4E5F6071`]: lines(
        LOG_LINES.S3_ACCESS_LOG,
      ),
    },
    tables: {
      access: {
        keys: ['account', 'region', 'source_bucket', 'year', 'month', 'day'],
        partitions: [`${ACCOUNT}/eu-west-1/sales/2024/03/01`],
        column: 'bucket_owner',
      },
    },
  },
  'S3 Inventory': {
    files: {
      [`inventory/sales/all/data/${uuid(1)}.csv.gz`]: gzip('"sales","a.csv","113"'),
      [`inventory/sales/all/data/${uuid(2)}.csv.gz`]: gzip('"sales","a.csv","113"'),
      'inventory/sales/all/2024-03-01T01-00Z/manifest.json': document({ fileSchema: 'Bucket, Key, Size' }),
      'inventory/sales/all/2024-03-01T01-00Z/manifest.checksum': '0a1b',
      'inventory/sales/all/hive/dt=2024-03-01-01-00/symlink.txt': `s3://lake/inventory/sales/all/data/${uuid(2)}.csv.gz`,
    },
    skipped: 'S3 Inventory',
  },
  'CloudWatch Logs export': {
    files: {
      'applogs/aws-logs-write-test': 'Permission Check Successful',
      [`applogs/${uuid(1)}/web-1/000000.gz`]: gzip(LOG_LINES.CLOUDWATCH_EXPORT),
      [`applogs/${uuid(1)}/2024/03/01/[$LATEST]0a1b/000000.gz`]: gzip(
        '2024-03-01T10:00:01.000Z web1 db: slow, retrying',
      ),
    },
    tables: { applogs: { keys: ['export_task'], partitions: [uuid(1)], column: 'message' } },
  },
  'RDS snapshot export': {
    files: { ...rdsExport('snap-2024-03-01', 1.5), ...rdsExport('snap-2024-03-02', 2.5) },
    tables: {
      public_orders: {
        keys: ['snapshot'],
        partitions: ['2024-03-01', '2024-03-02'],
        select: 'snapshot, id, total FROM public_orders',
        rows: [
          ['2024-03-01', 1, 1.5],
          ['2024-03-02', 1, 2.5],
        ],
      },
      public_refunds: {
        keys: ['snapshot'],
        partitions: ['2024-03-01', '2024-03-02'],
        select: 'snapshot, id FROM public_refunds',
        rows: [
          ['2024-03-01', 7],
          ['2024-03-02', 7],
        ],
      },
    },
  },
  'DynamoDB export': {
    files: {
      ...dynamoExport('01709287200000-0a1b2c3d', 'Old'),
      ...dynamoExport('01709373600000-1a1b2c3d', 'New'),
    },
    tables: { books: { select: 'item.id.n, item.title.s FROM books', rows: [['103', 'New']] } },
  },
  DMS: {
    files: {
      'dms/shop/paints/LOAD00000001.csv': lines('101,red', '102,blue'),
      'dms/shop/paints/20240301-100000123.csv': lines('U,101,pink'),
      'dms/shop/brushes/LOAD00000001.csv': lines('I,1,4.5'),
      'dms/shop/brushes/20240301-100000123.csv': lines('U,1,5.5'),
    },
    tables: {
      paints: { warning: 'FilesMisaligned' },
      brushes: {
        select: '* FROM brushes',
        rows: [
          ['I', 1, 4.5],
          ['U', 1, 5.5],
        ],
      },
    },
  },
  'Redshift UNLOAD': {
    files: {
      'unload/venue/venue_0000_part_00': lines('1|Dock, east|0', '2|Hall|250'),
      'unload/venue/venue_0001_part_00': lines('3|Park|90'),
      'unload/venue/venue_0002_part_00': '',
      'unload/sales/sold=2024-03-01/0000_part_00.parquet': parquet({ id: [5n] }),
      'unload/sales/manifest': document({
        entries: [{ url: 's3://lake/unload/sales/sold=2024-03-01/0000_part_00.parquet' }],
      }),
    },
    tables: {
      venue: {
        select: '* FROM venue',
        rows: [
          [1, 'Dock, east', 0],
          [2, 'Hall', 250],
          [3, 'Park', 90],
        ],
      },
      sales: {
        keys: ['sold'],
        partitions: ['2024-03-01'],
        select: '* FROM sales',
        rows: [[5, '2024-03-01']],
      },
    },
  },
  AppFlow: {
    files: {
      [`flows/accounts/schemaVersion_1/${uuid(1)}/Account Rating=Warm/part-0`]: lines({ Name: 'Ada' }),
      [`flows/accounts/schemaVersion_2/2024/03/01/${uuid(2)}/Industry=Energy/part-0`]: lines({ Name: 'Bo' }),
    },
    tables: {
      accounts_v1: {
        keys: ['run_id', 'account rating'],
        partitions: [`${uuid(1)}/Warm`],
        select: 'name, "account rating" FROM accounts_v1',
        rows: [['Ada', 'Warm']],
      },
      accounts_v2: {
        keys: ['year', 'month', 'day', 'run_id', 'industry'],
        partitions: [`2024/03/01/${uuid(2)}/Energy`],
        select: 'name, industry FROM accounts_v2',
        rows: [['Bo', 'Energy']],
      },
    },
  },
  Firehose: {
    files: {
      [`clicks/2024/03/01/10/clicks-1-2024-03-01-10-00-00-${uuid(1)}.gz`]: gzip(
        { page: '/a' },
        { page: '/b' },
      ),
      [`clicks/processing-failed/2024/03/01/10/clicks-1-2024-03-01-10-00-00-${uuid(2)}`]: lines({
        rawData: 'e30=',
      }),
    },
    tables: {
      clicks: {
        keys: ['year', 'month', 'day', 'hour'],
        partitions: ['2024/03/01/10'],
        select: 'page, hour FROM clicks',
        rows: [
          ['/a', '10'],
          ['/b', '10'],
        ],
      },
    },
  },
  'Kafka Connect': {
    files: {
      'topics/payments/partition=0/payments+0+0000000000.json': lines({ id: 1 }),
      'topics/payments/partition=1/payments+1+0000000000.json': lines({ id: 2 }),
      'topics/orders/partition=0/orders+0+0000000000.json': lines({ id: 1, sku: 'k1' }),
      'topics/orders/partition=0/orders+0+0000000000.keys.json': lines({ id: 1 }),
    },
    tables: {
      payments: {
        keys: ['partition'],
        partitions: ['0', '1'],
        select: 'id, "partition" FROM payments',
        rows: [
          [1, '0'],
          [2, '1'],
        ],
      },
      orders: { keys: ['partition'], partitions: ['0'], warning: 'SideFile' },
    },
  },
  dbt: {
    files: { 'models/revenue__dbt_tmp/part-0.json': lines({ day: '2024-03-01', total: 7 }) },
    skipped: 'dbt',
  },
  'Athena results': {
    files: {
      [`results/${uuid(1)}.csv`]: lines('"n"', '"1"'),
      [`results/${uuid(1)}.csv.metadata`]: Buffer.from([10, 0, 1]),
      [`console/Unsaved/2024/03/01/${uuid(2)}.csv`]: lines('"id","name"', '"1","Ada"'),
      [`console/Unsaved/2024/03/01/${uuid(2)}.csv.metadata`]: Buffer.from([10, 0, 1]),
    },
    skipped: 'Athena',
  },
};

const SAMPLES = Object.values(PRODUCER_SAMPLES);
export const ALL_FILES = Object.assign({}, ...SAMPLES.map(({ files }) => files));
export const ALL_TABLES = Object.assign({}, ...SAMPLES.map(({ tables }) => tables));

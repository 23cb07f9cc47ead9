// What is known about the services and tools that write to S3. docs/producers.md has a row for each entry.
import type { FormatName, FormatOptions } from '../../api/format-options.ts';

export interface Producer {
  name: string;
  /**
   * Matches the key of a data file. A named group says what a folder is: `latest` is one of many deliveries of the
   * same data, `table` and `table2` choose a table, `inside` starts within a partition, and any other name is a key.
   */
  key?: RegExp;
  /** How to read its files, if their content is of this format. */
  read?: { format: FormatName; options: FormatOptions };
  /** Types that are stated, because inference would get them wrong. */
  columns?: { name: string; type: string }[];
  /** Rewrites the path that the table is named after. */
  rename?: [RegExp, string];
  /** Takes a name from a file's own, for a table at the top of a bucket. */
  nameInFile?: RegExp;
  /** For logs that share folders with other kinds: a glob for its files, and a word for its table's name. */
  shared?: { glob: string; label: string };
  /** Whether its files are one table even if their columns differ. */
  columnsVary?: boolean;
  /** Goes above the manifest. */
  note?: string;
  /** Folders that hold no table, known by their name, by a file in them, or by all of their subfolders' names. */
  skip?: { folder?: RegExp; file?: RegExp; subfolders?: string[]; reason: string };
}

const READY_MADE_LOG = { format: 'grokLog', options: {} } as const;

// Each resource type has its own shape of configuration, so as structs these would grow and conflict without end.
const CONFIG_ITEMS = {
  name: 'configurationitems',
  type: `array<struct<${[
    'configurationitemversion:string',
    'configurationitemcapturetime:string',
    'configurationstateid:string',
    'configurationitemstatus:string',
    'awsaccountid:string',
    'awsregion:string',
    'availabilityzone:string',
    'resourcetype:string',
    'resourceid:string',
    'resourcename:string',
    'resourcecreationtime:string',
    'arn:string',
    'tags:map<string,string>',
    'relationships:string',
    'configuration:string',
    'supplementaryconfiguration:string',
  ].join(',')}>>`,
};

/** The first entry whose `key` matches is a file's producer. */
export const PRODUCERS: readonly Producer[] = [
  {
    name: 'Cost and Usage Report',
    key: /(^|\/)(?<billing_period>\d{8}-\d{8})\/((?<latest>[^/]+)\/)?[^/]+-\d+\.csv(\.gz|\.zip)?$/,
    note: 'AWS puts a manifest beside the data, and engines read it as rows. Filter on "$path" in queries, or use Data Exports, which keeps manifests apart.',
  },
  {
    name: 'Data Exports',
    key: /(^|\/)data\/billing_period=[^/]+\/((?<latest>[^/=]+)\/)?[^/]+$/i,
    rename: [/\/data$/, ''],
  },
  {
    name: 'VPC flow logs',
    key: /(^|[/=])vpcflowlogs\//,
    read: { format: 'csv', options: { separator: ' ', withHeader: true } },
  },
  {
    name: 'CloudFront',
    key: /(^|\/)E[A-Z0-9]+\.\d{4}(-\d\d){3}\.\w+\.gz$/,
    read: { format: 'csv', options: { separator: '\t' } },
    nameInFile: /^E\w+/,
  },
  { name: 'WAF', key: /(^|\/)WAFLogs\/(?<region>[^/]+)\/(?<web_acl>[^/]+)\/\d{4}\// },
  {
    name: 'CloudTrail',
    key: /(^|\/)CloudTrail(-Insight)?\/[a-z0-9-]+\/\d{4}\//,
    read: { format: 'json', options: { jsonPath: '$.Records[*]' } },
    skip: { folder: /^CloudTrail-Digest$/, reason: "It holds CloudTrail's signatures, not events." },
  },
  {
    name: 'Config',
    key: /(^|\/)Config\/[a-z0-9-]+\/\d{4}\/\d\d?\/\d\d?\/(?<table>Config(History|Snapshot))\/[^/]+$/,
    columns: [CONFIG_ITEMS],
    rename: [/Config\/Config(\w+)$/, 'config_$1'],
    note: 'Each file is one row. Use CROSS JOIN UNNEST(configurationitems) to get a row for each resource.',
  },
  {
    name: 'Network Load Balancer',
    key: /_elasticloadbalancing_[a-z0-9-]+_net\.[^/]+$/,
    read: READY_MADE_LOG,
    shared: { glob: '**_net.*.log.gz', label: 'network' },
  },
  {
    name: 'Classic Load Balancer',
    key: /(^|\/)elasticloadbalancing\/.*\.log$/,
    read: READY_MADE_LOG,
    shared: { glob: '**.log', label: 'classic' },
  },
  {
    name: 'Application Load Balancer',
    key: /(^|\/)elasticloadbalancing\//,
    read: READY_MADE_LOG,
    shared: { glob: '**_app.*.log.gz', label: 'application' },
  },
  {
    name: 'S3 access logs',
    key: /\d{12}\/[a-z0-9-]+\/(?<source_bucket>[^/]+)\/\d{4}\/\d\d\/\d\d\/\d{4}(-\d\d){5}-[0-9A-F]+$/,
  },
  {
    name: 'S3 Inventory',
    skip: {
      subfolders: ['data', 'hive'],
      reason:
        'It is an S3 Inventory, whose data/ mixes all deliveries, so a table of it would count each object many times. Create a table on hive/ with SymlinkTextInputFormat by hand.',
    },
  },
  {
    name: 'CloudWatch Logs export',
    key: /(^|\/)(?<export_task>[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})\/(?<inside>.+)\/\d{6}\.gz$/,
    read: { format: 'grokLog', options: { logFormat: '%{CLOUDWATCH_EXPORT}' } },
  },
  {
    name: 'RDS snapshot export',
    key: /(^|\/)(?<snapshot>[a-z][\w-]*\d{4}[\w-]*|[a-z][\w-]*(?=\/.*\.gz\.parquet$))\/(?<table>[^/=]+)\/(?<table2>[^/=.]+\.[^/=]+)\/(?<inside>([\da-z]{1,3}\/)?)[^/]+\.parquet$/i,
    note: 'Each export holds the whole table, so a query over several exports counts each row several times.',
  },
  {
    name: 'DynamoDB export',
    key: /(^|\/)AWSDynamoDB\/(?<latest>\d+-\w+)\/(?<table>data)\/[^/]+$/,
    rename: [/\/AWSDynamoDB\/data$/, ''],
    note: 'The table follows the newest export under this prefix, so give each DynamoDB table a prefix of its own.',
  },
  {
    name: 'DMS',
    key: /(^|\/)(LOAD[0-9A-F]{8}|\d{8}-\d{9,10})\.(csv|parquet)(\.gz)?$/,
    columnsVary: true,
    note: 'Each change is a row of its own. Change files line up with the full load only if the endpoint sets IncludeOpForFullLoad.',
  },
  {
    name: 'Redshift UNLOAD',
    key: /\d{4}_part_\d\d+(\.\w+){0,2}$/,
    nameInFile: /^.+?(?=_?\d{4}_part_)/,
  },
  {
    name: 'AppFlow',
    key: /(^|\/)schemaVersion_\d+\//,
    rename: [/\/schemaVersion_(\d+)$/, '_v$1'],
  },
  {
    name: 'Firehose',
    key: /-\d+-\d{4}(-\d\d){5}-[0-9a-f]{8}-[0-9a-f-]{27}(\.\w+)*$/,
    nameInFile: /^.+?(?=-\d+-\d{4}(-\d\d){5}-)/,
    skip: {
      folder:
        /^(processing|format-conversion|decompression|dynamic-partitioning|metadata-extraction|elasticsearch|amazonopensearchservice|splunk|http-endpoint)-failed$/i,
      reason: 'Firehose puts the records that it could not deliver here.',
    },
  },
  { name: 'Kafka Connect', key: /\+\d+\+\d+(\.\w+)+$/, nameInFile: /^[^+]+/ },
  {
    name: 'dbt',
    skip: {
      folder: /__(dbt_tmp(_\w+)?|dbt_backup|tmp_not_partitioned|ha|bkp)(-[0-9a-f]{32})?$/,
      reason: 'dbt builds a model here, and then moves or removes it.',
    },
  },
  {
    name: 'Athena results',
    skip: {
      file: /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\.(csv|txt)\.metadata$/,
      reason: "It holds the results of Athena's queries, each with columns of its own.",
    },
  },
];

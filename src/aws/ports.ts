import type {
  Classifier,
  Crawler,
  Database,
  DatabaseInput,
  Partition,
  PartitionIndexDescriptor,
  PartitionInput,
  Table,
  TableInput,
} from '@aws-sdk/client-glue';
import type { CatalogSpec } from '../api/catalog.ts';

export type {
  Classifier,
  Column,
  Crawler,
  Database,
  DatabaseInput,
  Partition,
  PartitionIndexDescriptor,
  PartitionInput,
  StorageDescriptor,
  Table,
  TableInput,
} from '@aws-sdk/client-glue';

// Every method here pages, batches, times out and retries by itself. What still fails is thrown as a Problem
// whose message names the action, the target and the cure; an aborted session throws its signal's reason.

export interface StoredObject {
  key: string;
  size: number;
  etag: string;
  /** Milliseconds since the epoch. */
  modified: number;
  /** In a storage class that needs a restore, and not restored. */
  archived: boolean;
  /** In such a class, and restored for now. */
  restored?: boolean;
}

export interface ListRequest {
  bucket: string;
  prefix: string;
  /** Roll up what lies below the next slash into `folders`. */
  delimited?: boolean;
  startAfter?: string;
  token?: string;
  maxKeys?: number;
}

export interface ListPage {
  objects: StoredObject[];
  /** Whole prefixes, each ending in a slash. */
  folders: string[];
  /** Present while there is more, even after an empty page. */
  token?: string;
}

/** One object cannot be read, though its bucket can. `denied` includes an encryption key that cannot be used. */
export class ObjectUnavailable extends Error {
  constructor(
    readonly why: 'gone' | 'changed' | 'archived' | 'denied',
    message: string,
  ) {
    super(message);
  }
}

export interface ObjectStore {
  /** One page, in UTF-8 byte order, with keys as they are stored. */
  list(request: ListRequest): Promise<ListPage>;
  /** Bytes from `start` up to `end` of exactly this version of the object. Throws ObjectUnavailable. */
  read(
    bucket: string,
    object: Pick<StoredObject, 'key' | 'etag'>,
    start: number,
    end: number,
  ): Promise<Buffer>;
}

export interface TableName {
  database: string;
  name: string;
}

export const describeTable = ({ database, name }: TableName): string => `table ${database}.${name}`;

/** An item of a batch that Glue refused for good, with Glue's error code. */
export interface PartitionFailure {
  values: string[];
  code: string;
  message: string;
}

export interface PartitionQuery {
  expression?: string;
  /** About how many partitions there are, if known: it decides how many segments are worth their requests. */
  expected?: number;
}

export interface Lookup {
  /**
   * Lake Formation denies a read of what does not exist, just as it denies one of what it hides, and only a create
   * tells the two apart. A caller that goes on to create what is missing sets this, and gets undefined for such a
   * denial. If the entry was hidden after all, the create throws AccessDenied.
   */
  willCreate?: boolean;
}

export interface Catalog {
  getDatabase(name: string, lookup?: Lookup): Promise<Database | undefined>;
  /** Throws ConcurrentModification if it exists by now. */
  createDatabase(input: DatabaseInput): Promise<void>;
  updateDatabase(input: DatabaseInput): Promise<void>;
  /** Succeeds if it is already gone. */
  deleteDatabase(name: string): Promise<void>;
  /** Those that the role may see. */
  listDatabases(): Promise<Database[]>;
  /** Throws DatabaseNotFound. */
  listTables(database: string): AsyncIterable<Table>;

  /** Undefined if the table or its database is missing. */
  getTable(table: TableName, lookup?: Lookup): Promise<Table | undefined>;
  /** Throws DatabaseNotFound, or ConcurrentModification if the table exists by now. */
  createTable(
    database: string,
    input: TableInput,
    indexes: { name: string; keys: string[] }[],
  ): Promise<void>;
  /** Throws ConcurrentModification if the version is stale or the table is gone. */
  updateTable(
    database: string,
    input: TableInput,
    options: { versionId?: string; skipArchive: boolean },
  ): Promise<void>;
  /** Succeeds if it is already gone. */
  deleteTable(table: TableName): Promise<void>;

  /** Reads in parallel segments, with columns, in no order. A partition may be given more than once. */
  scanPartitions(table: TableName, query: PartitionQuery, onPage: (page: Partition[]) => void): Promise<void>;
  /** Those of these partitions that exist. */
  getPartitions(table: TableName, values: string[][]): Promise<Partition[]>;
  /** These three check every item of every reply, retry what is transient, and return the rest. */
  createPartitions(table: TableName, inputs: PartitionInput[]): Promise<PartitionFailure[]>;
  updatePartitions(table: TableName, inputs: PartitionInput[]): Promise<PartitionFailure[]>;
  deletePartitions(table: TableName, values: string[][]): Promise<PartitionFailure[]>;

  getIndexes(table: TableName): Promise<PartitionIndexDescriptor[]>;
  /** These two succeed if it is already so, and throw ConcurrentModification while another index is changing. */
  createIndex(table: TableName, index: { name: string; keys: string[] }): Promise<void>;
  deleteIndex(table: TableName, name: string): Promise<void>;

  getCrawler(name: string): Promise<Crawler | undefined>;
  getClassifier(name: string): Promise<Classifier | undefined>;
  /** The cheapest call that shows the credentials, region and catalog id to work. */
  ping(): Promise<void>;
}

export interface QueueMessage {
  id: string;
  receipt: string;
  body: string;
}

export interface EventQueue {
  /** One long poll. The messages stay hidden from other readers for `hideSeconds`. */
  receive(url: string, hideSeconds: number): Promise<QueueMessage[]>;
  hide(url: string, receipts: string[], seconds: number): Promise<void>;
  delete(url: string, receipts: string[]): Promise<void>;
}

/** Requests sent, retries included. */
export interface RequestCounts {
  s3Lists: number;
  s3Reads: number;
  glueReads: number;
  glueWrites: number;
}

/** One pass's use of an account. After its signal aborts, it sends nothing more. */
export interface AwsSession {
  store: ObjectStore;
  catalog: Catalog;
  queue: EventQueue;
  readonly counts: RequestCounts;
}

/** One account and region. It is long-lived, and shares connections, credentials and throttling among sessions. */
export interface AwsAccount {
  session(signal?: AbortSignal): AwsSession;
  close(): void;
}

export interface AwsCall {
  service: 'glue' | 's3' | 'sqs';
  operation: string;
  outcome: 'ok' | 'throttled' | 'error';
}

/** What is left unset comes from the SDK's usual environment. */
export interface AwsSettings extends Omit<CatalogSpec, 'access' | 'eventQueueUrl'> {
  profile?: string;
  /** How long one attempt may take. */
  timeoutMs?: number;
  /** `sdk` sends every request through the AWS SDK. By default, client/direct-request.ts sends the frequent ones. */
  transport?: 'direct' | 'sdk';
  /** The proxies for http:// and for https:// endpoints, as HTTP_PROXY and HTTPS_PROXY name them. */
  httpProxy?: string;
  httpsProxy?: string;
  /** The hosts that are reached without a proxy, as NO_PROXY lists them. */
  noProxy?: string;
  /** In PEM. They replace the certificate authorities that Node trusts. */
  trustedCertificates?: string;
  /** Told of every attempt. */
  onCall?: (call: AwsCall) => void;
}

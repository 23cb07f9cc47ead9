/**
 * A strict stand-in for Glue, S3 (path style and virtual-hosted) and STS on one loopback port. It follows AWS's documents and
 * users' reports, and has not been compared with real AWS.
 *
 *   const aws = await startStandIn(options)
 *
 * Options. All are also in `aws.settings`, where they can be changed at any time:
 *   latency            { list, object, glue } in milliseconds; also `aws.latency`
 *   emptyPages         true: when a Glue read takes several pages, the second is empty yet carries NextToken
 *   shortPages         a number: the most entries in one S3 listing, whatever MaxKeys asks for
 *   tablePageSize      100: the most tables or databases in one page
 *   indexPolls         2: GetPartitionIndexes calls that see CREATING or DELETING (Infinity: until settleIndexes)
 *   sessionSeconds     lifetime of assumed-role credentials (default: as requested)
 *   lakeFormation      { hidden: ['db', 'db.table'] }: denies calls on these, and on whatever does not exist
 *   podIdentity        { mayTag: [roleArn] }: the caller has transitive tags, so it can assume only these roles
 *   verifySignatures   false; true checks SigV4 against the secret `testing`
 *   logRequests        true
 *
 * Direct control, synchronous and uncounted:
 *   s3.createBucket(bucket, { requesterPays, listablePrefix })
 *                      `listablePrefix` is a policy's s3:prefix condition; NAME--ZONE--x-s3 is a directory bucket
 *   s3.put(bucket, key, body, { modified, storageClass, restored, encryption: 'disabled-kms-key' or 'sse-c' })
 *                      creates the bucket; by default each put is one second newer than the last
 *   s3.delete(bucket, key)
 *   glue.call(operation, input)       validates as over HTTP; throws an error whose `name` is the AWS code
 *   glue.table(database, name)        undefined if there is none
 *   glue.partitions(database, name)   sorted by values
 *   glue.partitionCount(database, name)
 *   glue.settleIndexes()              ends every CREATING and DELETING
 * Each CatalogId is a catalog of its own (the shortcuts take it as a third argument). Without one, a call
 * goes to 123456789012, whatever its role.
 *
 * Observation:
 *   requests           [{ service, operation, input, roleArn }]; `input` has the SDK's field names
 *   counts()           { s3, glue, glueWrites, ListObjectsV2, ... }; an operation never called is absent
 *   resetCounts()      also empties `requests`
 *   reset()            also drops all data and hooks, and restores the settings
 *
 * Faults. `intercept(async (request) => fault)` returns a function that removes the hook. The hook runs before
 * the request is applied. It may change state, wait, and return nothing or one of:
 *   { throttle: true }                    ThrottlingException or SlowDown
 *   { error: 'AccessDeniedException', message, status }   well-known codes have their usual status
 *   { hang: true }                        no reply
 *   { drop: true }                        the connection closes with no reply
 *   { drop: 'mid-body' }                  ... or after half of the reply
 *   { ...any of those, apply: 'all' }     the request takes effect first; 'half' applies half of a batch
 *   { itemError: (values, index) => code }   batch writes: items given a code fail inside an HTTP 200
 *   { unprocessed: 3 }                    BatchGetPartition leaves its last three keys unprocessed
 *
 * `startStandInProcess` (process.js) runs the same server in a process of its own.
 */
import { createGlue } from './glue/index.js';
import { createS3 } from './s3/index.js';
import { listen } from './server.js';
import { createSts } from './sts.js';
import { createTraffic } from './traffic.js';

export { startStandInProcess } from './process.js';

function settingsFrom(options) {
  return {
    emptyPages: true,
    shortPages: undefined,
    tablePageSize: 100,
    indexPolls: 2,
    sessionSeconds: undefined,
    lakeFormation: undefined,
    podIdentity: undefined,
    verifySignatures: false,
    logRequests: true,
    ...options,
    latency: { list: 0, object: 0, glue: 0, ...options.latency },
  };
}

export async function startStandIn(options = {}) {
  const settings = settingsFrom(options);
  const services = { s3: createS3(settings), glue: createGlue(settings), sts: createSts(settings) };
  const traffic = createTraffic(settings);
  const { endpoint, stop } = await listen({ services, traffic, settings });
  return {
    endpoint,
    stop,
    settings,
    get latency() {
      return settings.latency;
    },
    set latency(latency) {
      settings.latency = latency;
    },
    s3: services.s3.control,
    glue: services.glue.control,
    requests: traffic.requests,
    counts: traffic.counts,
    resetCounts: traffic.resetCounts,
    intercept: traffic.intercept,
    reset() {
      for (const part of [services.s3, services.glue, traffic]) part.reset();
      Object.assign(settings, settingsFrom(options));
    },
  };
}

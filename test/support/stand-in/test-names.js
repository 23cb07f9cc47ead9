// Loaded into a process with `--import`. The SDK then makes its usual host names under the reserved domain .test
// in place of Amazon's, and no name is ever looked up: one is loopback, and the rest can be reached only by proxy.
import dns from 'node:dns';
import { createRequire } from 'node:module';

const { partition, setPartitionInfo } = createRequire(import.meta.url)('@aws-sdk/core/client');

const REGIONS = { 'aws-us-gov': 'us-gov-west-1', 'aws-cn': 'cn-north-1', aws: 'us-east-1' };
setPartitionInfo({
  partitions: Object.entries(REGIONS).map(([id, region]) => ({
    id,
    regionRegex: `^${region}$`,
    regions: {},
    outputs: { ...partition(region), dnsSuffix: `${id}.test`, dualStackDnsSuffix: `${id}.test` },
  })),
});

const { lookup } = dns;
dns.lookup = (name, options, done) => {
  if (['127.0.0.1', 'localhost', 'direct.aws.test'].includes(name)) return lookup('127.0.0.1', options, done);
  process.nextTick(
    done,
    Object.assign(new Error(`${name} is not looked up in a test`), { code: 'ENOTFOUND' }),
  );
};

import { directHosts } from '../../../src/aws/client/proxy-choice.ts';

test.each([
  'localhost',
  '127.0.0.1',
  '127.8.9.1',
  '::1',
  '169.254.0.1',
  '169.254.255.9',
  'fe80::1',
  'fd00:ec2::1',
])('%s is never sent to a proxy', (host) => expect(directHosts()(host, 80)).toBe(true));

test.each([
  [undefined, 's3.aws.test', false],
  [' , ', 's3.aws.test', false],
  ['*', 's3.aws.test', true],
  ['other.test, AWS.test', 's3.aws.test', true],
  ['.aws.test', 's3.aws.test.', true],
  ['*.aws.test', 'bucket.s3.aws.test', true],
  ['aws.test', 'aws.test', true],
  ['aws.test', 'notaws.test', false],
  ['aws.test', 'aws.test.other.test', false],
  ['aws.test:443', 's3.aws.test', true],
  ['aws.test:8443', 's3.aws.test', false],
  ['192.0.2.0/24', '192.0.2.7', true],
  ['192.0.2.0/30', '192.0.2.7', false],
  ['192.0.2.0/24', 's3.aws.test', false],
  ['192.0.2.7:443', '192.0.2.7', true],
  ['2001:db8::/32', '2001:db8::1', true],
  ['[2001:db8::1]:443', '2001:db8::1', true],
  ['192.0.2.0/99,/,[,:', '192.0.2.7', false],
])('with NO_PROXY=%s, is %s reached directly? %s', (noProxy, host, expected) => {
  expect(directHosts(noProxy)(host, 443)).toBe(expected);
});

import { signedHeaders, uriEncode } from '../../../src/aws/client/direct-request.ts';
import { loadSdk } from '../../../src/aws/client/sdk.ts';
import { isFromSdk, s3Error, useStandIn } from './setup.js';

const rig = useStandIn();
const KEYS = [
  'a b',
  'a+b',
  'a%20b',
  '100%',
  'k=v/x',
  'a&b<c>"d\'',
  'é/日本/😀',
  'a//b',
  '/lead',
  'x/../y',
  './z',
  'q?x=1#f',
  "!*'()~",
  'tab\tnew\nline\r',
  '\u0001',
  ' padded ',
  'back\\slash',
  '[]{}^`|;:@$,',
  'folder/',
  '&amp;',
  '</Key>',
];
const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const listAll = (store, request) => store.list({ bucket: 'bucket', prefix: '', ...request });

const WAYS = {
  async 'through the SDK'() {
    const s3 = await rig.front(
      (request, response) => !isFromSdk(request) && response.writeHead(400).end(s3Error('Unusual')),
    );
    return rig.connect({ endpoints: { s3 } }).session();
  },
  async directly() {
    const s3 = await rig.front(
      (request, response) => isFromSdk(request) && response.writeHead(400).end(s3Error('NotDirect')),
    );
    return rig.connect({ endpoints: { s3 } }).session();
  },
};

describe.each(Object.entries(WAYS))('%s', (_, open) => {
  async function stored(options) {
    rig.aws.s3.put('bucket', 'file', '0123456789', options);
    return (await listAll(rig.connect().session().store)).objects[0];
  }

  test('awkward keys are listed, used as prefixes and read, each with one valid signature', async () => {
    for (const key of KEYS) rig.aws.s3.put('bucket', key, `<${key}>`);
    const { objects } = await listAll((await open()).store);
    expect(objects.map(({ key }) => key)).toEqual(KEYS.toSorted(byBytes));
    for (const object of objects) {
      const { store } = await open();
      rig.aws.resetCounts();
      expect(String(await store.read('bucket', object, 1, object.size - 1))).toBe(object.key);
      expect((await listAll(store, { prefix: object.key })).objects).toEqual([object]);
      expect(rig.aws.counts()).toMatchObject({ GetObject: 1, ListObjectsV2: 1 });
    }
  });

  test('pages, folders and startAfter', async () => {
    for (const key of ['p/a b/1', 'p/a+b/1', 'p/c', 'p/d']) rig.aws.s3.put('bucket', key, 'x');
    const { store } = await open();
    const request = { prefix: 'p/', delimited: true, maxKeys: 3 };
    const first = await listAll(store, request);
    expect(first).toMatchObject({ folders: ['p/a b/', 'p/a+b/'], objects: [{ key: 'p/c', size: 1 }] });
    const last = await listAll(store, { ...request, token: first.token });
    expect([last.objects[0].key, last.token]).toEqual(['p/d', undefined]);
    expect((await listAll(store, { startAfter: 'p/a+b/1' })).objects).toHaveLength(2);
  });

  test('only unrestored archive classes count as archived', async () => {
    rig.aws.s3.put('bucket', 'a', 'x', { storageClass: 'GLACIER' });
    rig.aws.s3.put('bucket', 'b', 'x', { storageClass: 'DEEP_ARCHIVE', restored: true });
    rig.aws.s3.put('bucket', 'c', 'x', { storageClass: 'GLACIER_IR' });
    const { objects } = await listAll((await open()).store);
    expect(objects.map(({ archived }) => archived)).toEqual([true, false, false]);
  });

  test.each([
    [8, 20, '89'],
    [3, 3, ''],
    [10, 12, ''],
  ])('bytes %i to %i are %j', async (start, end, text) => {
    const object = await stored();
    expect(String(await (await open()).store.read('bucket', object, start, end))).toBe(text);
  });

  test.each([
    ['gone', () => rig.aws.s3.delete('bucket', 'file')],
    ['changed', () => rig.aws.s3.put('bucket', 'file', 'other')],
    ['archived', () => rig.aws.s3.put('bucket', 'file', '0123456789', { storageClass: 'GLACIER' })],
    ['denied', () => rig.failAll('GetObject', { error: 'AccessDenied', status: 403 })],
  ])('an object that is %s is unavailable', async (why, spoil) => {
    const object = await stored();
    const { store } = await open();
    spoil();
    await expect(store.read('bucket', object, 0, 4)).rejects.toMatchObject({ why });
    expect(rig.aws.counts().GetObject).toBe(1);
  });

  test.each([
    { throttle: true },
    { error: 'InternalError', status: 500 },
    { drop: true },
    { drop: 'mid-body' },
  ])('%j is retried', async (fault) => {
    const object = await stored();
    const { store } = await open();
    rig.aws.resetCounts();
    rig.failNext('GetObject', fault);
    rig.failNext('ListObjectsV2', fault);
    expect(String(await store.read('bucket', object, 0, 10))).toBe('0123456789');
    expect((await listAll(store)).objects).toEqual([object]);
    expect(rig.aws.counts()).toMatchObject({ GetObject: 2, ListObjectsV2: 2 });
  });
});

test('both ways give equal pages', async () => {
  for (const key of KEYS) rig.aws.s3.put('bucket', key, key);
  const request = { delimited: true, maxKeys: 15 };
  const [viaSdk, direct] = await Promise.all(
    Object.values(WAYS).map(async (open) => listAll((await open()).store, request)),
  );
  expect(direct).toStrictEqual(viaSdk);
  expect(direct.objects.length + direct.folders.length).toBe(15);
});

test('a bucket in another region is followed, and remembered', async () => {
  const s3 = await rig.front(
    ({ headers }, response) =>
      !headers.authorization.includes('/eu-west-1/s3/') &&
      response.writeHead(301, { 'x-amz-bucket-region': 'eu-west-1' }).end(s3Error('PermanentRedirect')),
  );
  const account = rig.connect({ endpoints: { s3 } });
  await Promise.all([listAll(account.session().store), listAll(account.session().store)]);
  const { store, counts } = account.session();
  await listAll(store);
  expect(counts.s3Lists).toBe(1);
});

test('a wrong clock is corrected, for direct requests too', async () => {
  const serverTime = new Date('2040-01-01T12:00:00Z');
  const s3 = await rig.front((request, response) => {
    response.setHeader('date', serverTime.toUTCString());
    if (!request.headers['x-amz-date'].startsWith('20400101')) {
      return response.writeHead(403).end(s3Error('RequestTimeTooSkewed'));
    }
    return response.end('<ListBucketResult><IsTruncated>false</IsTruncated></ListBucketResult>');
  });
  const { store, counts } = rig.connect({ endpoints: { s3 } }).session();
  await listAll(store);
  await listAll(store);
  expect(counts.s3Lists).toBe(4);
});

test.each([
  '<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>',
  '<ListBucketResult><IsTruncated>false</IsTruncated><Contents><Key>a</Key><Size>1</Size></Contents><Cont',
  '<html><body>Sign in</body></html>',
  '',
])('the reply %j is never taken for the end of a listing', async (body) => {
  const s3 = await rig.front((_, response) => response.end(body));
  const { store } = rig.connect({ endpoints: { s3 }, timeoutMs: 300 }).session();
  await expect(listAll(store)).rejects.toMatchObject({ reason: 'AwsUnavailable' });
});

test('a server that ignores Range and EncodingType is still read right', async () => {
  const contents =
    '<Key>a+%20&amp;lt;&#x41;&#66;</Key><Size>6</Size><LastModified>2021-01-01T00:00:00Z</LastModified><ETag>"e"</ETag>';
  const listing = `<ListBucketResult><IsTruncated>false</IsTruncated><Contents>${contents}</Contents></ListBucketResult>`;
  const s3 = await rig.front(({ url }, response) =>
    response.end(url.includes('list-type') ? listing : 'abcdef'),
  );
  const { store } = rig.connect({ endpoints: { s3 } }).session();
  const [object] = (await listAll(store)).objects;
  expect(object).toEqual({
    key: 'a+%20&lt;AB',
    size: 6,
    etag: '"e"',
    modified: 1609459200000,
    archived: false,
  });
  expect(String(await store.read('bucket', object, 2, 4))).toBe('cd');
});

test("direct signatures equal those of the SDK's signer", async () => {
  const credentials = { accessKeyId: 'testing', secretAccessKey: 'testing', sessionToken: 'to/ken+=' };
  const signer = await new (loadSdk('client-s3').S3Client)({
    region: 'eu-west-1',
    credentials,
  }).config.signer();
  const route = { host: 'bucket.example:8443', region: 'eu-west-1', service: 's3' };
  const signingDate = new Date('2021-03-05T01:02:03Z');
  for (const key of KEYS) {
    const path = `/${uriEncode(key).replaceAll('%2F', '/')}`;
    const request = { path: `${path}?prefix=${uriEncode(key)}`, headers: { 'if-match': '"e"' } };
    const { Authorization, ...sent } = signedHeaders(route, request, credentials, signingDate.getTime());
    const headers = Object.fromEntries(
      Object.entries(sent).map(([name, value]) => [name.toLowerCase(), value]),
    );
    const signed = await signer.sign(
      { method: 'GET', path, query: { prefix: key }, headers },
      { signingDate },
    );
    expect(Authorization).toBe(signed.headers.authorization);
  }
});

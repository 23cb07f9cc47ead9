import { useStandIn } from './setup.js';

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

/** The first request of an account goes through the SDK, and later ones directly. */
const WAYS = {
  'through the SDK': async () => rig.connect().session(),
  directly: async () => {
    const account = rig.connect();
    await listAll(account.session().store);
    return account.session();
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
      const [reader, lister] = [await open(), await open()];
      expect(String(await reader.store.read('bucket', object, 1, object.size - 1))).toBe(object.key);
      expect((await listAll(lister.store, { prefix: object.key })).objects).toEqual([object]);
      expect([reader.counts.s3Reads, lister.counts.s3Lists]).toEqual([1, 1]);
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
    const { store, counts } = await open();
    spoil();
    await expect(store.read('bucket', object, 0, 4)).rejects.toMatchObject({ why });
    expect(counts.s3Reads).toBe(1);
  });

  test.each([
    { throttle: true },
    { error: 'InternalError', status: 500 },
    { drop: true },
    { drop: 'mid-body' },
  ])('%j is retried', async (fault) => {
    const object = await stored();
    const [reader, lister] = [await open(), await open()];
    rig.failNext('GetObject', fault);
    rig.failNext('ListObjectsV2', fault);
    expect(String(await reader.store.read('bucket', object, 0, 10))).toBe('0123456789');
    expect((await listAll(lister.store)).objects).toEqual([object]);
    expect([reader.counts.s3Reads, lister.counts.s3Lists]).toEqual([2, 2]);
  });
});

test('both ways give equal pages', async () => {
  for (const key of KEYS) rig.aws.s3.put('bucket', key, key);
  const { store } = rig.connect().session();
  const request = { delimited: true, maxKeys: 15 };
  expect(await listAll(store, request)).toStrictEqual(await listAll(store, request));
});

test('a route learned from a read serves other keys and listings', async () => {
  rig.aws.s3.put('bucket', 'a//b/', 'one');
  rig.aws.s3.put('bucket', 'c', 'two');
  const { store, counts } = rig.connect().session();
  await store.read('bucket', { key: 'a//b/', etag: '' }, 0, 3);
  const { objects } = await listAll(store);
  expect(String(await store.read('bucket', objects[1], 0, 3))).toBe('two');
  expect(counts).toMatchObject({ s3Lists: 1, s3Reads: 2 });
});

test('an unusual reply sends the request again through the SDK', async () => {
  const { store, counts } = await WAYS.directly();
  rig.failAll('ListObjectsV2', { error: 'SomethingNew', message: 'Not like this', status: 400 });
  await expect(listAll(store)).rejects.toThrow('SomethingNew: Not like this');
  expect(counts.s3Lists).toBe(2);
});

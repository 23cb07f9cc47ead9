import fc from 'fast-check';
import { listLog } from '../../../../../src/lakehouse/delta/log-files.ts';
import { BUCKET, ROOT, useLake } from '../../../../support/lake.js';
import {
  add,
  appends,
  checksum,
  commit,
  created,
  hint,
  jsonCheckpoint,
  logPath,
  metaData,
  protocol,
} from '../../../../support/samples/delta-log.js';
import { conditionOf, queryableOf, reasonOf } from '../../../../support/status.js';

const lake = useLake();
const DELTA = { format: 'delta' };
const sync = (spec, options) => lake.sync({ ...DELTA, ...spec }, options);
const messageOf = (status) => conditionOf(status, 'Ready').message;
const ID = { id: 'long' };
const WIDER = { id: 'long', a: 'string' };

describe('requests', () => {
  test('an unchanged pass lists once and writes nothing, with 100,000 commits behind it', async () => {
    lake.put({ ...appends(0, 99_999), ...jsonCheckpoint(99_990, protocol(), metaData(ID)) });
    expect(reasonOf(await sync())).toBe('Synced');
    await lake.expectIdle(DELTA);
    expect(lake.aws.counts().s3).toBe(1);

    lake.put(commit(100_000, metaData(WIDER), add()));
    await sync();
    expect([lake.columns(), lake.aws.counts().s3]).toEqual([['id bigint', 'a string'], 3]);
  }, 60_000);

  test('without checkpoints, an unchanged pass checks both ends of a long log, and any other all of it', async () => {
    const grow = (first, last) => {
      lake.put(appends(first, last));
      for (let version = first; version <= last; version++) lake.put(checksum(version, metaData(ID)));
    };
    lake.put(created(ID));
    for (const [first, last, requests] of [
      [1, 1200, 3],
      [1201, 1600, 2],
    ]) {
      grow(first, last);
      await sync();
      await lake.expectIdle(DELTA);
      expect(lake.aws.counts().s3).toBe(requests);
    }
    lake.remove(logPath(0));
    expect(messageOf(await sync())).toContain('00000.json is missing');
    lake.put({ ...created(ID), ...commit(1601, metaData(WIDER)) });
    lake.remove(logPath(700));
    expect([messageOf(await sync()), lake.columns()]).toEqual([
      expect.stringContaining('00700.json is missing'),
      ['id bigint'],
    ]);
  }, 60_000);

  test('a first pass starts at the checkpoint, and temporary files cost no pages', async () => {
    lake.put({ ...appends(0, 5002), ...jsonCheckpoint(5000, protocol(), metaData(ID)) });
    for (let count = 0; count < 3000; count++) lake.put({ [`_delta_log/_commit_${count}.json.tmp`]: '' });
    await sync();
    expect([lake.columns(), lake.aws.counts().ListObjectsV2, lake.aws.counts().GetObject]).toEqual([
      ['id bigint'],
      1,
      5,
    ]);
    await lake.expectIdle(DELTA);
    expect(lake.aws.counts().s3).toBe(1);
  });
});

describe('_last_checkpoint', () => {
  const CHECKPOINT = jsonCheckpoint(7, protocol(), metaData(ID));
  const cut = { '_delta_log/_last_checkpoint': '{"vers' };

  test.each([[cut], [hint(900_000)], [hint(150)], [{ '_delta_log/_last_checkpoint': '' }]])(
    'with %j the table is registered, and engines are said to lack their start until it is mended',
    async (wrong) => {
      lake.put({ ...CHECKPOINT, ...appends(8, 160), ...wrong });
      expect([queryableOf(await sync()), lake.columns()]).toEqual(['False LogStartMissing', ['id bigint']]);
      await lake.expectIdle(DELTA);
      lake.put(hint(7));
      expect(queryableOf(await sync())).toBe('Unknown NotRead');
    },
  );

  test('a read of it that is denied, as that of a missing file may be, does no harm', async () => {
    lake.put(created(ID));
    lake.once('GetObject', () => ({ error: 'AccessDenied', status: 403 }));
    expect([reasonOf(await sync()), lake.columns()]).toEqual(['Synced', ['id bigint']]);
  });

  test.each([
    [
      'names nothing, and no commit has expired',
      { ...created(ID), ...appends(1, 7), ...cut },
      'Unknown NotRead',
    ],
    ['is behind', { ...jsonCheckpoint(5, protocol(), metaData(ID)), ...appends(6, 7) }, 'Unknown NotRead'],
    ['is behind expired commits', jsonCheckpoint(5, protocol(), metaData(ID)), 'False LogStartMissing'],
  ])('one that %s', async (_what, files, verdict) => {
    lake.put({ ...CHECKPOINT, ...appends(8, 9) });
    await sync();
    lake.put(files);
    expect(queryableOf(await sync())).toBe(verdict);
  });
});

test('staged, compacted, hidden and unfinished files are no part of the log', async () => {
  const other = Object.values(commit(0, metaData(WIDER)))[0];
  lake.put({
    ...created(ID),
    ...appends(1, 1),
    [logPath(0, `${'1'.padStart(20, '0')}.compacted.json`)]: other,
    [logPath(2).replace('/', '/_staged_commits/')]: other,
    [logPath(2, 'json.tmp').replace('/', '/.')]: other,
    [logPath(1, 'checkpoint.0000000001.0000000002.parquet')]: 'one of two',
    [logPath(1, 'checkpoint.parquet')]: '',
  });
  expect([reasonOf(await sync()), lake.columns()]).toEqual(['Synced', ['id bigint']]);
});

describe('a table that was dropped and written anew is read anew', () => {
  const OTHER = { other: 'date' };
  test.each([
    ['shorter', created(OTHER)],
    ['as long, with the same last commit', { ...created(OTHER), ...appends(1, 2) }],
    ['longer', { ...created(OTHER), ...appends(1, 5) }],
    ['with a checkpoint', { ...appends(1, 5), ...jsonCheckpoint(4, protocol(), metaData(OTHER)) }],
    [
      'beside a checksum of the old one',
      { ...created(OTHER), ...appends(1, 2), ...checksum(2, metaData(ID)) },
    ],
  ])('%s', async (_what, files) => {
    lake.put({ ...created(ID), ...appends(1, 2) });
    await sync();
    lake.remove(logPath(0), logPath(1), logPath(2));
    lake.put(files);
    expect([reasonOf(await sync()), lake.columns()]).toEqual(['Synced', ['other date']]);
    await lake.expectIdle(DELTA);
  });
});

test('a table can be rolled back as the message says, or be moved to an older copy', async () => {
  lake.put({ ...created(ID), ...commit(1, metaData(WIDER)) });
  await sync();
  lake.remove(logPath(1));
  expect(messageOf(await sync())).toContain('remove the parameter gluecatalog.dev/state');
  lake.editTable(({ Parameters }) => void delete Parameters['gluecatalog.dev/state']);
  expect([reasonOf(await sync()), lake.columns()]).toEqual(['Synced', ['id bigint']]);

  lake.put({ ...commit(1, metaData(WIDER)), [`copy/${logPath(0)}`]: created(ID)[logPath(0)] });
  await sync();
  expect([reasonOf(await sync({ location: `${ROOT}copy/` })), lake.columns()]).toEqual([
    'Synced',
    ['id bigint'],
  ]);
});

test('a commit of many ranges is read to its end', async () => {
  lake.put(commit(0, ...Array.from({ length: 25_000 }, (_, n) => add(`é/${n}`)), protocol(), metaData(ID)));
  expect([reasonOf(await sync()), lake.columns()]).toEqual(['Synced', ['id bigint']]);
});

test('a directory bucket, which cannot start after a key, is followed too', async () => {
  const objects = [5, 3, 0, 4].map((version) => ({ key: logPath(version), size: 1 }));
  const list = async ({ startAfter, token }) => {
    expect(startAfter).toBeUndefined();
    return token ? { objects } : { objects: [{ key: '_delta_log/_last_checkpoint' }], token: 'more' };
  };
  const { commits } = await listLog(
    { store: { list }, holdMemory: () => {}, bucket: 'a--use1-az4--x-s3', prefix: '_delta_log/' },
    3,
  );
  expect(commits.map(({ version }) => version)).toEqual([5, 4, 3]);
});

test('any history gives the last schema and protocol, whenever passes run', async () => {
  const step = fc.constantFrom('append', 'append', 'schema', 'protocol', 'checkpoint', 'expire', 'pass');
  const property = fc.asyncProperty(fc.array(step, { minLength: 5, maxLength: 25 }), async (steps) => {
    lake.reset();
    lake.put(created(ID));
    let [version, types, features, checkpointed] = [0, ID, undefined, -1];
    for (const kind of [...steps, 'pass']) {
      if (kind === 'append') lake.put(commit(++version, add(`${version}`)));
      else if (kind === 'schema') {
        lake.put(commit(++version, metaData((types = { [`c${version}`]: 'long' }))));
      } else if (kind === 'protocol') {
        lake.put(commit(++version, protocol((features = features ? undefined : ['x']))));
      } else if (kind === 'checkpoint') {
        lake.put(jsonCheckpoint((checkpointed = version), protocol(features), metaData(types)));
      } else if (kind === 'expire') for (let old = 0; old <= checkpointed; old++) lake.remove(logPath(old));
      else {
        expect(queryableOf(await sync())).toBe(features ? 'False UnsupportedFeature' : 'Unknown NotRead');
        expect([lake.report.problem, lake.columns()]).toEqual([
          undefined,
          [`${Object.keys(types)[0]} bigint`],
        ]);
      }
    }
    await lake.expectIdle(DELTA);
  });
  await fc.assert(property, { seed: 14, numRuns: 40 });
}, 60_000);

describe('bad input gives a reason and leaves the entry as it was', () => {
  const raw = (text) => () => lake.put({ [logPath(3)]: text });
  const putting = (files) => () => lake.put(files);
  const schema = (schemaString) => putting(commit(3, metaData({}, { schemaString })));
  test.each([
    [
      'no log',
      () => lake.remove(logPath(0), logPath(1), logPath(2)),
      'NoData',
      '_delta_log/ holds no commit',
    ],
    ['a gap ahead', putting(commit(4, metaData(WIDER))), 'UnreadableData', '03.json is missing'],
    ['a gap behind', () => lake.remove(logPath(1)), 'UnreadableData', '01.json is missing'],
    ['an expired start', () => lake.remove(logPath(0)), 'UnreadableData', '00.json is missing'],
    [
      'a cut commit',
      raw('{"commitInfo":{}}\n{"metaData":{"sch'),
      'UnreadableData',
      'line 2 is no JSON object',
    ],
    ['a lost newest commit', () => lake.remove(logPath(2)), 'UnreadableData', '02.json is missing'],
    [
      'a commit that is cut after it was read',
      putting({ [logPath(1)]: '{"ad' }),
      'UnreadableData',
      '01.json is cut',
    ],
    [
      'a commit that is archived after it was read',
      () => lake.put(created(ID), { storageClass: 'GLACIER' }),
      'UnreadableData',
      '00.json',
    ],
    [
      'a cut commit before a whole definition',
      putting({
        [logPath(3)]: '{"ad',
        ...commit(4, protocol(), metaData(WIDER), add()),
        ...checksum(4, metaData(WIDER)),
      }),
      'UnreadableData',
      '03.json is cut',
    ],
    [
      'a cut checkpoint of a version that was read',
      putting({ [logPath(2, 'checkpoint.parquet')]: 'PAR1 and no more' }),
      'UnreadableData',
      'checkpoint.parquet is cut',
    ],
    ['an empty commit', raw(''), 'UnreadableData', '03.json is empty'],
    ['an endless line', raw(Buffer.alloc(18 * 2 ** 20, 'x')), 'UnreadableData', 'more than 16 MiB'],
    ['no schemaString', raw('{"metaData":{}}'), 'UnreadableData', 'no valid metaData.schemaString'],
    ['a cut schemaString', schema('{"type":"str'), 'UnreadableData', 'no struct with fields'],
    [
      'an unknown key',
      putting(commit(3, metaData(ID, { partitionColumns: ['x'] }))),
      'UnreadableData',
      'partitioned by x',
    ],
    [
      'a checkpoint without a protocol',
      putting(jsonCheckpoint(3, metaData(WIDER))),
      'UnreadableData',
      'has no protocol',
    ],
    [
      'a cut checkpoint',
      putting({ [logPath(3, 'checkpoint.parquet')]: 'PAR1 and no more' }),
      'UnreadableData',
      'is cut short',
    ],
    [
      'a newer reader',
      putting(commit(3, { protocol: { minReaderVersion: 4 } })),
      'UnsupportedTable',
      'version 4',
    ],
    [
      'an archived commit',
      () => lake.put(commit(3, add()), { storageClass: 'GLACIER' }),
      'UnreadableData',
      '03.json',
    ],
  ])('%s', async (_what, damage, reason, said) => {
    lake.put({ ...created(ID), ...appends(1, 2) });
    await sync();
    damage();
    const status = await sync();
    expect([reasonOf(status), messageOf(status)]).toEqual([reason, expect.stringContaining(said)]);
    expect([lake.aws.counts().glueWrites, lake.columns()]).toEqual([0, ['id bigint']]);
    expect(queryableOf(status)).toBe(
      reason === 'UnreadableData' ? 'False UnreadableFile' : 'Unknown NotRead',
    );
  });

  test('a lost checkpoint is seen, and a later one is the cure for any damage', async () => {
    const checkpoint = jsonCheckpoint(5, protocol(), metaData(ID));
    lake.put({ ...appends(5, 6), ...checkpoint });
    await sync();
    lake.remove(...Object.keys(checkpoint));
    expect(messageOf(await sync())).toContain('04.json is missing');
    lake.put({ [logPath(7)]: '{"cut', ...jsonCheckpoint(7, protocol(), metaData(WIDER)) });
    expect([queryableOf(await sync()), lake.columns()]).toEqual([
      'Unknown NotRead',
      ['id bigint', 'a string'],
    ]);
  });
});

test('a commit that expires between the listing and the read starts the pass over', async () => {
  lake.put({ ...created(ID), ...appends(1, 1) });
  const stop = lake.aws.intercept(({ operation }) => {
    if (operation !== 'GetObject' || !lake.aws.counts().ListObjectsV2) return;
    stop();
    lake.put(jsonCheckpoint(1, protocol(), metaData(ID)));
    lake.remove(logPath(0), logPath(1));
  });
  expect([reasonOf(await sync()), lake.aws.counts().ListObjectsV2]).toEqual(['Synced', 2]);
});

describe('freshness', () => {
  const at = (day) => ({ modified: `2024-03-0${day}T00:00:00Z` });
  const staleOf = (status) => [status.lastDataTime, conditionOf(status, 'Stale').reason];
  const spec = { staleAfter: '1h' };

  test('follows commits that add data, and not compaction or a checkpoint', async () => {
    lake.put(commit(0, protocol(), metaData(ID)), at(1));
    expect(staleOf(await sync(spec))).toEqual([undefined, 'NoData']);
    lake.put(commit(1, add()), at(2));
    lake.put({ ...commit(2, add('b', false)), ...jsonCheckpoint(2, protocol(), metaData(ID)) }, at(3));
    const expected = ['2024-03-02T00:00:00Z', 'NoNewData'];
    expect(staleOf(await sync(spec, { dryRun: true }))).toEqual(expected);
    await sync(spec);
    lake.put(commit(3, { commitInfo: { operation: 'VACUUM END' } }), { modified: Date.now() });
    expect(staleOf(await sync(spec, { status: undefined }))).toEqual(expected);
    lake.put(commit(4, add()), { modified: Date.now() });
    expect(staleOf(await sync(spec))[1]).toBe('Fresh');
  });

  test('takes the checkpoint once all commits have expired', async () => {
    lake.put(jsonCheckpoint(9, protocol(), metaData(ID)), at(4));
    expect((await sync()).lastDataTime).toBe('2024-03-04T00:00:00Z');
  });
});

describe('grants', () => {
  const granting = (...locations) => ({
    catalog: { access: [{ databases: ['db'], locations: [ROOT, ...locations] }] },
  });

  test.each([
    's3://payroll/a.parquet',
    '../other/a.parquet',
    '%2e%2e/a.parquet',
    '/other/a.parquet',
    'file:/etc/a',
  ])('a data file at %s is refused', async (path) => {
    lake.put({
      ...created(ID),
      ...commit(1, add(`${ROOT}own.parquet`), add(path)),
      ...appends(2, 3),
    });
    const status = await sync({}, granting());
    expect([reasonOf(status), lake.aws.counts().glueWrites]).toEqual(['NotAllowed', 0]);
    expect(messageOf(status)).toContain('01.json names a data file elsewhere');
  });

  const UUID = '^-aqEH.-t@S}K{vb[*k^';
  const withVector = (storageType, pathOrInlineDv) => ({
    add: { ...add().add, deletionVector: { storageType, pathOrInlineDv } },
  });
  test.each([
    [withVector('p', 's3://payroll/deletion_vector.bin'), 'NotAllowed'],
    [withVector('u', `..${UUID}`), 'NotAllowed'],
    [{ cdc: { path: 's3://payroll/a.parquet' } }, 'NotAllowed'],
    [withVector('p', `${ROOT}deletion_vector.bin`), 'Synced'],
    [withVector('u', `ab${UUID}`), 'Synced'],
    [withVector('u', `/${UUID.slice(1)}`), 'Synced'],
    [withVector('i', 'w:/../0000'), 'Synced'],
  ])('%j gives %s', async (action, reason) => {
    lake.put({ ...created(ID), ...commit(1, action) });
    expect(reasonOf(await sync({}, granting()))).toBe(reason);
  });

  test('a new checkpoint is checked, though its commits named nothing elsewhere', async () => {
    lake.put(created(ID));
    await sync({}, granting());
    lake.put(jsonCheckpoint(0, protocol(), metaData(ID), add('s3://payroll/a.parquet')));
    expect(reasonOf(await sync({}, granting()))).toBe('NotAllowed');
  });

  test('a clone is checked once, and again when the grants change', async () => {
    lake.put(
      jsonCheckpoint(
        4,
        protocol(),
        metaData(ID),
        add('s3a://source/t/a.parquet'),
        add('d=a%253Ab/a..parquet'),
      ),
    );
    expect(reasonOf(await sync({}, granting('s3://source/')))).toBe('Synced');
    await sync({}, granting('s3://source/'));
    expect(lake.aws.counts()).toMatchObject({ s3: 1, glueWrites: 0 });
    expect(reasonOf(await sync({}, granting()))).toBe('NotAllowed');
  });

  test('a commit that a pass without grants has seen is still checked, and a checkpoint without the file is the cure', async () => {
    lake.put(created(ID));
    await sync({}, granting());
    lake.put(commit(1, add(`s3://${BUCKET}/other/a.parquet`)));
    await sync();
    expect(reasonOf(await sync({}, granting()))).toBe('NotAllowed');
    lake.put({ ...commit(2, add()), ...jsonCheckpoint(2, protocol(), metaData(ID), add()) });
    expect(reasonOf(await sync({}, granting()))).toBe('Synced');
  });

  test('the same holds for a table whose earlier commits were checked', async () => {
    lake.put(created(ID));
    await sync({}, granting());
    lake.put(commit(1, add('s3://payroll/a.parquet')));
    expect(reasonOf(await sync({}, granting()))).toBe('NotAllowed');
    lake.put(jsonCheckpoint(1, protocol(), metaData(ID), add('s3://payroll/a.parquet')));
    expect(reasonOf(await sync({}, granting()))).toBe('NotAllowed');
    lake.put({ ...commit(2, add()), ...jsonCheckpoint(2, protocol(), metaData(ID), add()) });
    expect(reasonOf(await sync({}, granting()))).toBe('Synced');
  });
});

import fc from 'fast-check';
import { posix } from 'node:path';
import { matchesGlob } from '../../../src/access/globs.ts';
import { checkAccess } from '../../../src/access/grants.ts';

const RUNS = { seed: 1, numRuns: 1000 };
const HOME = 's3://lake/sales';

const granting = (fields) => ({
  access: [{ namespaces: ['sales'], databases: ['sales', 'Sales_*'], locations: [HOME], ...fields }],
});

/** The message of the refusal, or undefined. */
function refusal(request, catalog = granting(), namespace = 'sales') {
  try {
    checkAccess(catalog, namespace, { database: 'sales', locations: [], parameters: [], ...request });
  } catch (error) {
    if (error.reason !== 'NotAllowed') throw error;
    return error.message;
  }
}

const allows = (glob, url) => refusal({ locations: [url] }, granting({ locations: [glob] })) === undefined;

describe('namespaces and databases', () => {
  test('all is open with no catalog', () => {
    const request = { database: 'hr', locations: ['s3://hr-data'], parameters: [{ storage_handler: 'x' }] };
    expect(() => checkAccess(undefined, 'sales', request)).not.toThrow();
  });

  test.each([{}, { access: [] }, granting({ namespaces: ['sale', 'sales-*'] })])(
    '%j lets no one in',
    (catalog) => {
      expect(refusal({}, catalog)).toMatch(
        /^Namespace sales may not use this catalog\. Ask an administrator/,
      );
    },
  );

  test.each(['sales', 'SALES', 'sales_eu'])('the database %s is granted', (database) => {
    expect(refusal({ database })).toBeUndefined();
  });

  test.each(['hr', 'HR', 'sales2', 'presales', 'sales ', '*'])('the database %j is not', (database) => {
    expect(refusal({ database })).toContain(`may not use the database ${database.toLowerCase()}.`);
  });

  test("a namespace has all of its own grants and none of another's", () => {
    const access = [
      ...granting().access,
      { namespaces: ['*'], databases: [], locations: ['s3://public'] },
      { namespaces: ['hr'], databases: ['hr'], locations: ['s3://lake/hr'] },
    ];
    expect(refusal({ locations: [HOME, 's3://public/a'] }, { access })).toBeUndefined();
    expect(refusal({ locations: [HOME, 's3://lake/hr'] }, { access })).toContain('location s3://lake/hr.');
    expect(refusal({ database: 'hr' }, { access })).toContain('database hr.');
  });
});

describe('locations', () => {
  test.each([
    [HOME, HOME],
    [HOME, `${HOME}/`],
    [`${HOME}/`, HOME],
    [`${HOME}/*`, HOME],
    [`${HOME}/**`, `${HOME}/a/b/`],
    [HOME, 's3a://lake/sales/a'],
    [HOME, 's3n://lake/sales/a'],
    [HOME, `${HOME}/at=10%3A00/url=http%3A%2F%2Fa/100%/a..b/x=1,2/`],
    ['s3://lake/a%2Fb', 's3://lake/a%2Fb/c'],
    ['s3://lake-*', 's3://lake-eu/a'],
    ['s3://lake/*/public', 's3://lake/hr/public/a'],
    ['s3://*', 's3://any/a'],
    ['*', 's3://any'],
  ])('%s covers %s', (glob, url) => {
    expect(allows(glob, url)).toBe(true);
  });

  test.each([
    [HOME, 's3://lake/'],
    [HOME, 's3://lake/Sales'],
    [HOME, 's3://LAKE/sales'],
    [HOME, 's3://lake/sales-private'],
    [HOME, 's3://lake2/sales'],
    ['s3://lake', 's3://lake.other/a'],
    ['s3://lake*', 's3://lake@other/a'],
    [HOME, 's3a://lake/hr'],
    [HOME, 'hdfs://lake/sales'],
    [HOME, ` ${HOME}`],
    [HOME, 's3://lake//sales'],
    [HOME, 's3://lake/%73ales'],
    [HOME, 's3://lake/sales%2Fa'],
    [HOME, `${HOME}/..`],
    [HOME, `${HOME}/a/../../hr`],
    [HOME, `${HOME}/%2e%2E/hr`],
    [HOME, `${HOME}/%252e%252e/hr`],
    [HOME, `${HOME}/%25252525252e./hr`],
    [HOME, `${HOME}/..%2Fhr`],
    [HOME, `${HOME}/..\\hr`],
    [HOME, `${HOME}/..?a`],
    [HOME, `${HOME}/.\t./hr`],
    [HOME, `${HOME}/{a,..}/hr`],
    [HOME, `${HOME}/a,s3://lake/hr`],
    [HOME, `${HOME}/a,/hr`],
    ['s3://lake/*/public', 's3://lake/hr'],
    ['s3://lake/*/public', 's3://lake/hr/private/public'],
    ['s3://lake/*/public', 's3://lake//public'],
    ['s3://lake/*/public', 's3://lake/./public'],
    ['s3://lake/*/public', 's3://lake/hr%2Fprivate/public'],
    ['s3://lake/*/public', 's3://lake/hr#/public'],
    ['*', 'file:///etc'],
  ])('%s does not cover %j', (glob, url) => {
    expect(allows(glob, url)).toBe(false);
  });

  test('a refusal is one line, without the credentials in a location', () => {
    const message = refusal({ locations: ['s3n://AKID:se/cret@other/a\n?signature=cret'] });
    expect(message).toContain('s3n://…@other/a\\u000a?…');
    expect(message).not.toMatch(/AKID|cret/);
  });

  test('whatever is allowed stays inside, however it is read', () => {
    const pieces = fc.constantFrom(
      '/',
      '/',
      '.',
      '..',
      '%2e',
      '%2F',
      '%25',
      '2e',
      '\\',
      'sales',
      'hr',
      '?',
      '-',
    );
    const readings = [
      (path) => path,
      posix.normalize,
      (path) => posix.normalize(unescape(path)),
      (path) => posix.normalize(unescape(unescape(path))),
      (path) => new URL(`https://lake${path}`).pathname,
    ];
    const paths = fc.array(pieces, { maxLength: 6 }).map((parts) => `/sales/${parts.join('')}`);
    const allowed = fc.sample(paths, RUNS).filter((path) => allows(HOME, `s3://lake${path}`));
    const outside = allowed.filter((path) =>
      readings.some((read) => !`${read(path)}/`.startsWith('/sales/')),
    );
    expect(allowed.length).toBeGreaterThan(RUNS.numRuns / 2);
    expect(outside).toEqual([]);
  });

  test('a grant covers exactly the folders that it leads', () => {
    const folders = fc.array(fc.constantFrom('a', 'A', 'ab', 'a=1'), { maxLength: 3 });
    const url = (names) => ['s3://lake', ...names].join('/');
    fc.assert(
      fc.property(folders, folders, (granted, used) => {
        expect(allows(url(granted), url(used))).toBe(granted.every((name, depth) => name === used[depth]));
      }),
      RUNS,
    );
  });

  test('a glob matches as the regular expression with .* for each star', () => {
    const text = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
    fc.assert(
      fc.property(text('a', 'b', '*'), text('a', 'b'), (glob, name) => {
        expect(matchesGlob(glob, name)).toBe(new RegExp(`^${glob.replaceAll('*', '.*')}$`).test(name));
      }),
      RUNS,
    );
  });
});

describe('parameters', () => {
  const refusalOf = (key, value) => refusal({ parameters: [{}, { [key]: value }] });

  test.each([
    ['path', `${HOME}/a`],
    ['avro.schema.url', 's3a://lake/sales/schema.avsc'],
    ['storage.location.template', `${HOME}/\${year}/m=\${month}/`],
    ['projection.dt.format', "yyyy/MM/dd'T'"],
    ['projection.dt.range', '2020/01/01,NOW'],
    ['paths', 'id,name'],
    ['runbook', 'https://wiki.example/sales'],
    ['spark.sql.sources.provider', 'Parquet'],
    ['EXTERNAL', 'TRUE'],
    ['typeOfData', 'file'],
    ['constructor', 'x'],
    ['gluecatalog.dev/location', 's3://lake/before'],
  ])('%s=%s is allowed', (key, value) => {
    expect(refusalOf(key, value)).toBeUndefined();
  });

  test.each([
    ['path', 's3://lake/hr'],
    ['PATH', '/hr'],
    ['option.path', 'hdfs://hr'],
    ['avro.schema.url', 'https://schemas.example/a'],
    ['avro.schema.url', `${HOME}/../hr/a.avsc`],
    ['storage.location.template', 's3://lake/hr/${year}/'],
    ['storage.location.template', 's3://lake/${team}/'],
    ['storage.location.template', 's3://${bucket}/sales/'],
    ['storage.location.template', `${HOME}\${suffix}/`],
    ['storage.location.template', `${HOME}/\${year}/../../hr/`],
    ['projection.team.values', 'a,../hr'],
    ['projection.dt.format', "'..'/'hr'/yyyy"],
    ['paths', '["s3://lake/hr"]'],
    ['some.engine.option', ' S3A://lake/hr'],
  ])('%s=%s points elsewhere', (key, value) => {
    expect(refusalOf(key, value)).toContain(`The parameter ${key} points outside`);
  });

  test.each([
    ['table_type', 'ICEBERG'],
    ['Table_Type', 'delta'],
    ['metadata_location', `${HOME}/metadata.json`],
    ['spark.sql.sources.provider', 'jdbc'],
    ['storage_handler', 'org.example.Handler'],
    ['presto_view', 'true'],
    ['file.inputformat', 'org.apache.hadoop.hive.ql.io.SymlinkTextInputFormat'],
    ['connectionName', 'hr'],
    ['EXTERNAL', 'FALSE'],
  ])('%s=%s makes another kind of table', (key, value) => {
    expect(refusalOf(key, value)).toContain(`The parameter ${key} makes`);
  });
});

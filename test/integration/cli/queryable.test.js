import { database, table, useSalesLake } from './setup.js';

const lake = useSalesLake();
const codeOf = async (command, ...documents) => (await lake.pass(command, ...documents)).code;

describe('--strict', () => {
  // Engines read one JSON record from each line, so they cannot read an array.
  const arrays = table('arrays', { location: 's3://lake/arrays/' });
  beforeEach(() => lake.aws.s3.put('lake', 'arrays/a.json', '[\n{"id":1},\n{"id":2}\n]\n'));

  test.each(['plan', 'sync'])('makes %s exit with 3 for a table that is not queryable', async (command) => {
    const lenient = await lake.pass(command, database(), arrays);
    expect(lenient).toMatchObject({ code: 0, stdout: expect.stringMatching(/queryable: no: \w+\n/) });
    expect(await codeOf(`${command} --strict`, database(), arrays)).toBe(3);
    expect(await codeOf(`${command} --strict`, database(), table())).toBe(0);
  });

  test('takes precedence over pending changes, but not over an error', async () => {
    const command = 'plan --strict --detailed-exitcode';
    expect(await codeOf(command, database(), table())).toBe(2);
    expect(await codeOf(command, database(), arrays)).toBe(3);
    expect(await codeOf(command, database(), arrays, table('lost', { database: 'none' }))).toBe(1);
  });
});

describe('--read-budget', () => {
  test.each([
    ['plan', 'lots'],
    ['plan', '-1'],
    ['sync', '512mi'],
  ])('of %s refuses %s before any request', async (command, size) => {
    const { code, stdout, stderr } = await lake.pass(`${command} --read-budget=${size}`, database(), table());
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(/--read-budget.*Give a number of bytes such as 512Mi or 2Gi, 0, or all\./);
    expect(lake.aws.counts().glueWrites).toBe(0);
  });

  test('all finds what a sample missed, and nothing once every file is checked', async () => {
    const sampled = table('sales', { readBudget: 0 });
    lake.putDay(1, `id,price\n${'1,19\n'.repeat(600_000)}2,19.99\n`);
    expect((await lake.pass('sync', database(), sampled)).stdout).toContain('queryable: yes: Sampled');
    expect(await codeOf('plan --detailed-exitcode', sampled)).toBe(0);

    const planAll = () => lake.pass('plan --read-budget all --detailed-exitcode', sampled);
    const found = await planAll();
    expect(found.stdout).toContain('-   column price: bigint\n+   column price: double\n');
    expect(found.code).toBe(2);

    await lake.pass('sync --read-budget all', sampled);
    const again = await planAll();
    expect(again.stdout).toContain('# no changes\n# queryable: yes: Checked');
    expect(again.code).toBe(0);
  });

  test('all shows no change for a table that the usual budget has covered', async () => {
    await lake.pass('sync', database(), table());
    const { code, stdout } = await lake.pass('plan --read-budget all --detailed-exitcode', table());
    expect(stdout).toContain('# no changes\n# queryable: yes: Checked');
    expect(code).toBe(0);
  });
});

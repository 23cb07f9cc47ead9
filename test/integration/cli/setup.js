import { chmodSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { stringify } from 'yaml';
import { cliPath, runCli } from '../../support/cli.js';
import { startStandIn } from '../../support/stand-in/index.js';

const manifest = (kind, name, spec, metadata) => ({
  apiVersion: 'gluecatalog.dev/v1alpha1',
  kind,
  metadata: { name, ...metadata },
  spec,
});

export const database = (name = 'shop', spec = {}) => manifest('GlueDatabase', name, spec);
export const catalog = (name, spec) => manifest('GlueCatalog', name, spec);
export const table = (name = 'sales', spec = {}, metadata = {}) =>
  manifest('GlueTable', name, { database: 'shop', location: 's3://lake/sales/', ...spec }, metadata);

export const yaml = (...documents) => documents.map((document) => stringify(document)).join('---\n');
export const reasons = (stdout) =>
  JSON.parse(stdout).items.map(({ metadata, status }) => [metadata.name, status.conditions?.[0].reason]);

/** Gives a function that writes `{ path: content }` into a new folder, which goes after the test file. */
export function useFolders() {
  const root = mkdtempSync(join(tmpdir(), 'glue-catalog-cli-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return (files = {}) => {
    const folder = mkdtempSync(join(root, 'case-'));
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), content);
    }
    return folder;
  };
}

/** The stand-in, reset before each case to one day of sales and no database. */
export function useSalesLake() {
  const lake = {
    putDay: (day, body = 'id,price\n1,2.5\n2,3.5\n') =>
      lake.aws.s3.put('lake', `sales/day=${day}/a.csv`, body),
    run: (args, options) => runCli(args, { endpoint: lake.aws.endpoint, ...options }),
    /** Runs a command, such as `sync -o json`, with these documents on standard input. */
    pass: (command, ...documents) =>
      lake.run([...command.split(' '), '-f', '-'], { input: yaml(...documents) }),
  };
  beforeAll(async () => void (lake.aws = await startStandIn()));
  beforeEach(() => {
    lake.aws.reset();
    lake.putDay(1);
  });
  afterAll(() => lake.aws.stop());
  return lake;
}

/** Links the CLI into the folder under these names, as npm does, and returns a PATH that finds it. */
export function pathWithCli(folder, names) {
  chmodSync(cliPath(), 0o755);
  for (const name of names) symlinkSync(cliPath(), join(folder, name));
  return [folder, dirname(process.execPath), process.env.PATH].join(delimiter);
}

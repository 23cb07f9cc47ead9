import { statusAfter } from '../../../src/sync/report/status.ts';
import { deleteTable } from '../../../src/sync/table/delete.ts';
import { syncTable } from '../../../src/sync/table/index.ts';
import { planTableSet, reportOnSet } from '../../../src/table-set/index.ts';
import { createEngine, resourceOf } from '../../support/engine.js';
import { startStandIn } from '../../support/stand-in/index.js';

export const CSV = 'city,quantity\nOslo,1\nLima,2\n';
export const OTHER_CSV = 'sensor,value,unit\na,1.5,m\nb,2.5,m\n';
export const csvIn = (...folders) => Object.fromEntries(folders.map((folder) => [`${folder}/a.csv`, CSV]));

export const setOf = (spec, options) =>
  resourceOf(
    'GlueTableSet',
    { database: 'shop', location: 's3://lake/', ...spec },
    { name: 'lake', ...options },
  );

export const handWritten = (name, spec, options) =>
  resourceOf('GlueTable', { database: 'shop', ...spec }, { name, ...options });

/** A cluster that holds these GlueTables and sets, and no others. */
export function surroundingsOf(tables = [], sets = []) {
  const among = (resources) => async (wanted) =>
    resources.find(
      ({ metadata }) => metadata.name === wanted.name && metadata.namespace === wanted.namespace,
    ) ?? null;
  return { tables, findTable: among(tables), findSet: among(sets) };
}

/** An empty bucket `lake` and a database `shop`, and passes over a set as `sync` makes them: with nothing remembered. */
export function useSets() {
  let account;
  const contextOf = (extra) => ({
    account,
    clusterId: 'default',
    rivals: { stillClaims: async () => false, oldest: () => undefined },
    ...extra,
  });
  const lake = {
    contextOf,
    put(files) {
      for (const [key, body] of Object.entries(files)) lake.aws.s3.put('lake', key, body);
    },
    remove(files) {
      for (const key of Object.keys(files)) lake.aws.s3.delete('lake', key);
    },
    reset() {
      lake.aws.reset();
      lake.aws.s3.createBucket('lake');
      lake.aws.glue.call('CreateDatabase', { DatabaseInput: { Name: 'shop' } });
    },
    plan(spec, { others, sets, surroundings, name = 'lake', namespace, ...context } = {}) {
      lake.aws.resetCounts();
      const set = setOf(spec, { name, namespace });
      return planTableSet(set, contextOf(context), { ...surroundingsOf(others, sets), ...surroundings });
    },
    async syncTable(table, context) {
      return { ...table, status: statusAfter(table, await syncTable(table, contextOf(context)), new Date()) };
    },
    /** Resolves to the plan, with the tables as their passes left them, and the set's status. */
    async sync(spec, options) {
      const plan = await lake.plan(spec, options);
      for (const table of plan.removed) await deleteTable(table, contextOf());
      const tables = await Promise.all(plan.tables.map((table) => lake.syncTable(table)));
      return { ...plan, tables, status: statusAfter(setOf(spec), reportOnSet(plan, tables), new Date()) };
    },
    inGlue: () =>
      lake.aws.glue
        .call('GetTables', { DatabaseName: 'shop' })
        .TableList.map(({ Name }) => Name)
        .sort(),
  };
  beforeAll(async () => {
    lake.aws = await startStandIn({ emptyPages: false });
    account = createEngine(lake.aws.endpoint).account;
  });
  beforeEach(lake.reset);
  afterAll(async () => {
    account.close();
    await lake.aws.stop();
  });
  return lake;
}

const short = (url) => url.replace('s3://lake/', '');

/** `{ name in Glue: location and template }`. */
export const foldersOf = ({ tables }) =>
  Object.fromEntries(tables.map(({ spec }) => [spec.name, short(spec.location) + (spec.pathTemplate ?? '')]));

export const skippedOf = ({ skipped }) =>
  Object.fromEntries(skipped.map(({ location, reason }) => [short(location), reason]));

export const reasonsOf = ({ status }) =>
  Object.fromEntries(status.conditions.map(({ type, reason }) => [type, reason]));

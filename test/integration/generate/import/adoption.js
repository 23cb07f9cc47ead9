import { GetPartitionsCommand, GetTableCommand, GlueClient } from '@aws-sdk/client-glue';
import { clientSettings } from '../../../../tools/rig/environment.js';

const OWNER = 'gluecatalog.dev/owner';

/** The changes of a plan that are more than ownership and bookkeeping. */
export function realChanges(changes) {
  const isReal = ({ field, bookkeeping }) => !bookkeeping && field !== `parameter ${OWNER}`;
  return changes.flatMap((change) => {
    if (change.action === 'record') return [];
    return change.action === 'update' && change.differences ? change.differences.filter(isReal) : [change];
  });
}

function without(value, isDropped) {
  const isSpent = (key, field) => key === 'Parameters' && Object.keys(field ?? {}).every(isDropped);
  return JSON.parse(
    JSON.stringify(value, (key, field) => (isDropped(key) || isSpent(key, field) ? undefined : field)),
  );
}

/** A table and its partitions, without what adopting it may write: our parameters, and partitions' statistics. */
async function snapshot(endpoint, DatabaseName, Name) {
  const glue = new GlueClient(clientSettings(endpoint));
  const { Table } = await glue.send(new GetTableCommand({ DatabaseName, Name }));
  const { Partitions } = await glue.send(new GetPartitionsCommand({ DatabaseName, TableName: Name }));
  glue.destroy();
  Partitions.sort((a, b) => String(a.Values).localeCompare(String(b.Values)));
  const isBookkeeping = (key) => /^(gluecatalog\.dev\/.*|CreationTime|UpdateTime|VersionId)$/.test(key);
  return {
    owner: Table.Parameters?.[OWNER],
    table: without(Table, isBookkeeping),
    partitions: without(Partitions, isBookkeeping),
  };
}

/** Holds both the plan and a real pass over an imported table to changing nothing else. */
export async function expectQuietAdoption({ aws: { endpoint }, engine }, { spec, metadata }, name) {
  const before = await snapshot(endpoint, spec.database, name);
  const planned = await engine.sync(spec, { name: metadata.name, dryRun: true });
  expect([planned.report.problem?.message, planned.report.degraded]).toEqual([undefined, undefined]);
  expect(realChanges(planned.changes)).toEqual([]);
  await engine.sync(spec, { name: metadata.name });
  expect(await snapshot(endpoint, spec.database, name)).toEqual({
    ...before,
    owner: `default/default/${metadata.name}`,
  });
  expect((await engine.sync(spec, { name: metadata.name })).changes).toEqual([]);
}

import { checkAccess } from '../access/grants.ts';
import { checkLimits } from '../access/limits.ts';
import type { GlueDatabase } from '../api/database.ts';
import { glueName } from '../api/names.ts';
import { Problem } from '../api/problem.ts';
import type { Database, DatabaseInput } from '../aws/ports.ts';
import {
  type Claim,
  claim,
  createTimeOf,
  isMarkedFor,
  lostOwnership,
  mayDeleteIn,
  NOTHING_OWNED,
  owns,
} from './ownership.ts';
import { type PassContext, type PassReport, runPass } from './pass.ts';
import { ReportBuilder } from './report/report-builder.ts';
import { requirePlainDatabase } from './special-entries.ts';
import { databaseDifferences } from './state/differences.ts';
import { databaseStateOf, encodeState, STATE_PARAMETER, STATE_VERSION } from './state/entry-state.ts';
import { overlay, removing, statedOrKept } from './state/parameters.ts';
import { chooseWriter } from './writer/choose-writer.ts';

function databaseInput(resource: GlueDatabase, claimed: Claim, current?: Database): DatabaseInput {
  const { description, locationUri, parameters } = resource.spec;
  const before = databaseStateOf(current);
  const state = encodeState({
    version: STATE_VERSION,
    described: description !== undefined,
    located: locationUri !== undefined,
    parameterKeys: Object.keys(parameters ?? {}).sort(),
  });
  return {
    Name: glueName(resource),
    Description: statedOrKept(description, before?.described, current?.Description),
    LocationUri: statedOrKept(locationUri, before?.located, current?.LocationUri) || undefined,
    Parameters: overlay(
      current?.Parameters,
      removing(before?.parameterKeys),
      parameters,
      claimed.parameters,
      { [STATE_PARAMETER]: state },
    ),
    // Left out, Glue would put back its default, which opens new tables to every IAM principal.
    CreateTableDefaultPermissions: current?.CreateTableDefaultPermissions,
  };
}

export function checkDatabaseAccess(
  resource: GlueDatabase,
  context: PassContext,
  location?: string,
  parameters = {},
): void {
  const request = {
    database: glueName(resource),
    locations: location ? [location] : [],
    parameters: [parameters],
  };
  checkAccess(context.catalog, resource.metadata.namespace, request);
}

/** One pass over a database. */
export async function syncDatabase(resource: GlueDatabase, context: PassContext): Promise<PassReport> {
  const name = glueName(resource);
  const what = `database ${name}`;
  const result = await runPass(context, async ({ catalog }) => {
    checkDatabaseAccess(resource, context, resource.spec.locationUri, resource.spec.parameters);
    checkLimits(resource.spec, context.catalog?.limits);
    const current = await catalog.getDatabase(name, { willCreate: !context.dryRun });
    if (current) requirePlainDatabase(what, current);
    const claimed = await claim(what, current, resource, context);
    if (current && claimed.takingOver) {
      checkDatabaseAccess(resource, context, current.LocationUri, current.Parameters);
    }

    const input = databaseInput(resource, claimed, current);
    const report = new ReportBuilder(context.onChange);
    Object.assign(report.facts, claimed.facts);
    const differences = databaseDifferences(current ?? {}, input);
    await chooseWriter(context, catalog, report).putDatabase(input, differences, current !== undefined);
    if (!current && report.facts.owner) {
      report.facts.createTime = createTimeOf(await catalog.getDatabase(name));
    }
    return { summary: `The ${what} is in sync.`, facts: report.facts };
  });
  return { ...result, facts: { ...result.facts, ...lostOwnership(result.problem) } };
}

/** Removes the Glue database if the spec says so and it is this resource's. Glue would delete its tables too, so it must be empty. */
export function deleteDatabase(resource: GlueDatabase, context: PassContext): Promise<PassReport> {
  const name = glueName(resource);
  const kept: PassReport = { summary: `The database ${name} is left as it is.`, facts: {} };
  return runPass(context, async ({ catalog }) => {
    if (resource.spec.deletionPolicy !== 'Delete') return kept;
    if (!mayDeleteIn(name, resource, context)) return kept;
    const current = await catalog.getDatabase(name);
    if (!current || !owns(resource, current, context.clusterId)) return kept;
    if (!isMarkedFor(resource, current, context.clusterId)) {
      checkDatabaseAccess(resource, context, current.LocationUri, current.Parameters);
    }
    for await (const { Name } of catalog.listTables(name)) {
      if (context.plannedDeletions?.has(`${name}.${Name}`)) continue;
      const cure = 'Delete its tables, or set deletionPolicy: Retain.';
      throw new Problem(
        'DatabaseNotEmpty',
        `The database ${name} still holds tables, such as ${Name}. ${cure}`,
      );
    }
    await chooseWriter(context, catalog, new ReportBuilder(context.onChange)).deleteDatabase(name);
    return { summary: `The database ${name} was deleted.`, facts: NOTHING_OWNED };
  });
}

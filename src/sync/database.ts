import type { GlueDatabase } from '../api/database.ts';
import { glueName } from '../api/names.ts';
import { Problem } from '../api/problem.ts';
import type { Database, DatabaseInput } from '../aws/ports.ts';
import { checkAccess } from '../access/grants.ts';
import { encodeMemory, MEMORY_PARAMETER, MEMORY_VERSION, recallDatabase } from './state/entry-state.ts';
import { type Claim, claim, mayDeleteIn, owns } from './ownership.ts';
import type { PassContext, PassReport } from './pass.ts';
import { databaseDifferences } from './state/differences.ts';
import { overlay, removing, statedOrKept } from './state/parameters.ts';
import { runPass } from './run-pass.ts';
import { requirePlainDatabase } from './unsupported.ts';

function databaseInput(resource: GlueDatabase, claimed: Claim, current?: Database): DatabaseInput {
  const { description, locationUri, parameters } = resource.spec;
  const before = recallDatabase(current);
  const memory = encodeMemory({
    version: MEMORY_VERSION,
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
      { [MEMORY_PARAMETER]: memory },
    ),
    // Left out, Glue would put back its default, which opens new tables to every IAM principal.
    CreateTableDefaultPermissions: current?.CreateTableDefaultPermissions,
  };
}

function checkDatabaseAccess(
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
  const report = await runPass(context, async ({ catalog }) => {
    checkDatabaseAccess(resource, context, resource.spec.locationUri, resource.spec.parameters);
    const current = await catalog.getDatabase(name);
    if (current) requirePlainDatabase(what, current);
    const claimed = await claim(what, current, resource, context);
    if (current && claimed.takingOver) {
      checkDatabaseAccess(resource, context, current.LocationUri, current.Parameters);
    }

    const input = databaseInput(resource, claimed, current);
    const differences = databaseDifferences(current ?? {}, input);
    if (differences.length > 0) {
      if (!context.dryRun) await (current ? catalog.updateDatabase(input) : catalog.createDatabase(input));
      context.onChange?.({ kind: 'database', action: current ? 'update' : 'create', name, differences });
    }
    return { summary: `The ${what} is in sync.`, facts: context.dryRun ? {} : { owner: claimed.owner } };
  });
  return report.problem?.reason === 'OwnershipConflict' ? { ...report, facts: { owner: undefined } } : report;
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
    for await (const { Name } of catalog.listTables(name)) {
      const cure = 'Delete its tables, or set deletionPolicy: Retain.';
      throw new Problem(
        'DatabaseNotEmpty',
        `The database ${name} still holds tables, such as ${Name}. ${cure}`,
      );
    }
    if (!context.dryRun) await catalog.deleteDatabase(name);
    context.onChange?.({ kind: 'database', action: 'delete', name, differences: [] });
    return { summary: `The database ${name} was deleted.`, facts: { owner: undefined } };
  });
}

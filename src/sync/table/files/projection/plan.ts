// Keeps the parameters of `partitionProjection` true to the folders, in the writes that the table gets anyway.
import { canClimb } from '../../../../access/globs.ts';
import { checkAccess } from '../../../../access/grants.ts';
import { Problem } from '../../../../api/problem.ts';
import { eachInTurns } from '../../../../api/turns.ts';
import type { Table } from '../../../../aws/ports.ts';
import type { FolderResult } from '../../../../evolution/merge-folders.ts';
import { isEmptied } from '../../../../listing/folder.ts';
import { FolderTally, type Placed } from '../../../../projection/folder-tally.ts';
import { textsAhead } from '../../../../projection/infer-key.ts';
import { type Inference, inferProjection, statedKeys } from '../../../../projection/infer.ts';
import { ProjectionError } from '../../../../projection/key-types.ts';
import {
  ENABLED_PARAMETER,
  isProjected,
  isProjectionParameter,
  type Parameters,
} from '../../../../projection/parameters.ts';
import { Projection } from '../../../../projection/projection.ts';
import { unknownKeyIssues } from '../../../../projection/spec.ts';
import { inStoredSpelling } from '../../../../projection/stored-spelling.ts';
import { tableDifferences } from '../../../state/differences.ts';
import { encodeState, STATE_PARAMETER } from '../../../state/entry-state.ts';
import { overlay } from '../../../state/parameters.ts';
import type { DeletePlan } from '../deletes.ts';
import type { FilePass, FolderWork, Observation, PlannedTable } from '../file-pass.ts';
import type { TablePlan } from '../plan-table.ts';
import { wasRejected } from '../rejections.ts';
import { projectionDigest } from './event-passes.ts';
import { mayBeProjected, partitionsOutsidePredicate } from './folders.ts';

/** What a pass knows and decides about the table's projection. */
export interface ProjectionPlan {
  /** Lays the projection over a plan, once the folders that the plan rejects are left out of it. */
  addTo(plan: TablePlan, current: Table | undefined): TablePlan;
  /** The latest, if the spec asks for a projection. */
  inference?: Inference;
  /** Registered partitions outside `pushDownPredicate`. */
  outside: Placed[];
}

/** Whether the projection that the table has is still the one that all folders would give, with these among them. */
function stillFits({ settings, scope, table, existing }: FilePass, folders: readonly Placed[]): boolean {
  if (!existing?.state?.parameterKeys?.includes(ENABLED_PARAMETER) || !isProjected(table?.Parameters)) {
    return false;
  }
  const { keys } = scope.layout;
  const stated = statedKeys(settings.spec);
  try {
    const projection = new Projection(table!.Parameters!, settings.location, keys, Date.now());
    const isFarEnough = (text: string, index: number): boolean => {
      const key = keys[index]!;
      const { range, values } = stated.get(key) ?? {};
      const grows = !range && !values && projection.settings.get(key)!.type !== 'date';
      return (
        !grows ||
        textsAhead(text)
          .slice(-1)
          .every((ahead) => projection.values.get(key)!.has(ahead))
      );
    };
    return folders.every(({ location }) => {
      const reach = projection.reach(location);
      return reach.kind === 'read' && reach.texts.every(isFarEnough);
    });
  } catch (error) {
    if (error instanceof ProjectionError) return false;
    throw error;
  }
}

function storedParameters({ table, existing }: FilePass): Parameters {
  const ours = existing?.state?.parameterKeys?.filter(isProjectionParameter) ?? [];
  return Object.fromEntries(ours.map((name) => [name, table?.Parameters?.[name]]));
}

/** The state names the parameters among those of the spec, so that they go when a plan no longer has them. */
function withParameters(
  table: PlannedTable,
  parameters: Parameters,
  current: Table | undefined,
): PlannedTable {
  const parameterKeys = [...(table.state.parameterKeys ?? []), ...Object.keys(overlay(parameters))].sort();
  const state = { ...table.state, parameterKeys };
  const stored = { [STATE_PARAMETER]: encodeState(state) };
  const input = { ...table.input, Parameters: overlay(table.input.Parameters, parameters, stored) };
  // A column's difference may say why it is a string, which the table itself does not show.
  const explained = new Map(table.differences.flatMap((each) => (each.whyText ? [[each.field, each]] : [])));
  const differences = tableDifferences(current ?? {}, input).map((each) => explained.get(each.field) ?? each);
  return { ...table, state, input, differences };
}

/** Throws NotAllowed if the projection would lead an engine out of the namespace's grants. */
function checkGrants({ context, resource, name }: FilePass, parameters: Parameters): void {
  const request = { database: name.database, locations: [], parameters: [overlay(parameters)] };
  checkAccess(context.catalog, resource.metadata.namespace, request);
}

/** Infers from the partitions that stay and the folders that may become partitions, less those that get rejected. */
async function inferring(
  pass: FilePass,
  staying: Iterable<Placed>,
  candidates: readonly Placed[],
): Promise<(results: readonly FolderResult[]) => Inference> {
  const { settings, scope, rejections, table } = pass;
  const tally = new FolderTally(settings.location, scope.layout);
  await eachInTurns(staying, (partition) => tally.count(partition));
  const isCounted = new Map<string, boolean>();
  await eachInTurns(candidates, (folder) => {
    isCounted.set(folder.location, !wasRejected(rejections, folder.location));
    if (isCounted.get(folder.location)) tally.count(folder);
  });
  let inference: Inference | undefined;
  return (results) => {
    for (const { reading, refusals } of results) {
      const { location } = reading.folder;
      const isTaken = refusals.length === 0 && !isEmptied(reading.folder);
      if (isCounted.get(location) !== !isTaken) continue;
      isCounted.set(location, isTaken);
      tally.count(reading.folder, isTaken ? 1 : -1);
      inference = undefined;
    }
    if (inference) return inference;
    // One folder whose name reads as `..` must not cost the table its grant.
    inference = inferProjection(tally, settings.keys, statedKeys(settings.spec), (text) => !canClimb(text));
    if ('parameters' in inference) {
      inference = { parameters: inStoredSpelling(inference, scope.layout.keys, table?.Parameters) };
      checkGrants(pass, inference.parameters);
    }
    return inference;
  };
}

/** Reads what else the projection depends on. Throws InvalidSpec for settings of a key that the table lacks. */
export async function planProjection(
  pass: FilePass,
  { partitions, elsewhere }: Observation,
  work: FolderWork,
  deletes: DeletePlan,
): Promise<ProjectionPlan> {
  const { spec, keys } = pass.settings;
  const [issue] = unknownKeyIssues(spec, pass.scope.layout.keys);
  if (issue) throw new Problem('InvalidSpec', `${issue.path.join('.')}: ${issue.message}`);
  const isWanted = spec.partitionProjection !== undefined && keys.length > 0;
  // A pass over a few folders needs the others only if those few change the projection, or someone else has.
  const isUnseen = ({ id, location }: Placed): boolean =>
    partitions.get(id)?.location !== location || partitions.get(id)?.seen === undefined;
  const needsAll = elsewhere
    ? elsewhere.checkedProjection !== projectionDigest(pass.table) ||
      (isWanted && !stillFits(pass, work.toRead.filter(isUnseen)))
    : mayBeProjected(pass);
  const [outside] = await Promise.all([
    needsAll ? partitionsOutsidePredicate(pass) : [],
    needsAll && elsewhere && partitions.readAll(),
  ]);
  if (!isWanted) return { outside, addTo: (plan) => plan };

  // A partition that moves to a new folder stays where it is if that folder is rejected, but counts as moved.
  const candidates = work.toRead.filter(({ id, location }) => partitions.get(id)?.location !== location);
  const leaving = new Set(
    [...(deletes.action === 'delete' ? deletes.due : []), ...candidates].map(({ id }) => id),
  );
  const staying = [...partitions.values(), ...outside].filter(({ id }) => !leaving.has(id));
  const infer = needsAll
    ? await inferring(pass, staying, candidates)
    : () => ({ parameters: storedParameters(pass) });
  const projection: ProjectionPlan = {
    outside,
    addTo(plan, current) {
      const inference = (projection.inference = infer(plan.results));
      if (!plan.table || !('parameters' in inference)) return plan;
      return { ...plan, table: withParameters(plan.table, inference.parameters, current) };
    },
  };
  return projection;
}

// Whether a resource that goes takes its Glue entry with it. The operator and the commands both decide by this.
import { Problem } from '../api/problem.ts';
import type { ResourceName } from './pass.ts';

/** Why a deletion may not have been meant for the entry. */
export type Accident = 'WentWithCrd' | 'AppliedAgain' | 'Orphaned' | 'MayBeOrphaned';

export type KeepReason =
  'Retain' | 'Suspended' | 'NotWritten' | 'NotAllowed' | 'NotOwned' | 'OwnerUnknown' | Accident;

/** The facts that cost requests. They are asked for in this order, and only while they can matter. */
export interface AskedFacts {
  ownership: 'owned' | 'NotOwned' | 'OwnerUnknown';
  accident: Accident | null;
  /** A resource that will take the entry over. */
  successor: ResourceName | null;
}

export interface RemovalFacts extends Partial<AskedFacts> {
  deletionPolicy?: string;
  suspend?: boolean;
  enableUpdateCatalog?: boolean;
  /** The limit of its GlueCatalog. */
  allowDelete?: boolean;
  /** How much longer a successor may take to appear. */
  waitMs?: number;
}

export type RemovalDecision =
  | { action: 'keep'; reason: KeepReason }
  | { action: 'handOver'; successor: ResourceName }
  | { action: 'wait'; ms: number }
  | { action: 'delete' };

/** What the settings alone say against dropping the entry. */
export function keptBySettings(facts: RemovalFacts): KeepReason | undefined {
  if (facts.deletionPolicy !== 'Delete') return 'Retain';
  if (facts.suspend) return 'Suspended';
  if (facts.enableUpdateCatalog === false) return 'NotWritten';
  return facts.allowDelete === false ? 'NotAllowed' : undefined;
}

/** Pure. It says `delete` only when every fact is known, and none speaks against it. */
export function decideRemoval(
  facts: RemovalFacts,
): RemovalDecision | { action: 'ask'; fact: keyof AskedFacts } {
  const { ownership, accident, successor, waitMs = 0 } = facts;
  if (successor) return { action: 'handOver', successor };
  const reason = keptBySettings(facts) ?? (ownership === 'owned' ? undefined : ownership) ?? accident;
  if (reason) return { action: 'keep', reason };
  const fact = (['ownership', 'accident', 'successor'] as const).find((each) => facts[each] === undefined);
  if (fact) return { action: 'ask', fact };
  return waitMs > 0 ? { action: 'wait', ms: waitMs } : { action: 'delete' };
}

/** Gives `decideRemoval` the facts that it asks for. If one cannot be had because of a Problem, that blocks the removal. */
export async function judgeRemoval(
  known: RemovalFacts,
  sources: { [F in keyof AskedFacts]?: () => Promise<AskedFacts[F]> },
): Promise<RemovalDecision | { action: 'block'; problem: Problem }> {
  const decision = decideRemoval(known);
  if (decision.action !== 'ask') return decision;
  try {
    return await judgeRemoval({ ...known, [decision.fact]: await sources[decision.fact]!() }, sources);
  } catch (error) {
    if (error instanceof Problem) return { action: 'block', problem: error };
    throw error;
  }
}

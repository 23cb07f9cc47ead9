import type { KubeEvent } from '../../kube/event-recorder.ts';
import type { KeepReason, RemovalDecision } from '../../sync/removal.ts';

const stays = (because: string): string => `${because}, so its entry stays in Glue.`;

/** The reasons that a user who wrote `Delete` would not expect. */
const SURPRISES: Partial<Record<KeepReason, string>> = {
  Suspended: stays('The resource was deleted while suspended'),
  NotAllowed: stays('The GlueCatalog does not allow deleting'),
  WentWithCrd: stays('The resource was deleted with its CRD'),
  AppliedAgain: stays('The resource was applied again after its deletion'),
  OwnerUnknown:
    'The resource has no record of an entry, and Glue could not be asked, so nothing was deleted.',
  Orphaned: 'The set was deleted without its GlueTables, so their entries stay in Glue.',
  MayBeOrphaned:
    'The operator did not see the set being deleted, and no GlueTable is left to show that they were to go with it. So their entries stay in Glue.',
};

/** Says why an entry stays in Glue. */
export function eventFor(decision: RemovalDecision & { action: 'keep' | 'handOver' }): KubeEvent | undefined {
  if (decision.action === 'keep') {
    const message = SURPRISES[decision.reason];
    return message ? { type: 'Warning', reason: 'DeletionSkipped', message } : undefined;
  }
  const { namespace, name } = decision.successor;
  const message = `The entry stays in Glue for ${namespace}/${name}, which also names it.`;
  return { type: 'Normal', reason: 'HandedOver', message };
}

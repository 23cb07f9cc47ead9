const TYPES = ['Ready', 'Reconciling', 'Stalled', 'Degraded'];
const VERDICTS = ['Queryable', 'Stale'];

/** The ways in which a resource's status breaks Flux's conventions. They hold at every moment, mid-pass too. */
function statusViolations({ metadata, spec, status = {} }) {
  // Queryable and Stale are outside Flux's conventions: they are also present while false.
  const verdicts = (status.conditions ?? []).filter(({ type }) => VERDICTS.includes(type));
  const conditions = (status.conditions ?? []).filter(({ type }) => !VERDICTS.includes(type));
  if (conditions.length === 0) {
    return status.observedGeneration > 0 ? ['an observed resource has conditions'] : [];
  }
  const [ready, reconciling, stalled, degraded] = TYPES.map((type) =>
    conditions.find((c) => c.type === type),
  );
  const abnormal = [reconciling, stalled, degraded].filter(Boolean);
  const hasVerdict = ready && ready.status !== 'Unknown';
  const rules = {
    'Ready is present': ready,
    'Queryable and Stale appear at most once':
      new Set(verdicts.map(({ type }) => type)).size === verdicts.length,
    'each condition is known and appears once':
      conditions.length === abnormal.length + Number(Boolean(ready)),
    'conditions other than Ready are present only while true': abnormal.every((c) => c.status === 'True'),
    'Reconciling and Stalled exclude each other': !(reconciling && stalled),
    'Ready is not true while Reconciling': !(reconciling && ready?.status === 'True'),
    'Ready is false while Stalled': !stalled || ready?.status === 'False',
    'Degraded leaves Ready true': !degraded || ready?.status === 'True',
    'a resource that is not ready is Reconciling, Stalled or suspended':
      ready?.status === 'True' ||
      reconciling ||
      stalled ||
      spec.suspend ||
      status.observedGeneration < metadata.generation,
    'no generation is observed before it exists': [status, ...conditions, ...verdicts].every(
      ({ observedGeneration }) => observedGeneration <= metadata.generation,
    ),
    'a verdict is of an observed generation':
      !hasVerdict || ready.observedGeneration <= status.observedGeneration,
    'reasons are single words': [...conditions, ...verdicts].every(({ reason }) =>
      /^[A-Z][A-Za-z]+$/.test(reason),
    ),
    'messages are one line': [...conditions, ...verdicts].every(({ message }) => /^[^\n]+$/.test(message)),
    'a ready resource has a lastSyncTime': ready?.status !== 'True' || status.lastSyncTime,
  };
  return Object.keys(rules).filter((rule) => !rules[rule]);
}

export function expectStatusConventions(resources) {
  const broken = resources.flatMap((resource) =>
    statusViolations(resource).map((rule) => ({
      rule,
      name: resource.metadata.name,
      status: resource.status,
    })),
  );
  expect(broken).toEqual([]);
}

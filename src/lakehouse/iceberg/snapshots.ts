import { z } from 'zod';
import { placeOf } from './locations.ts';

const LATEST_TIME = Date.UTC(9999, 0);

const count = z.coerce.number().optional().catch(undefined);
const summary = z.object({
  operation: z.string().optional(),
  'added-data-files': count,
  'total-data-files': count,
});

/** Compaction and deletes make snapshots too, and so does an idle stream. Writers leave out a count of 0 added files. */
function bringsData(counts: z.infer<typeof summary>): boolean {
  if (counts.operation === 'replace' || counts.operation === 'delete') return false;
  return counts['total-data-files'] === undefined || (counts['added-data-files'] ?? 0) > 0;
}

// Ids have 64 bits. They are only compared, and each is rounded alike wherever it stands.
const snapshot = z.object({
  'snapshot-id': z.number(),
  'parent-snapshot-id': z.number().nullish(),
  'timestamp-ms': z.number().min(0).max(LATEST_TIME),
  summary: summary.nullish(),
  'manifest-list': z.string().nullish(),
  manifests: z.array(z.string()).nullish(),
});

/** Keeps the little that a pass needs of a table's snapshots, of which there may be hundreds of thousands. */
export class Snapshots {
  /** Where their manifests lie. */
  readonly places = new Set<string>();
  hasMalformed = false;
  private readonly byId = new Map<
    number,
    { parent: number; time: number; bringsData: boolean; isEmpty: boolean }
  >();

  add(json: unknown): void {
    const { data } = snapshot.safeParse(json);
    this.hasMalformed ||= !data;
    if (!data) return;
    this.byId.set(data['snapshot-id'], {
      parent: data['parent-snapshot-id'] ?? NaN,
      time: data['timestamp-ms'],
      bringsData: bringsData(data.summary ?? {}),
      isEmpty: data.summary?.['total-data-files'] === 0,
    });
    for (const url of [data['manifest-list'], ...(data.manifests ?? [])]) {
      if (url) this.places.add(placeOf(url));
    }
  }

  has(id: number): boolean {
    return this.byId.has(id);
  }

  /** When this snapshot last got data: if that one has expired, the time of its oldest ancestor, unless that is empty. */
  lastDataTime(id: number): number | undefined {
    let found = this.byId.get(id);
    // Counting the steps ends a cycle of parents.
    for (let steps = this.byId.size; steps > 0 && found && !found.bringsData; steps--) {
      const parent = this.byId.get(found.parent);
      if (!parent) break;
      found = parent;
    }
    return found?.isEmpty ? undefined : found?.time;
  }
}

/** Whom a key works for. Slots are shared among groups first, and then among the members of a group. */
export interface Tenant {
  group: string;
  member: string;
}

export const isSameTenant = (a: Tenant, b: Tenant): boolean => a.group === b.group && a.member === b.member;

/** Waiting keys. Each tenant's are in order of arrival, and tenants with equal claims take turns. */
export class FairLane {
  private readonly lines = new Map<string, { tenant: Tenant; keys: Set<string> }>();
  private readonly lineOf = new Map<string, string>();

  get size(): number {
    return this.lineOf.size;
  }

  add(key: string, tenant: Tenant): void {
    const id = JSON.stringify([tenant.group, tenant.member]);
    if (this.lineOf.get(key) !== id) this.delete(key);
    const line = this.lines.get(id) ?? { tenant, keys: new Set() };
    line.keys.add(key);
    this.lines.set(id, line);
    this.lineOf.set(key, id);
  }

  /** Also sends the key's tenant to the back. */
  delete(key: string): void {
    const id = this.lineOf.get(key);
    if (id === undefined) return;
    const line = this.lines.get(id)!;
    line.keys.delete(key);
    this.lineOf.delete(key);
    this.lines.delete(id);
    if (line.keys.size > 0) this.lines.set(id, line);
  }

  /** The first eligible key of the tenant that has least running. The key stays in the lane. */
  next(
    running: readonly Tenant[],
    isEligible: (key: string, tenant: Tenant) => boolean = () => true,
  ): string | undefined {
    let best: { key: string; load: number } | undefined;
    for (const { tenant, keys } of this.lines.values()) {
      const inGroup = running.filter(({ group }) => group === tenant.group);
      const own = inGroup.filter(({ member }) => member === tenant.member);
      const load = inGroup.length * (running.length + 1) + own.length;
      if (best && best.load <= load) continue;
      for (const key of keys) {
        if (!isEligible(key, tenant)) continue;
        best = { key, load };
        break;
      }
    }
    return best?.key;
  }
}

const NONE: ReadonlySet<string> = new Set();

/** An inverted index: each resource's key has some terms, and a term finds all the keys that have it. */
export class KeyIndex {
  private readonly keysByTerm = new Map<string, Set<string>>();
  private readonly termsByKey = new Map<string, string[]>();

  get isEmpty(): boolean {
    return this.termsByKey.size === 0;
  }

  /** Replaces the key's terms. With none, it leaves the index. */
  set(key: string, terms: string[]): void {
    for (const term of this.termsByKey.get(key) ?? []) {
      const keys = this.keysByTerm.get(term);
      keys?.delete(key);
      if (keys?.size === 0) this.keysByTerm.delete(term);
    }
    for (const term of terms) {
      this.keysByTerm.set(term, (this.keysByTerm.get(term) ?? new Set<string>()).add(key));
    }
    if (terms.length > 0) this.termsByKey.set(key, terms);
    else this.termsByKey.delete(key);
  }

  find(term: string): ReadonlySet<string> {
    return this.keysByTerm.get(term) ?? NONE;
  }

  keys(): Iterable<string> {
    return this.termsByKey.keys();
  }
}

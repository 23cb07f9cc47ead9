type Changes = Readonly<Record<string, string | undefined>>;

/** Parameters with changes laid over them, in order. An undefined value removes its key; other keys are left alone. */
export function overlay(
  current: Changes | undefined,
  ...changes: (Changes | undefined)[]
): Record<string, string> {
  const merged: Changes = Object.assign({}, current, ...changes) as Changes;
  const result: Record<string, string> = {};
  for (const key in merged) if (merged[key] !== undefined) result[key] = merged[key];
  return result;
}

/** The change that removes these keys. */
export function removing(keys: readonly string[] = []): Changes {
  return Object.fromEntries(keys.map((key) => [key, undefined]));
}

/** Those of `values` whose keys are in `allowed`. */
export function within(values: Changes | undefined, allowed: Changes | undefined): Changes {
  return Object.fromEntries(
    Object.entries(values ?? {}).filter(([key]) => Object.hasOwn(allowed ?? {}, key)),
  );
}

/** A field follows the spec while that states it, goes when the spec drops it, and is otherwise left alone. */
export function statedOrKept(
  stated: string | undefined,
  wasStated: boolean | undefined,
  current: string | undefined,
): string | undefined {
  return stated ?? (wasStated ? undefined : current);
}

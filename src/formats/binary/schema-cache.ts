const MAX_ENTRIES = 64;
const MAX_SCHEMA_BYTES = 32 * 1024;

/** Remembers the conversions of the latest schemas, since a table's files mostly repeat one. Results are shared: never change them. */
export function cachedBySchema<T>(convert: (schema: Buffer) => T): (schema: Buffer) => T {
  const results = new Map<string, T>();
  return (schema) => {
    if (schema.length > MAX_SCHEMA_BYTES) return convert(schema);
    const key = schema.toString('latin1');
    const result = results.get(key) ?? convert(schema);
    results.set(key, result);
    if (results.size > MAX_ENTRIES) results.delete(results.keys().next().value as string);
    return result;
  };
}

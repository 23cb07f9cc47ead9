import { FileRefused, type Storage } from '../format.ts';

export const incompatible = (message: string): FileRefused => new FileRefused('IncompatibleFiles', message);

/** A SerDe setting, from wherever a tool put it. Engines let the table's parameters win. */
export function settingOf(storage: Storage, key: string): string | undefined {
  return storage.parameters[key] ?? storage.serdeParameters[key];
}

/** Lays changes over a storage; undefined removes a key. Gives the very same object if nothing changes. */
export function amended(
  storage: Storage,
  part: 'parameters' | 'serdeParameters',
  changes: Record<string, string | undefined>,
): Storage {
  if (Object.entries(changes).every(([key, value]) => storage[part][key] === value)) return storage;
  const entries = Object.entries({ ...storage[part], ...changes }).filter(([, value]) => value !== undefined);
  return { ...storage, [part]: Object.fromEntries(entries) };
}

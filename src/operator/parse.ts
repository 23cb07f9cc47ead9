import { parseResource, type Resource } from '../api/manifest.ts';
import { Problem } from '../api/problem.ts';
import type { StoredResource } from './resources.ts';

/** Throws InvalidSpec for what the API server accepted and this version does not. */
export function parseStored(stored: StoredResource): Resource {
  const parsed = parseResource(stored);
  if ('resource' in parsed) return parsed.resource;
  const faults = parsed.issues
    .slice(0, 3)
    .map(({ path, message }) => `${path.join('.')}: ${message.replace(/\.$/, '')}`);
  throw new Problem('InvalidSpec', `${faults.join('; ')}.`);
}

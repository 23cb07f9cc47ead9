// Parameters can say the same thing in many ways. A table that is projected already keeps its own.
import { sameData } from '../api/digest.ts';
import type { KeySettings } from '../api/projection.ts';
import { folderUrl } from '../partitions/location.ts';
import { ProjectionError } from './key-types.ts';
import type { Inferred } from './infer.ts';
import {
  ENABLED_PARAMETER,
  isProjected,
  keyParameters,
  type Parameters,
  readKeySettings,
  TEMPLATE_PARAMETER,
} from './parameters.ts';

/** Undefined if the key's parameters cannot be read. */
function meaningOf(parameters: Parameters, key: string): KeySettings | undefined {
  try {
    const settings = readKeySettings(parameters, key);
    return { ...settings, digits: settings.digits ?? 1 };
  } catch (error) {
    if (error instanceof ProjectionError) return undefined;
    throw error;
  }
}

/** The inferred parameters, with the stored ones in place of those that mean the same. */
export function inStoredSpelling(
  { parameters, needsTemplate }: Inferred,
  keys: readonly string[],
  stored: Parameters = {},
): Parameters {
  if (!isProjected(stored)) return parameters;
  const template = stored[TEMPLATE_PARAMETER];
  const isSameTemplate =
    template === undefined ? !needsTemplate : folderUrl(template) === parameters[TEMPLATE_PARAMETER];
  const kept = [
    ENABLED_PARAMETER,
    ...(isSameTemplate ? [TEMPLATE_PARAMETER] : []),
    ...keys
      .filter((key) => sameData(meaningOf(stored, key), meaningOf(parameters, key)))
      .flatMap((key) => Object.keys(keyParameters(key, {}))),
  ];
  return { ...parameters, ...Object.fromEntries(kept.map((name) => [name, stored[name]])) };
}

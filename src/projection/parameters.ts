// A projection as the parameters of a table, whoever wrote them.
import { INTERVAL_UNITS, type KeySettings, PROJECTION_TYPES, settingsOfType } from '../api/projection.ts';
import { ProjectionError } from './key-types.ts';

export type Parameters = Readonly<Record<string, string | undefined>>;

export const ENABLED_PARAMETER = 'projection.enabled';
export const TEMPLATE_PARAMETER = 'storage.location.template';

const SUFFIXES: Record<keyof KeySettings, string> = {
  type: 'type',
  range: 'range',
  format: 'format',
  interval: 'interval',
  intervalUnit: 'interval.unit',
  digits: 'digits',
  values: 'values',
};

export const keyParameter = (key: string, setting: keyof KeySettings): string =>
  `projection.${key}.${SUFFIXES[setting]}`;

export const isProjected = (parameters: Parameters | undefined): boolean =>
  parameters?.[ENABLED_PARAMETER]?.toLowerCase() === 'true';

export const isProjectionParameter = (name: string): boolean =>
  name.startsWith('projection.') || name === TEMPLATE_PARAMETER;

/** Every parameter of the key. Those that the settings lack are undefined, so that leftovers can be removed. */
export function keyParameters(key: string, settings: KeySettings): Parameters {
  const names = Object.keys(SUFFIXES) as (keyof KeySettings)[];
  return Object.fromEntries(names.map((name) => [keyParameter(key, name), settings[name]?.toString()]));
}

/** The settings that the key's type takes. Throws ProjectionError. */
export function readKeySettings(parameters: Parameters, key: string): KeySettings {
  const read = (setting: keyof KeySettings): string | undefined => parameters[keyParameter(key, setting)];
  function count(setting: 'interval' | 'digits'): number | undefined {
    const text = read(setting)?.trim();
    if (text === undefined) return undefined;
    if (!/^0*[1-9]\d{0,8}$/.test(text)) throw new ProjectionError(`${setting} must be a positive integer`);
    return Number(text);
  }
  const type = PROJECTION_TYPES.find((name) => name === read('type')?.trim().toLowerCase());
  if (!type) throw new ProjectionError('type must be enum, integer, date or injected');
  const unit = read('intervalUnit')?.trim().toUpperCase().replace('MILLISECONDS', 'MILLIS');
  const intervalUnit = INTERVAL_UNITS.find((name) => name === unit);
  if (type === 'date' && unit !== undefined && !intervalUnit) {
    throw new ProjectionError(`interval.unit must be one of ${INTERVAL_UNITS.join(', ')}`);
  }
  const all = {
    range: read('range'),
    format: read('format'),
    interval: count('interval'),
    intervalUnit,
    digits: count('digits'),
    values: read('values')?.split(','),
  };
  return settingsOfType(all, type);
}

// The words for what a projection does wrong.
import { plainText } from '../../../../api/plain-text.ts';
import type { KeySettings } from '../../../../api/projection.ts';
import type { Finding } from '../../../../findings/finding.ts';
import { dateSpelling } from '../../../../projection/date-format.ts';
import { type Emptiness, MAX_SCANNED } from '../../../../projection/emptiness.ts';
import { canBeListed } from '../../../../projection/infer-key.ts';
import type { Inference } from '../../../../projection/infer.ts';
import type { Projection, Reach } from '../../../../projection/projection.ts';

const MAX_QUOTED = 100;
const quoted = (text: string): string => `"${plainText(text, MAX_QUOTED)}"`;

/** Who writes the table's projection, which decides the cure. */
export interface Keeper {
  /** The spec's settings by key. Undefined if the parameters are not those of `partitionProjection`. */
  stated?: ReadonlyMap<string, KeySettings>;
}

const TAKE_OVER = 'or set partitionProjection: {} to have it follow the folders';

export const KEPT_BY_OTHERS: Finding = {
  code: 'ProjectionEnabled',
  message:
    'The table has projection.enabled=true, so Athena ignores the partitions in Glue. Set partitionProjection to have the projection follow the folders, or remove the parameter.',
};

export const invalidProjection = (cause: string): Finding => ({
  code: 'ProjectionInvalid',
  message: `Every query fails, because the parameter ${cause}. Correct it, or set partitionProjection.`,
});

export function projectionOff({ unfit, hasFolders, cause }: Extract<Inference, { unfit: string }>): Finding {
  const field = `partitionProjection.keys.${unfit}`;
  const why = cause
    ? `the settings of ${unfit} do not fit its folders: ${cause}. Correct ${field}.`
    : hasFolders
      ? `no type of projection fits the values of ${unfit}. State one in ${field}, such as injected for a string key with very many values.`
      : `no folder shows the values of ${unfit} yet. Wait for one, or state them in ${field}.`;
  return { code: 'ProjectionOff', message: `partitionProjection writes no parameters, because ${why}` };
}

function cureForValue(projection: Projection, key: string, text: string, { stated }: Keeper): string {
  const { type, format, range, digits } = projection.settings.get(key)!;
  if (type === 'enum' && (!canBeListed(text) || text !== text.trim())) {
    return 'No enum can list a value that is empty, has a comma, $ or \\, or has a space at either end. Rename the folder, or make the key injected.';
  }
  if (type === 'integer' && /^0\d+$/.test(text) && digits !== text.length) {
    const where = stated ? `partitionProjection.keys.${key}` : `projection.${key}`;
    return `If all folders are padded like this one, set ${where}.digits to ${text.length}.`;
  }
  const setting = type === 'enum' ? 'values' : 'range';
  if (!stated) return `Correct projection.${key}.${setting} and the key's other parameters, ${TAKE_OVER}.`;
  const field = `partitionProjection.keys.${key}`;
  if (Object.keys(stated.get(key) ?? {}).some((name) => name !== 'type' && name !== 'format')) {
    return `Widen or remove what ${field} states.`;
  }
  if (type === 'date' && dateSpelling(format!).parse(text) !== undefined) {
    return `It lies after NOW, in UTC. State a later end in ${field}.range, such as ${range}+1DAYS.`;
  }
  return `Rename the folder to match the others, or change ${field}.`;
}

export function hiddenFolder(
  object: string,
  reach: Extract<Reach, { kind: 'missingValue' | 'outsideTemplate' | 'below' }>,
  projection: Projection,
  keeper: Keeper,
): Finding {
  const outside = keeper.stated
    ? 'Move the folder to where the others lie, or remove partitionProjection.'
    : `Correct storage.location.template, ${TAKE_OVER}.`;
  const why =
    reach.kind === 'missingValue'
      ? `${reach.key} is never ${quoted(reach.text)}. ${cureForValue(projection, reach.key, reach.text, keeper)}`
      : `its path does not fit the location template. ${outside}`;
  return {
    code: 'ProjectionHidesFolder',
    message: `Projection hides the folder from Athena: ${why}`,
    object,
  };
}

const EXPOSURES = {
  unregistered: 'although the table does not take it. Mend or move the folder',
  waiting: 'although it has no ready marker yet. Write each folder elsewhere first',
  excluded: 'although it is excluded. Move the folder',
  above: 'as a part of the folder above it, with all else that lies there. Move the data up',
};

export const exposedFolder = (object: string, why: keyof typeof EXPOSURES): Finding => ({
  code: 'ProjectionExposesFolder',
  message: `Under projection Athena reads the folder, ${EXPOSURES[why]}, or do without projection.`,
  object,
});

export const changedValue = (object: string, key: string, text: string, value: string): Finding => ({
  code: 'ProjectionMisreadsFolder',
  message: `Under projection ${key} is ${quoted(text)}, as the path spells it, and not ${quoted(value)}. Rename the folder, or do without projection.`,
  object,
});

export const lostDescriptor = (object: string, column: string | undefined): Finding => ({
  code: 'ProjectionMisreadsFolder',
  message: `Under projection the folder is read with the table's ${column ? `type for ${column}` : 'SerDe'}, and its files need their partition's own. Write them again like the newer files, or do without projection.`,
  object,
});

export const respelledKey = (key: string, format: string | undefined, isText: boolean): Finding => ({
  code: 'ProjectionSpelling',
  message: isText
    ? `Under projection ${key} is spelled as in the paths${format ? ` (${format})` : ''}, and not as in the registered partitions. Use that spelling in Athena's filters.`
    : `Trino 476 refuses a projected key of the type of ${key} with the format ${format}. If you query with Trino, make the key a string.`,
});

export const mostlyEmptyProjection = ({ projected, widest }: Emptiness): Finding => ({
  code: 'ProjectionMostlyEmpty',
  message: `Over half of the projected folders hold no data, and Athena lists each one that a query's filter allows${projected > MAX_SCANNED ? ', but fails past a million' : ''}. Filter on the keys, narrow ${widest}, or do without projection.`,
});

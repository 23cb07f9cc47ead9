import type { KeySettings } from '../api/projection.ts';
import { isEscapedAsHiveDoes, unescapePathName } from '../partitions/hive-path.ts';
import { type KeyValues, ProjectionError, UncheckedProjection } from './key-types.ts';
import { anyDate, keyValues } from './key-values.ts';
import {
  defaultTemplate,
  type LocationTemplate,
  matchTemplate,
  parseTemplate,
  type Placeholders,
} from './location-template.ts';
import { readKeySettings, TEMPLATE_PARAMETER } from './parameters.ts';

/** What a query under projection makes of a folder. */
export type Reach =
  /** It reads the folder, and gives the keys these values. */
  | { kind: 'read'; texts: string[] }
  /** It reads a folder that holds this one, or some of the folders that this one holds. */
  | { kind: 'above' }
  | { kind: 'below' }
  /** The folder fits the template, but the key never has this value. */
  | { kind: 'missingValue'; key: string; text: string }
  | { kind: 'outsideTemplate' };

/** Says in the message which parameter is meant. */
function naming<T>(prefix: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof ProjectionError) error.message = prefix + error.message;
    throw error;
  }
}

/** Remembers the answers, since a million folders share a few thousand values. */
function remembering(values: KeyValues, type: KeySettings['type']): KeyValues {
  if (type !== 'date' && type !== 'integer') return values;
  const answers = new Map<string, boolean>();
  const has = (text: string): boolean => answers.get(text) ?? answers.set(text, values.has(text)).get(text)!;
  return { ...values, has: (text) => slashesIn(text) === values.slashes && has(text) };
}

const slashesIn = (text: string): number => (text.includes('/') ? text.split('/').length - 1 : 0);

/** The folders that a table's parameters have an engine read, at one moment. */
export class Projection {
  readonly settings = new Map<string, KeySettings>();
  readonly values = new Map<string, KeyValues>();
  /** Why a folder that seems to be read may not be. A folder that seems hidden is hidden all the same. */
  unchecked?: string;
  private readonly template: LocationTemplate;
  /** Only without a template does an engine escape values as Hive does. */
  private readonly escapes: boolean;
  private readonly generated: Placeholders;
  private readonly shaped: Placeholders;

  /** Throws ProjectionError. */
  constructor(
    parameters: Readonly<Record<string, string | undefined>>,
    location: string,
    readonly keys: readonly string[],
    now: number,
  ) {
    if (keys.length === 0) throw new ProjectionError('projection.enabled needs a partitioned table');
    for (const key of keys) {
      naming(`projection.${key}.`, () => {
        const settings = readKeySettings(parameters, key);
        this.settings.set(key, settings);
        this.values.set(key, remembering(this.valuesOf(key, settings, now), settings.type));
      });
    }
    const template = parameters[TEMPLATE_PARAMETER] ?? defaultTemplate(location, keys);
    this.template = naming(`${TEMPLATE_PARAMETER} `, () => parseTemplate(template, keys));
    this.escapes = parameters[TEMPLATE_PARAMETER] === undefined;
    const slashesOf = (key: string): number => (this.escapes ? 0 : this.values.get(key)!.slashes);
    this.generated = {
      takes: (key, text) =>
        this.values.get(key)!.has(this.valueIn(text)) && (!this.escapes || isEscapedAsHiveDoes(text)),
      continues: (key, folders) =>
        slashesIn(folders) <= slashesOf(key) && this.values.get(key)!.continues(folders),
    };
    this.shaped = { takes: (key, text) => slashesIn(text) === slashesOf(key), continues: () => false };
  }

  /** `url` ends in a slash. */
  reach(url: string): Reach {
    const match = matchTemplate(this.template, url, this.generated);
    if (match?.place === 'same') {
      return { kind: 'read', texts: this.keys.map((key) => this.valueIn(match.texts.get(key)!)) };
    }
    if (match) return { kind: match.place };
    const texts = matchTemplate(this.template, url, this.shaped)?.texts ?? [];
    const missing = [...texts].find(([key, text]) => !this.values.get(key)!.has(this.valueIn(text)));
    return missing
      ? { kind: 'missingValue', key: missing[0], text: this.valueIn(missing[1]) }
      : { kind: 'outsideTemplate' };
  }

  private valuesOf(key: string, settings: KeySettings, now: number): KeyValues {
    try {
      return keyValues(settings, now);
    } catch (error) {
      if (!(error instanceof UncheckedProjection)) throw error;
      this.unchecked ??= `projection.${key}.${error.message}`;
      return error.atMost ?? anyDate(settings.format);
    }
  }

  private valueIn(text: string): string {
    return this.escapes ? unescapePathName(text) : text;
  }
}

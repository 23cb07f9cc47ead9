// `storage.location.template`: the URL of a projected folder, with `${key}` in place of each value.
import { folderUrl, segmentsOf } from '../partitions/location.ts';
import { ProjectionError } from './key-types.ts';
import { keyParameter, type Parameters, TEMPLATE_PARAMETER } from './parameters.ts';

export interface LocationTemplate {
  /** The text before, between and after the placeholders. The first starts the URL, and the last ends in a slash. */
  literals: readonly string[];
  /** The key of each placeholder. */
  keys: readonly string[];
}

export const printTemplate = ({ literals, keys }: LocationTemplate): string =>
  literals.map((literal, index) => (index > 0 ? `\${${keys[index - 1]}}${literal}` : literal)).join('');

/** What engines use for a table without a template. */
export const defaultTemplate = (location: string, keys: readonly string[]): string =>
  folderUrl(location) + keys.map((key) => `${key}=\${${key}}/`).join('');

const PLACEHOLDER = /\$\{([^{}]*)\}/g;

/** How many folders a key's value spans in a template: three for the format yyyy/MM/dd. */
export function spanOf(parameters: Parameters, key: string): number {
  const example = parameters[keyParameter(key, 'format')] ?? parameters[keyParameter(key, 'values')] ?? '';
  return example.split(',', 1)[0]!.split('/').length;
}

/** How many levels below the location the table's template ends. It is 0 without a template. */
export function templateDepth(parameters: Parameters, location: string): number {
  const url = folderUrl(parameters[TEMPLATE_PARAMETER] ?? location).replace(PLACEHOLDER, (_, key: string) =>
    '/'.repeat(spanOf(parameters, key.toLowerCase()) - 1).concat(key),
  );
  return segmentsOf(url).length - segmentsOf(location).length;
}

/** Throws ProjectionError. */
export function parseTemplate(text: string, tableKeys: readonly string[]): LocationTemplate {
  const pieces = folderUrl(text).split(PLACEHOLDER);
  const keys = pieces.filter((_, index) => index % 2 === 1).map((key) => key.toLowerCase());
  if (!tableKeys.every((key) => keys.includes(key)) || !keys.every((key) => tableKeys.includes(key))) {
    const placeholders = tableKeys.map((key) => `\${${key}}`).join(', ');
    throw new ProjectionError(`must have the placeholders ${placeholders}, and no others`);
  }
  return { literals: pieces.filter((_, index) => index % 2 === 0), keys };
}

/** Says what a placeholder may stand for. */
export interface Placeholders {
  takes(key: string, text: string): boolean;
  /** Whether it takes some text that starts with these folders. */
  continues(key: string, folders: string): boolean;
}

/** The folder that a template gives is the one in question, lies `above` it, or lies `below` it. */
export interface TemplateMatch {
  place: 'same' | 'above' | 'below';
  /** By key. Some may be missing if the template goes on below. */
  texts: ReadonlyMap<string, string>;
}

/** A path can be split in very many ways when placeholders touch, and no real template needs so many tries. */
const MAX_TRIES = 20_000;

/** Finds texts with which the template gives this folder or, failing that, one above or below it. */
export function matchTemplate(
  { literals, keys }: LocationTemplate,
  url: string,
  placeholders: Placeholders,
): TemplateMatch | undefined {
  const texts = new Map<string, string>();
  let nearby: TemplateMatch | undefined;
  let tries = 0;
  const note = (place: TemplateMatch['place']): false => {
    nearby ??= { place, texts: new Map(texts) };
    return false;
  };

  function matchFrom(index: number, at: number): boolean {
    const literal = literals[index]!;
    if (!url.startsWith(literal, at)) return literal.startsWith(url.slice(at)) && note('below');
    const start = at + literal.length;
    const key = keys[index];
    if (key === undefined) return start === url.length || note('above');
    if (start === url.length || placeholders.continues(key, url.slice(start))) note('below');
    const earlier = texts.get(key);
    if (earlier !== undefined) {
      return url.startsWith(earlier, start) && matchFrom(index + 1, start + earlier.length);
    }
    const next = literals[index + 1]!.charAt(0);
    for (let end = start; end < url.length && tries < MAX_TRIES; end++) {
      if (next !== '' && url[end] !== next) continue;
      tries++;
      const text = url.slice(start, end);
      if (!placeholders.takes(key, text)) continue;
      texts.set(key, text);
      if (matchFrom(index + 1, end)) return true;
      texts.delete(key);
    }
    return false;
  }
  return matchFrom(0, 0) ? { place: 'same', texts } : nearby;
}

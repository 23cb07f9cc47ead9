import { plainText } from '../../api/plain-text.ts';
import type { Shape } from '../format.ts';
import { limitExceeded } from '../limits.ts';
import { incompatible } from '../text/joining.ts';

/** Glue's limit for the name of a parameter. */
const MAX_KEY_BYTES = 255;

const keyOf = (column: string): string => `ion.${column}.path_extractor`;

/** The SerDe's own extractor for a column is (name), so the name must read as an Ion symbol. */
function isSymbol(name: string): boolean {
  return /^[a-z_][a-z0-9_]*$/.test(name) && !['null', 'true', 'false', 'nan'].includes(name);
}

/** The SerDe parameter, if one is needed, that fills a column from a top-level field. */
export function extractorFor(column: string, field: string): [string, string][] {
  if (column === field.toLowerCase() && isSymbol(column)) return [];
  if (Buffer.byteLength(keyOf(column)) > MAX_KEY_BYTES || field.length > 1024) {
    throw limitExceeded(`The name of the field ${plainText(field, 40)} is too long for a path extractor`);
  }
  // A JSON string is an Ion string too. Without the annotation, a star would match every field.
  return [[keyOf(column), `(${field === '*' ? '$ion_extractor_field::' : ''}${JSON.stringify(field)})`]];
}

/** The path that fills a column, in a form that can be compared. */
function sourceOf(column: string, { storage }: Shape): string {
  const extractor = storage.serdeParameters[keyOf(column)] ?? `(${column})`;
  return extractor.toLowerCase().replace(/["']/g, '');
}

/** The known extractors and those of new columns. Throws FileRefused if two fields claim one column. */
export function joinExtractors(known: Shape, seen: Shape): Record<string, string> {
  const knownColumns = new Set(known.columns.map(({ name }) => name));
  const joined = { ...known.storage.serdeParameters };
  for (const { name } of seen.columns) {
    const [here, elsewhere] = [sourceOf(name, seen), sourceOf(name, known)];
    if (knownColumns.has(name) && here !== elsewhere) {
      throw incompatible(
        `Column ${name} comes from the field ${plainText(here, 80)} here and ${plainText(elsewhere, 80)} elsewhere. Spell it the same in all files.`,
      );
    }
    const extractor = seen.storage.serdeParameters[keyOf(name)];
    if (extractor) joined[keyOf(name)] ??= extractor;
  }
  return joined;
}

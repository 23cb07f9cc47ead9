import { checkDepth } from '../binary/bounds.ts';
import { unreadable } from '../binary/cursor.ts';
import { limitExceeded, mebibytes } from '../limits.ts';

/** Parsed JSON takes many times the room of its text. */
const MAX_SCHEMA_BYTES = 2 * 1024 * 1024;
/** A record, its list of fields, a field and a union. */
const JSON_LEVELS_PER_TYPE = 4;

/** Also covers defaults and attributes, which may nest as they like and are walked by recursion. */
function checkNesting(text: string): void {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '\\') index++;
    else if (character === '"') inString = !inString;
    else if (inString) continue;
    else if (character === '[' || character === '{') checkDepth(++depth / JSON_LEVELS_PER_TYPE - 2);
    else if (character === ']' || character === '}') depth--;
  }
}

/** Throws FileRefused. */
export function parseSchemaJson(text: string): unknown {
  if (text.length > MAX_SCHEMA_BYTES) {
    throw limitExceeded(`The Avro schema is larger than ${mebibytes(MAX_SCHEMA_BYTES)}`);
  }
  checkNesting(text);
  try {
    return JSON.parse(text);
  } catch {
    throw unreadable('Avro', 'its schema is not JSON');
  }
}

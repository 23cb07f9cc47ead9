import type { FormatOptions } from '../../api/format-options.ts';
import { type Field, type HiveType, isNested, MAX_NESTING } from '../../schema/types.ts';
import { limitExceeded } from '../limits.ts';
import { columnNames } from '../text/names.ts';
import { isListOf } from './row-tag.ts';
import type { Element } from './rows.ts';

export const DEFAULT_VALUE_TAG = '_VALUE';

/** The same fields, with names that Glue accepts. */
export function withSafeNames(fields: readonly Field[]): Field[] {
  const names = columnNames(fields.map(({ name }) => name));
  return fields.map(({ name, type }, index) => ({ name: names[index] ?? name, type }));
}

export function checkDepth(depth: number): void {
  if (depth > MAX_NESTING) throw limitExceeded(`A type is nested deeper than ${MAX_NESTING} levels`);
}

function typeOf(name: string, element: Element, options: FormatOptions, depth: number): HiveType {
  checkDepth(depth);
  if (element.attributes.size === 0 && element.children.size === 0) return element.text;
  return { kind: 'struct', fields: fieldsOf(name, element, options, depth + 1) };
}

/** Attributes, then children, then the element's own text. */
export function fieldsOf(name: string, element: Element, options: FormatOptions, depth = 0): Field[] {
  const { attributePrefix = '_', valueTag = DEFAULT_VALUE_TAG } = options;
  const attributes = [...element.attributes].map(([key, type]) => ({ name: attributePrefix + key, type }));
  const children = [...element.children].map(([key, child]): Field => {
    // <tags><tag/></tags> is a list even when the sample shows only one.
    const isList = child.repeats || (element.children.size === 1 && isListOf(name, key));
    const type = typeOf(key, child, options, isList ? depth + 1 : depth);
    return { name: key, type: isList ? { kind: 'array', element: type } : type };
  });
  const text = element.hasText ? [{ name: valueTag, type: element.text }] : [];
  return withSafeNames([...attributes, ...children, ...text]);
}

/** XML writes one element like a list of one, and plain text like the text of an element with attributes. */
export function inOutlineOf(type: HiveType, other: HiveType, valueField: string): HiveType {
  if (other.kind === 'array' && type.kind !== 'array') return { kind: 'array', element: type };
  if (other.kind === 'struct' && !isNested(type)) {
    return { kind: 'struct', fields: [{ name: valueField, type }] };
  }
  return type;
}

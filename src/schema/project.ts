import type { MergeRules } from './merge.ts';
import type { Field, HiveType } from './types.ts';

type Matching = MergeRules['matchBy'];

/** For each of `fields`, the one of `others` that an engine would take for it. */
export function counterparts(
  fields: readonly Field[],
  others: readonly Field[],
  by: Matching,
): (Field | undefined)[] {
  if (by === 'position') return fields.map((_, index) => others[index]);
  const named = new Map(others.map((field) => [field.name, field]));
  return fields.map((field) => named.get(field.name));
}

/** The structure and field order of `frame`, with each leaf chosen from it and its counterpart in `source`. */
export function project(
  frame: HiveType,
  source: HiveType | undefined,
  fieldsBy: Matching,
  choose: (own: HiveType, theirs: HiveType) => HiveType = (_, theirs) => theirs,
): HiveType {
  const inner = (own: HiveType, theirs?: HiveType): HiveType => project(own, theirs, fieldsBy, choose);
  if (!source) return frame;
  if (frame.kind === 'array' && source.kind === 'array') {
    return { ...frame, element: inner(frame.element, source.element) };
  }
  if (frame.kind === 'map' && source.kind === 'map') {
    return { ...frame, key: inner(frame.key, source.key), value: inner(frame.value, source.value) };
  }
  if (frame.kind === 'struct' && source.kind === 'struct') {
    const twins = counterparts(frame.fields, source.fields, fieldsBy);
    return {
      ...frame,
      fields: frame.fields.map((field, index) => ({ ...field, type: inner(field.type, twins[index]?.type) })),
    };
  }
  return choose(frame, source);
}

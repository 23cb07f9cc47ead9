import { closest, distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import type { SchemaNode } from './json-schema.ts';
import { plainText } from './plain-text.ts';
import type { Issue } from './rules.ts';

const MAX_QUOTED = 60;

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  record: 'a mapping',
};

/** Puts one of zod's issues in plain words, unless the schema gave it a message. */
export function explainIssue(issue: z.core.$ZodIssue, root: SchemaNode): Issue[] {
  const path = issue.path as Issue['path'];
  if (issue.code !== 'unrecognized_keys') return [{ path, message: issue.message || explain(issue) }];
  const fields = nodeAt(root, path)?.properties ?? {};
  return issue.keys.map((key) => ({ path: [...path, key], message: unknownField(key, fields) }));
}

export function oneOf(allowed: readonly unknown[], given: unknown): string {
  const names = allowed.map(String);
  const choice = names.length === 1 ? names.join() : `one of ${names.join(', ')}`;
  if (given === undefined) return `is required: set it to ${choice}`;
  if (typeof given === 'number' && names.includes(String(given))) return quoteIt(given);
  if (typeof given !== 'string') return `must be ${choice}`;
  if (names.includes(given)) return `must be a number: remove the quotes around ${given}`;
  const guess = names.length > 1 ? nearest(given, names) : undefined;
  return `must be ${choice}, not "${plainText(given, MAX_QUOTED)}"${guess ? `: did you mean ${guess}?` : ''}`;
}

/** Metadata is open to fields of later Kubernetes versions, so only near misses of those that matter are refused. */
export function mistypedMetadata(metadata: object): Issue[] {
  return Object.keys(metadata).flatMap((key) => {
    const meant = closest(key, ['namespace', 'labels', 'annotations']);
    if (meant === key || distance(key, meant) > 2) return [];
    return [{ path: ['metadata', key], message: `is not a known field: did you mean ${meant}?` }];
  });
}

function explain(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return wrongType(issue.expected, issue.input);
    case 'invalid_value':
      return oneOf(issue.values, issue.input);
    case 'too_small':
      if (isNumeric(issue.origin)) return `must be at least ${issue.minimum}`;
      return issue.minimum === 1
        ? 'must not be empty'
        : `must have at least ${size(issue.minimum, issue.origin)}`;
    case 'too_big':
      if (isNumeric(issue.origin)) return `must be at most ${issue.maximum}`;
      return `must have at most ${size(issue.maximum, issue.origin)}`;
    default:
      return 'is not valid: see the field reference';
  }
}

const isNumeric = (origin: string): boolean => origin === 'number' || origin === 'int';
const size = (count: number | bigint, origin: string): string =>
  `${count} ${origin === 'array' ? 'items' : 'characters'}`;
const quoteIt = (value: number | boolean): string =>
  `must be text, but YAML read it as a ${typeof value}: put quotes around it`;

function wrongType(expected: string, given: unknown): string {
  const wanted = TYPE_NAMES[expected] ?? expected;
  if (given === undefined) return 'is required: add it';
  if (expected === 'string' && (typeof given === 'number' || typeof given === 'boolean')) {
    return quoteIt(given);
  }
  if (expected === 'string' && typeof given === 'object' && given !== null) {
    return 'must be text, not a list or mapping: if it starts with [ or {, put quotes around it';
  }
  if (expected === 'array') return 'must be a list: write it as [a, b], or with - before each item';
  const isQuoted =
    typeof given === 'string' &&
    (expected === 'boolean' ? /^(true|false)$/ : /^-?\d+$/).test(given) &&
    (expected === 'boolean' || isNumeric(expected));
  return isQuoted ? `must be ${wanted}: remove the quotes around it` : `must be ${wanted}`;
}

function unknownField(key: string, fields: Record<string, SchemaNode>): string {
  const names = Object.keys(fields);
  const parent = names.find(
    (name) => name !== 'status' && Object.hasOwn(fields[name]?.properties ?? {}, key),
  );
  if (parent) return `is not a field here: move it under ${parent}`;
  const guess = nearest(key, names);
  return guess
    ? `is not a known field: did you mean ${guess}?`
    : `is not a known field: remove it, or use one of ${names.join(', ')}`;
}

/** The candidate that a typo, another letter case or a shortened word most likely meant. */
function nearest(given: string, candidates: string[]): string | undefined {
  const typed = given.slice(0, MAX_QUOTED).toLowerCase();
  const folded = candidates.map((candidate) => candidate.toLowerCase());
  const best = closest(typed, folded);
  if (distance(typed, best) <= Math.max(2, typed.length / 3)) return candidates[folded.indexOf(best)];
  return typed.length < 3 ? undefined : candidates[folded.findIndex((name) => name.startsWith(typed))];
}

function nodeAt(root: SchemaNode, path: Issue['path']): SchemaNode | undefined {
  return path.reduce<SchemaNode | undefined>((node, step) => {
    if (typeof step === 'number') return node?.items;
    const values = node?.additionalProperties;
    return typeof values === 'object' ? values : node?.properties?.[step];
  }, root);
}

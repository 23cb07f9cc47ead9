import type { z } from 'zod';

/** One rule, written for both of its enforcers: this program and the API server. */
export interface Rule<T> {
  /** Follows the field's name: the cause and the cure. */
  message: string;
  /** The field to blame, below the value that the rule is on. */
  path?: string[];
  /** Unset if the rule compares with the stored resource, which only the API server has. */
  holds?: (value: T) => boolean;
  /** The field that must keep its stored value, if that is the rule. */
  immutableField?: string;
  /** Unset if `keywords` says it, or if it would exceed the API server's cost budget. */
  cel?: string;
  /** The rule as keywords that both a CRD and JSON Schema have. */
  keywords?: object;
  /** The same rule for editors, where JSON Schema can say it. */
  jsonSchema?: object;
}

/** Adds rules as refinements, and records them for the generators of CRDs and JSON Schemas. */
export function withRules<S extends z.ZodType>(schema: S, ...rules: Rule<z.output<S>>[]): S {
  const earlier = (schema.meta()?.rules ?? []) as Rule<z.output<S>>[];
  return schema
    .superRefine((value, context) => {
      for (const { holds, message, path = [] } of rules) {
        if (holds && !holds(value)) context.addIssue({ code: 'custom', message, path: [...path] });
      }
    })
    .meta({ rules: [...earlier, ...rules] });
}

/** The pattern must mean the same in JavaScript and RE2: no lookarounds and no back-references. */
export function matching(pattern: RegExp, message: string): Rule<string> {
  return {
    message,
    holds: (text) => pattern.test(text),
    cel: celMatch('self', pattern),
    jsonSchema: { pattern: pattern.source },
  };
}

export function without(pattern: RegExp, message: string): Rule<string> {
  return {
    message,
    holds: (text) => !pattern.test(text),
    cel: `!${celMatch('self', pattern)}`,
    jsonSchema: { not: { pattern: pattern.source } },
  };
}

export function celMatch(subject: string, pattern: RegExp): string {
  return `${subject}.matches(r'${pattern.source.replaceAll('\\/', '/')}')`;
}

/** Adding or removing the field counts as a change. */
export function immutable(field: string): Rule<unknown> {
  return {
    path: [field],
    immutableField: field,
    message: 'cannot be changed, added or removed: create a new resource instead',
    cel: `has(self.${field}) ? has(oldSelf.${field}) && self.${field} == oldSelf.${field} : !has(oldSelf.${field})`,
  };
}

/** Glue stores names in lower case, so names that differ only in case are the same. */
export function areDistinct(names: string[]): boolean {
  return new Set(names.map((name) => name.toLowerCase())).size === names.length;
}

export interface Issue {
  path: (string | number)[];
  message: string;
}

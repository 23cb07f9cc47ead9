import { Problem } from '../../api/problem.ts';

/** A key, an index, or null for every member or element. */
export type Step = string | number | null;

const STEP = /\.\*|\[\*\]|\.([^.[\]*\s]+)|\[(\d+)\]|\['([^']*)'\]|\["([^"]*)"\]/y;

/**
 * The steps to the records, in the part of JSONPath that Glue documents. Throws Problem('InvalidSpec').
 * A last [*] is dropped, because the elements of an array at the end of a path are the records anyway.
 */
export function parsePath(jsonPath: string): Step[] {
  const text = jsonPath.trim().replace(/\.?\[\*\]$/, '');
  const steps: Step[] = [];
  let position = text.startsWith('$') ? 1 : 0;
  while (position > 0 && position < text.length) {
    STEP.lastIndex = position;
    const match = STEP.exec(text);
    if (!match) break;
    steps.push(match[2] === undefined ? (match[1] ?? match[3] ?? match[4] ?? null) : Number(match[2]));
    position = STEP.lastIndex;
  }
  if (position > 0 && position === text.length) return steps;
  const message = `formatOptions.jsonPath cannot be read at character ${position + 1}. Start with $ and use only .name, ['name'], [0] and [*].`;
  throw new Problem('InvalidSpec', message);
}

export const isCloudTrailPath = (steps: readonly Step[]): boolean =>
  steps.length === 1 && steps[0] === 'Records';

// Groups a pass's findings by cause, for `status.problems`.
import { plainMessage, plainText } from '../api/plain-text.ts';
import type { StatusProblem } from '../api/status.ts';
import type { TableSpec } from '../api/table.ts';
import { type Effect, entryFor } from './catalogue.ts';
import { pinsFor } from './cures.ts';
import { effectOf, type Extent, type Finding } from './finding.ts';

const WORST_FIRST: readonly Effect[] = ['QueryFails', 'WrongRows', 'MissingRows', 'None'];
const MAX_LISTED = 20;
/** Beyond these, a cause's findings are only added up, and causes that differ in their column are one. */
const MAX_KEPT = 2000;
const MAX_CAUSES = 200;
const MAX_MESSAGE = 900;
const MAX_OBJECT = 1100;
/** Keeps a status small for a table with thousands of pins. */
const MAX_CURE = 16_384;

interface Sum extends Extent {
  partitions: number;
  files: number;
}

interface Cause {
  byObject: Map<string, Finding>;
  rest: Sum;
}

const NOTHING: Sum = { partitions: 0, files: 0, rows: 0 };
const folderOf = (object: string): string => object.slice(0, object.lastIndexOf('/') + 1);

function add(sum: Sum, { object = '/', files = object.endsWith('/') ? 0 : 1, rows, since }: Finding): Sum {
  return {
    ...sum,
    files: sum.files + files,
    rows: files === 0 ? sum.rows : sum.rows === undefined || rows === undefined ? undefined : sum.rows + rows,
    since: since === undefined ? sum.since : Math.min(sum.since ?? since, since),
  };
}

const compare = (a = '', b = ''): number => (a < b ? -1 : Number(a > b));

/** Says first what costs no query its type. */
function wording(finding: Finding): string {
  const { cure, milder } = entryFor(finding.code);
  const pins = cure ? pinsFor(finding) : [];
  if (pins.length === 0) return finding.message;
  const cause = finding.message.replace(/\. (Pin|Rewrite|Rename) .*$/s, '.');
  const pinned = pins.map(({ name, type }) => `${name} as ${type}`).join(' and ');
  const risk = `That changes ${pins.length === 1 ? 'its type, so queries on it' : 'their types, so queries on them'} may break.`;
  return `${cause} ${milder ? `${milder}, or else pin` : 'Pin'} ${pinned}. ${risk}`;
}

function problemOf({ byObject, rest }: Cause, spec: TableSpec): StatusProblem {
  const all = [...byObject.values()].sort((a, b) => compare(a.object, b.object));
  // Of pins that differ, text reads the most.
  const asText = all.find(({ pins }) => pins?.length && pins.every(({ type }) => type === 'string'));
  const first = { ...all[0]!, pins: (asText ?? all[0]!).pins };
  const { files, rows, since } = all.reduce(add, rest);
  const folders = new Set(
    all.flatMap(({ object, files }) => (object && files !== 0 ? folderOf(object) : [])),
  );
  const { category, cure } = entryFor(first.code);
  const patch = cure?.(first, spec);
  const problem = {
    code: plainText(first.code, 64),
    category,
    effect: effectOf(first),
    column: first.column && plainText(first.column, 255),
    object: first.object && plainText(first.object, MAX_OBJECT),
    message: plainMessage(wording(first), MAX_MESSAGE),
    partitions: folders.size + rest.partitions || undefined,
    files: files || undefined,
    rows: files > 0 ? rows : undefined,
    since: since === undefined ? undefined : new Date(since).toISOString().replace(/\.\d+Z$/, 'Z'),
    cure: patch && JSON.stringify(patch).length <= MAX_CURE ? patch : undefined,
  };
  return Object.fromEntries(
    Object.entries(problem).filter(([, value]) => value !== undefined),
  ) as StatusProblem;
}

/** Counts any number of findings in bounded memory. One that comes twice counts once. */
export class ProblemTally {
  private readonly causes = new Map<string, Cause>();

  add(finding: Finding): void {
    const { byObject, rest } = this.causeOf(finding);
    const { object = '', files, message } = finding;
    const known = byObject.get(object);
    if (known || byObject.size < MAX_KEPT) {
      const order = known ? (files ?? 1) - (known.files ?? 1) || compare(known.message, message) : 1;
      if (order > 0) byObject.set(object, finding);
    } else Object.assign(rest, add(rest, finding), { partitions: rest.partitions + Number(files !== 0) });
  }

  /** Takes over the findings of an earlier pass that still stand. */
  carryOver(earlier: ProblemTally, stands: (finding: Finding) => boolean): void {
    for (const { byObject, rest } of earlier.causes.values()) {
      const standing = [...byObject.values()].filter(stands);
      for (const finding of standing) this.add(finding);
      if (!standing[0] || rest.partitions === 0) continue;
      const own = this.causeOf(standing[0]).rest;
      Object.assign(own, add(own, { ...standing[0], rows: undefined, since: undefined, ...rest }), {
        partitions: own.partitions + rest.partitions,
      });
    }
  }

  /** Worst first. */
  problems(spec: TableSpec): StatusProblem[] {
    const rank = ({ effect }: StatusProblem): number => WORST_FIRST.indexOf(effect);
    return [...this.causes.values()]
      .map((cause) => problemOf(cause, spec))
      .sort(
        (a, b) =>
          rank(a) - rank(b) ||
          (b.files ?? 0) - (a.files ?? 0) ||
          compare(a.code, b.code) ||
          compare(a.column, b.column),
      )
      .slice(0, MAX_LISTED);
  }

  private causeOf(finding: Finding): Cause {
    const general = `${finding.code} ${effectOf(finding)}`;
    const exact = `${general} ${finding.column ?? ''}`;
    const key = this.causes.has(exact) || this.causes.size < MAX_CAUSES ? exact : general;
    if (!this.causes.has(key)) this.causes.set(key, { byObject: new Map(), rest: { ...NOTHING } });
    return this.causes.get(key)!;
  }
}

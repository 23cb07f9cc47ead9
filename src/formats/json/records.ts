import { SAMPLED_RECORDS } from '../limits.ts';
import { KeyFacts, Observed } from './observed.ts';
import type { Step } from './path.ts';
import { NOT_JSON, Scanner } from './scanner.ts';

/** The records at the start of a text, and how they are laid out. Offsets are of the first such place. */
export interface Sample {
  readonly record: Observed;
  readonly facts: KeyFacts;
  count: number;
  /** Where the last whole record ends. */
  end: number;
  /** Whether the path led anywhere. */
  matched: boolean;
  /** Whether records lie inside an array or an object, rather than at the top. */
  wrapped: boolean;
  spansLinesAt?: number;
  sharesLineAt?: number;
  blankLine: boolean;
  malformedAt?: number;
}

const FULL = new Error('enough records');
// Text with this many broken lines is not worth more time.
const MAX_MALFORMED = 100;

function takeRecord(scanner: Scanner, sample: Sample): void {
  const isObject = scanner.peek() === '{';
  const { position, breaks } = scanner;
  // Checked first, so that a broken or cut record adds no columns.
  scanner.value();
  if (!isObject) return void (sample.malformedAt ??= position);
  if (scanner.breaks > breaks) sample.spansLinesAt ??= position;
  scanner.position = position;
  scanner.breaks = breaks;
  scanner.value(sample.record);
  sample.end = scanner.position;
  if (++sample.count >= SAMPLED_RECORDS) throw FULL;
}

function follow(scanner: Scanner, sample: Sample, steps: readonly Step[]): void {
  const first = scanner.peek();
  const [step, ...rest] = steps;
  if (step === undefined) {
    sample.matched = true;
    if (first !== '[') return takeRecord(scanner, sample);
    sample.wrapped = true;
    return scanner.elements(() => takeRecord(scanner, sample));
  }
  const visit = (place: Step): void =>
    step === null || step === place ? follow(scanner, sample, rest) : scanner.value();
  if (first === '{') scanner.members(visit);
  else if (first === '[') scanner.elements(visit);
  else scanner.value();
}

/** Moves to the end of the line. */
function skipLine(scanner: Scanner, start: number): void {
  const length = scanner.text.slice(start).search(/[\r\n]/);
  scanner.position = length < 0 ? scanner.text.length : start + length;
}

/** Reads one top-level value. Returns whether to go on. */
function takeDocument(scanner: Scanner, sample: Sample, steps: readonly Step[], complete: boolean): boolean {
  const { position, breaks } = scanner;
  try {
    follow(scanner, sample, steps);
    return true;
  } catch (error) {
    if (error !== NOT_JSON && error !== FULL) throw error;
    if (error === FULL || (!complete && scanner.ranOut)) return false;
    sample.malformedAt ??= position;
    scanner.breaks = breaks;
    skipLine(scanner, position);
    // Only where each line is a record can the next line be trusted to start one.
    const linesFollow = /^\s*[\r\n]\{/.test(scanner.text.slice(scanner.position, scanner.position + 16));
    return !sample.wrapped && sample.spansLinesAt === undefined && (sample.count > 0 || linesFollow);
  }
}

export function sampleRecords(text: string, steps: readonly Step[], complete: boolean): Sample {
  const scanner = new Scanner(text);
  const facts = new KeyFacts();
  const record = new Observed(facts, true);
  const sample: Sample = {
    record,
    facts,
    count: 0,
    end: 0,
    matched: false,
    wrapped: steps.length > 0,
    blankLine: false,
  };
  for (
    let documents = 0, breaks = -1;
    documents < sample.count + MAX_MALFORMED || sample.malformedAt === undefined;
    documents++
  ) {
    const next = scanner.peek();
    sample.blankLine ||= scanner.breaks > breaks + 1;
    if (next === undefined) break;
    const { position } = scanner;
    const { count } = sample;
    const sharesLine = scanner.breaks === breaks;
    const goOn = takeDocument(scanner, sample, steps, complete);
    if (sharesLine && sample.count > count) sample.sharesLineAt ??= position;
    if (!goOn) break;
    breaks = scanner.breaks;
  }
  return sample;
}

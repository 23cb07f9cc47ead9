import pLimit from 'p-limit';
import { type DataFile, type Reading, type ReadOptions, sampledIf, type WholeRead } from '../format.ts';
import { MAX_INFLATED_BYTES } from '../limits.ts';
import type { TextHead } from '../text/head.ts';
import { completed, type RecordConsumer, textSource } from '../text/source.ts';
import { type Opening, openingOf, readingOf, RECORDS_START } from './infer.ts';
import { RecordReader } from './records.ts';

// The keys of one file may take 50 MB of heap, so files with more than these are read one at a time.
const USUAL_KEYS = 4000;
const USUAL_KEY_CHARACTERS = 200_000;
const oneAtATime = pLimit(1);

class JsonConsumer implements RecordConsumer {
  readonly opening: Opening;
  /** Dropped once the keys are more than this read may hold. */
  records?: RecordReader;
  private readonly holdsManyKeys: boolean;
  private readonly isSample: boolean;

  constructor(opening: Opening, whole: WholeRead | undefined, holdsManyKeys: boolean, spellings = false) {
    this.opening = opening;
    this.records = new RecordReader(
      opening.steps,
      !whole ? 'sample' : whole.measure ? 'measure' : 'whole',
      spellings,
    );
    this.isSample = !whole;
    this.holdsManyKeys = holdsManyKeys;
  }

  get end(): number | undefined {
    const { summary, end } = this.records!;
    return summary.count > 0 || summary.malformedLine !== undefined ? end : undefined;
  }

  skipUndecoded(bytes: string): number {
    return this.records?.skipUndecoded(bytes) ?? 0;
  }

  take(text: string, last: boolean): number | undefined {
    const { records } = this;
    if (!records) return undefined;
    if (this.isSample) return records.take(text, last);
    // Past a fault that ends parsing, the text is still checked for its encoding, unless the file is refused anyway.
    const used = records.take(text, last) ?? (records.summary.count > 0 ? text.length : undefined);
    const { keys, keyCharacters } = records.summary.facts;
    if (this.holdsManyKeys || (keys <= USUAL_KEYS && keyCharacters <= USUAL_KEY_CHARACTERS)) return used;
    this.records = undefined;
    return undefined;
  }
}

function holdsRecord(text: string): boolean {
  const records = new RecordReader([], 'sample');
  records.take(text, false);
  return records.summary.count > 0 || records.stopped;
}

/** Undefined if only a longer head can show what the file is. */
function decidedOpening(head: TextHead, options: ReadOptions): Opening | undefined {
  const { start } = head;
  // Only what may be CloudTrail is judged by more than its start.
  const text = start.includes('"Records"') ? head.text : start;
  const opening = openingOf(text, head.compression, options);
  if (head.complete || head.bytes.length >= MAX_INFLATED_BYTES) return opening;
  const mayBeCloudTrail = opening.path === undefined && RECORDS_START.test(text) && !holdsRecord(text);
  return opening.isBlank || mayBeCloudTrail ? undefined : opening;
}

/** The reading is still `sampled` if the text is broken in a way that leaves no place to go on from. */
export function readJson(file: DataFile, options: ReadOptions, whole?: WholeRead): Promise<Reading> {
  const text = textSource(file, 'json', options.encoding, whole);
  async function read(holdsManyKeys: boolean): Promise<Reading> {
    const taken = await text.read((head) => {
      const opening = decidedOpening(head, options);
      return opening && new JsonConsumer(opening, whole, holdsManyKeys, options.spellings);
    });
    const { opening, records } = taken.consumer;
    if (!records) return oneAtATime(read, true);
    return completed(
      { ...readingOf(opening, records.summary, options), ...sampledIf(records.stopped) },
      taken,
    );
  }
  return read(false);
}

import { isUtf8 } from 'node:buffer';
import type { FormatName } from '../../api/format-options.ts';
import type { Finding } from '../../findings/finding.ts';
import { refuseBinary } from '../detect.ts';
import { type DataFile, FIRST_READ_BYTES, type WholeRead } from '../format.ts';
import { limitExceeded, MAX_RECORD_BYTES, mebibytes } from '../limits.ts';
import { codecFindings } from './codecs/index.ts';
import { Content } from './content.ts';
import { decodeValid, Transcoder, wholeCharacters } from './encoding.ts';
import { headOf, type Start, type TextHead } from './head.ts';
import { LINE_FEED, RETURN } from './lines.ts';
import { joined } from './ranges.ts';

/** Takes the text of a file, from its start, a stretch at a time. */
export interface TextConsumer {
  /**
   * Returns how many characters it used, or undefined to stop. The rest comes again, with more text after it.
   * Unless it is `last`, the text never ends within a character or between a CR and an LF.
   */
  take(text: string, last: boolean): number | undefined | Promise<number>;
  /**
   * Is shown each stretch before `take`, as one character for each of its UTF-8 bytes, which spares decoding it.
   * Returns how many of them it passed over, as whole records that show nothing new.
   */
  skipUndecoded?(bytes: string): number;
}

export interface Consumed<Consumer> {
  consumer: Consumer;
  /** About compression and the encoding. */
  findings: Finding[];
}

/** Enough for a consumer to learn its usual records, so that the rest of the first piece need not be decoded. */
const FIRST_STRETCH_BYTES = 8 * 1024;
const NOT_UTF8 = Symbol('not UTF-8');

/** Text that no consumer has used yet. It is held as bytes, so that files that wait for S3 take no heap. */
class Backlog {
  private parts: Buffer[] = [];
  private length = 0;
  private retryAt = 0;

  /** Returns whether to offer the text. A long record is offered each time it doubles, to keep the work linear. */
  add(bytes: Buffer): boolean {
    this.parts.push(bytes);
    this.length += bytes.length;
    return this.length >= this.retryAt;
  }

  /** Returns whether the consumer wants more. */
  async offer(consumer: TextConsumer, last: boolean): Promise<boolean | typeof NOT_UTF8> {
    const bytes = joined(this.parts);
    let ready = wholeCharacters(bytes, last);
    if (!last && ready.at(-1) === RETURN) ready = ready.subarray(0, -1);
    const unused = await unusedBytes(consumer, ready, last);
    if (typeof unused !== 'number') return unused ?? false;
    const rest = bytes.subarray(ready.length - unused);
    if (unused > MAX_RECORD_BYTES) {
      throw limitExceeded(`A record does not end within ${mebibytes(MAX_RECORD_BYTES)}`);
    }
    this.parts = rest.length > 0 ? [rest] : [];
    this.length = rest.length;
    this.retryAt = Math.min(2 * rest.length, MAX_RECORD_BYTES + 1);
    return true;
  }
}

/** Not async, so that the decoded text is garbage as soon as the consumer returns. */
function unusedBytes(
  consumer: TextConsumer,
  bytes: Buffer,
  last: boolean,
): number | undefined | typeof NOT_UTF8 | Promise<number> {
  if (!isUtf8(bytes)) return NOT_UTF8;
  const rest = bytes.subarray(consumer.skipUndecoded?.(bytes.toString('latin1')));
  // The record that the piece has cut can wait for the next one.
  if (!last && rest.length < bytes.length && !rest.includes(LINE_FEED)) return rest.length;
  const text = decodeValid(rest);
  const after = (used: number): number => Buffer.byteLength(text.slice(used));
  const used = consumer.take(text, last);
  return typeof used === 'number' ? after(used) : used?.then(after);
}

/** A text file that is read to its end, as a stream. */
export class WholeText {
  private readonly file: DataFile;
  private readonly format: FormatName;
  private readonly whole: WholeRead;
  private readonly content: Content;
  private encoding: string | undefined;
  private hasInvalidUtf8 = false;

  constructor(file: DataFile, format: FormatName, whole: WholeRead, encoding?: string) {
    this.file = file;
    this.format = format;
    this.whole = whole;
    this.content = new Content(file, whole);
    this.encoding = encoding;
  }

  /**
   * Shows ever longer heads to `begin` until it gives a consumer, which it must for a complete one, and then gives
   * that consumer all of the text. Starts over if the text turns out not to be UTF-8.
   */
  async read<Consumer extends TextConsumer>(
    begin: (head: TextHead) => Consumer | undefined,
  ): Promise<Consumed<Consumer>> {
    const pieces = this.content.pieces();
    try {
      const early: Buffer[] = [];
      const { consumer, transcoder } = await this.begin(pieces, early, begin);
      if (await this.feed(consumer, transcoder, early, pieces)) {
        const findings = [...codecFindings(this.file.key, this.content.codec), ...transcoder.findings];
        return { consumer, findings };
      }
      this.encoding ??= transcoder.fallback;
      this.hasInvalidUtf8 = true;
    } finally {
      await pieces.return();
    }
    return this.read(begin);
  }

  /** Leaves the pieces that the head took in `early`. */
  private async begin<Consumer>(
    pieces: AsyncGenerator<Buffer, void>,
    early: Buffer[],
    begin: (head: TextHead) => Consumer | undefined,
  ): Promise<{ consumer: Consumer; transcoder: Transcoder }> {
    let length = 0;
    const readStart = async (wanted: number): Promise<Start> => {
      while (length <= wanted) {
        const { value } = await pieces.next();
        if (!value) break;
        early.push(value);
        length += value.length;
      }
      const bytes = joined(early).subarray(0, wanted);
      return { bytes, consumed: bytes.length, fetched: length, stop: length > wanted ? 'limit' : 'end' };
    };
    const start = await readStart(FIRST_READ_BYTES);
    const source = { file: this.file, codec: this.content.codec, encoding: this.encoding, readStart };
    for (let head = headOf(source, start, FIRST_READ_BYTES); ; head = await head.grow()) {
      refuseBinary(head, this.format);
      const consumer = begin(head);
      if (consumer) return { consumer, transcoder: new Transcoder(head, this.hasInvalidUtf8) };
    }
  }

  /** Returns false if text that was taken for UTF-8 is not. */
  private async feed(
    consumer: TextConsumer,
    transcoder: Transcoder,
    early: Buffer[],
    pieces: AsyncGenerator<Buffer, void>,
  ): Promise<boolean> {
    const backlog = new Backlog();
    const first = early.shift();
    if (first) early.unshift(first.subarray(0, FIRST_STRETCH_BYTES), first.subarray(FIRST_STRETCH_BYTES));
    for (early.reverse(); ;) {
      if (early.length > 0) await this.whole.charge(0);
      const piece = early.pop() ?? (await pieces.next()).value;
      const isDue = backlog.add(piece ? transcoder.write(piece) : transcoder.end());
      if (piece && !isDue) continue;
      const goOn = await backlog.offer(consumer, !piece);
      if (goOn === NOT_UTF8) return false;
      if (!goOn || !piece) return true;
    }
  }
}

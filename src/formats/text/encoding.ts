import { isAscii, isUtf8, transcode } from 'node:buffer';
import iconv from 'iconv-lite';
import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';
import type { Finding } from '../../findings/finding.ts';
import { startsWith } from './signatures.ts';

const UTF8 = 'UTF-8';
const LATIN1 = 'windows-1252';
const SHORT_TEXT_BYTES = 1024;
const UTF8_MARK = '\xef\xbb\xbf';
const BYTE_ORDER_MARKS = [
  [UTF8_MARK, UTF8],
  ['\xff\xfe\0\0', 'UTF-32LE'],
  ['\0\0\xfe\xff', 'UTF-32BE'],
  ['\xff\xfe', 'UTF-16LE'],
  ['\xfe\xff', 'UTF-16BE'],
] as const;

/** Throws Problem('InvalidSpec') for a name that no decoder has. */
export function checkEncoding(encoding: string | undefined): void {
  if (encoding === undefined) return;
  const message = `formatOptions.encoding "${plainText(encoding)}" is not known. Use a name such as UTF-8, UTF-16LE or ISO-8859-1.`;
  if (!iconv.encodingExists(encoding) || /^(hex|base64)$/i.test(encoding)) {
    throw new Problem('InvalidSpec', message);
  }
}

/** Whether each unit of this encoding takes several bytes, so that zero bytes are no sign of binary data. */
export const isWide = (encoding: string): boolean => /^(utf-?(16|32)|ucs)/i.test(encoding);

/** Without a mark, UTF-16 shows as a zero beside nearly every character. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const pairs = Math.min(bytes.length >> 1, 128);
  if (pairs < 2 || !bytes.subarray(0, 8).includes(0)) return undefined;
  const mostlyAscii = (unitAt: (offset: number) => number): boolean => {
    const units = Array.from({ length: pairs }, (_, index) => unitAt(2 * index));
    return units.filter((unit) => unit >= 9 && unit < 127).length > 0.8 * pairs;
  };
  if (mostlyAscii((offset) => bytes.readUInt16LE(offset))) return 'UTF-16LE';
  return mostlyAscii((offset) => bytes.readUInt16BE(offset)) ? 'UTF-16BE' : undefined;
}

/** Drops a last UTF-8 character that the end of a head may have cut. */
export function wholeCharacters(bytes: Buffer, complete: boolean): Buffer {
  if (complete) return bytes;
  const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
  return lead < 0 ? bytes : bytes.subarray(0, Math.max(bytes.length - 3, 0) + lead);
}

/** Text that is not Unicode is taken for Windows' Latin-1: a short head cannot tell the 8-bit encodings apart. */
export function detectEncoding(bytes: Buffer, complete: boolean): string {
  const marked = BYTE_ORDER_MARKS.find(([mark]) => startsWith(bytes, mark))?.[1];
  return marked ?? unmarkedUtf16(bytes) ?? (isUtf8(wholeCharacters(bytes, complete)) ? UTF8 : LATIN1);
}

/** The text without its byte order mark, and without a character that the end of the head cut. */
export function decode(bytes: Buffer, encoding: string, complete: boolean): string {
  if (encoding === UTF8) {
    const text = wholeCharacters(bytes, complete).subarray(startsWith(bytes, UTF8_MARK) ? 3 : 0);
    return isUtf8(text) ? decodeValid(text) : text.toString('utf8');
  }
  const text = iconv.decode(bytes, encoding);
  return complete ? text : text.replace(/[\ud800-\udbff\ufffd]$/u, '');
}

/** For valid UTF-8 only. Several times faster than toString('utf8') on long text that is not ASCII. */
export function decodeValid(bytes: Buffer): string {
  if (bytes.length < SHORT_TEXT_BYTES) return bytes.toString('utf8');
  return isAscii(bytes) ? bytes.toString('latin1') : transcode(bytes, 'utf8', 'utf16le').toString('utf16le');
}

const namesUtf8 = (encoding: string): boolean => /^utf-?8$/i.test(encoding);

const INVALID_UTF8: Finding = {
  code: 'TextEncoding',
  message: 'Some bytes of the text are not valid UTF-8, so Athena garbles them. Save the file as UTF-8.',
};

export function encodingFindings(bytes: Buffer, encoding: string, complete: boolean): Finding[] {
  if (namesUtf8(encoding)) return isUtf8(wholeCharacters(bytes, complete)) ? [] : [INVALID_UTF8];
  if (!isWide(encoding) && isAscii(bytes)) return [];
  const message = `The text is not UTF-8 (it was read as ${encoding}), so Athena garbles it whatever the table says. Save the file as UTF-8.`;
  return [{ code: 'TextEncoding', message }];
}

/** Turns the pieces of a file into UTF-8 without a byte order mark. What is taken for valid UTF-8 passes unchecked. */
export class Transcoder {
  findings: Finding[] = [];
  /** The encoding to assume if the text was guessed to be UTF-8, and is not. */
  readonly fallback: string;
  private readonly encoding: string;
  private readonly decoder?: ReturnType<typeof iconv.getDecoder>;
  private markLeft: number;
  /** The first half of a character whose second half is in the next piece. */
  private half = '';

  constructor(head: { bytes: Buffer; encoding: string }, hasInvalidUtf8: boolean) {
    const marked = startsWith(head.bytes, UTF8_MARK);
    this.encoding = head.encoding;
    this.fallback = marked ? UTF8 : LATIN1;
    this.markLeft = marked ? UTF8_MARK.length : 0;
    if (namesUtf8(head.encoding) && hasInvalidUtf8) this.findings = [INVALID_UTF8];
    if (!namesUtf8(head.encoding) || hasInvalidUtf8) {
      this.decoder = iconv.getDecoder(head.encoding);
    }
  }

  write(piece: Buffer): Buffer {
    if (!this.decoder) {
      const bytes = piece.subarray(this.markLeft);
      this.markLeft -= piece.length - bytes.length;
      return bytes;
    }
    if (this.findings.length === 0) this.findings = encodingFindings(piece, this.encoding, true);
    const text = this.half + this.decoder.write(piece);
    this.half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return Buffer.from(text.slice(0, text.length - this.half.length));
  }

  end(): Buffer {
    return Buffer.from(this.half + (this.decoder?.end() ?? ''));
  }
}

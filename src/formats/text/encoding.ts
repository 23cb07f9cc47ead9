import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { plainText } from '../../api/plain-text.ts';
import { Problem } from '../../api/problem.ts';
import type { Finding } from '../format.ts';
import { startsWith } from './signatures.ts';

const UTF8 = 'UTF-8';
const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf', UTF8],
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
function wholeCharacters(bytes: Buffer, complete: boolean): Buffer {
  if (complete) return bytes;
  const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
  return lead < 0 ? bytes : bytes.subarray(0, Math.max(bytes.length - 3, 0) + lead);
}

/** Text that is not Unicode is taken for Windows' Latin-1: a short head cannot tell the 8-bit encodings apart. */
export function detectEncoding(bytes: Buffer, complete: boolean): string {
  const marked = BYTE_ORDER_MARKS.find(([mark]) => startsWith(bytes, mark))?.[1];
  return marked ?? unmarkedUtf16(bytes) ?? (isUtf8(wholeCharacters(bytes, complete)) ? UTF8 : 'windows-1252');
}

/** The text without its byte order mark, and without a character that the end of the head cut. */
export function decode(bytes: Buffer, encoding: string, complete: boolean): string {
  if (encoding === UTF8) {
    return wholeCharacters(bytes, complete).toString(
      'utf8',
      startsWith(bytes, BYTE_ORDER_MARKS[0][0]) ? 3 : 0,
    );
  }
  const text = iconv.decode(bytes, encoding);
  return complete ? text : text.replace(/[\ud800-\udbff\ufffd]$/u, '');
}

export function encodingFindings(bytes: Buffer, encoding: string): Finding[] {
  if (/^utf-?8$/i.test(encoding) || (!isWide(encoding) && isAscii(bytes))) return [];
  const message = `The text is not UTF-8 (it was read as ${encoding}), so Athena garbles it whatever the table says. Save the file as UTF-8.`;
  return [{ code: 'TextEncoding', message }];
}

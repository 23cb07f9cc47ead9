import { FileRefused } from '../format.ts';

// ion-js reads a value that is cut short as if it were whole, so it is given only whole values.

/** How much of a head is whole top-level values. */
export interface Frame {
  length: number;
  /** Whether a value begins after `length` and does not end. */
  cut: boolean;
}

const VERSION_MARKER = 0xe0;
const [BOOL, STRUCT] = [1, 13];
const [LENGTH_FOLLOWS, NULL] = [14, 15];

export function corrupt(where: string): FileRefused {
  return new FileRefused('UnreadableFile', `The file is not valid Ion ${where}. Rewrite or remove it.`);
}

/** Where the binary value at `start` ends, which may be past the end of `bytes`. */
function binaryValueEnd(bytes: Buffer, start: number): number {
  const descriptor = bytes.readUInt8(start);
  const [type, size] = [descriptor >> 4, descriptor & 15];
  if (descriptor === VERSION_MARKER) return start + 4;
  if (type === BOOL || size === NULL) return start + 1;
  if (size !== LENGTH_FOLLOWS && !(type === STRUCT && size === 1)) return start + 1 + size;
  let length = 0;
  for (let at = start + 1; at < bytes.length; at++) {
    const byte = bytes.readUInt8(at);
    length = length * 128 + (byte & 0x7f);
    if (byte & 0x80) return at + 1 + length;
  }
  return Infinity;
}

export function frameBinary(bytes: Buffer): Frame {
  let length = 0;
  while (length < bytes.length) {
    const end = binaryValueEnd(bytes, length);
    if (end > bytes.length) return { length, cut: true };
    length = end;
  }
  return { length, cut: false };
}

/** The offset just after the next `closer` that is not escaped, or Infinity. */
function after(text: string, from: number, closer: string, escapes: boolean): number {
  for (let at = from; at < text.length; at++) {
    if (escapes && text[at] === '\\') at++;
    else if (text.startsWith(closer, at)) return at + closer.length;
  }
  return Infinity;
}

function afterLineComment(text: string, from: number): number {
  const lineBreak = /[\r\n]/g;
  lineBreak.lastIndex = from;
  return lineBreak.exec(text)?.index ?? text.length;
}

export function frameText(text: string): Frame {
  const marks = /'''|["'{}[\]()]|\/[/*]/g;
  let length = 0;
  let depth = 0;
  // Base64 may hold //, which starts no comment there.
  let inBlob = false;
  for (let found = marks.exec(text); found; found = marks.exec(text)) {
    const [mark] = found;
    let next = marks.lastIndex;
    if (mark === '//') next = inBlob ? next : afterLineComment(text, next);
    else if (mark === '/*') next = after(text, next, '*/', false);
    else if (/["']/.test(mark)) next = after(text, next, mark, true);
    else if ('{[('.includes(mark)) {
      depth++;
      inBlob = mark === '{' && text[found.index - 1] === '{';
    } else {
      inBlob = false;
      if (--depth <= 0) [depth, length] = [0, next];
    }
    if (next === Infinity) return { length, cut: true };
    marks.lastIndex = next;
  }
  return { length, cut: depth > 0 };
}

const [QUOTE, BACKSLASH, COMMA] = [0x22, 0x5c, 0x2c];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

const isSpace = (byte: number): boolean => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

/**
 * The members of a JSON object or the elements of a list, as bytes, so that a large document can be parsed a part at a
 * time. Throws SyntaxError if the whole is not closed. It is for JSON.parse to check each part.
 */
export function* jsonParts(bytes: Buffer, kind: 'object' | 'list'): Generator<Buffer> {
  const [open, close] = kind === 'object' ? [OPEN_OBJECT, CLOSE_OBJECT] : [OPEN_LIST, CLOSE_LIST];
  const first = bytes.findIndex((byte) => !isSpace(byte));
  const last = bytes.findLastIndex((byte) => !isSpace(byte));
  if (bytes[first] !== open || bytes[last] !== close) throw new SyntaxError(`Not a whole ${kind}`);
  if (bytes.subarray(first + 1, last).every(isSpace)) return;
  for (let start = first + 1; start <= last;) {
    const end = endOfPart(bytes, start, last);
    yield bytes.subarray(start, end);
    start = end + 1;
  }
}

function endOfPart(bytes: Buffer, start: number, limit: number): number {
  let depth = 0;
  let at = start;
  for (; at < limit; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) {
      for (at++; at < limit && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) depth--;
    else if (byte === COMMA && depth === 0) break;
  }
  if (depth !== 0 || at > limit || bytes.subarray(start, at).every(isSpace)) {
    throw new SyntaxError('Not a whole value');
  }
  return at;
}

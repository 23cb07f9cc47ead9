import { type DataFile, FileRefused } from '../format.ts';

async function fetchRange(file: DataFile, start: number, end: number): Promise<Buffer> {
  let bytes = await file.read(start, end);
  // A short reply is never taken for the end of the file.
  while (start + bytes.length < end) {
    const more = await file.read(start + bytes.length, end);
    if (more.length === 0) {
      const message = 'The file is shorter than it was when it was listed. The next pass reads it again.';
      throw new FileRefused('FileChanged', message);
    }
    bytes = Buffer.concat([bytes, more]);
  }
  return bytes;
}

/**
 * A file's bytes from start to end. The next range is fetched while the caller works on this one. The first is twice
 * as long as the others: that saves a small file a request, and many large files at once would fill the memory.
 */
export async function* rangesOf(file: DataFile, rangeBytes: number): AsyncGenerator<Buffer, void> {
  const fetchFrom = (start: number, length: number): Promise<Buffer> | undefined => {
    if (start >= file.size) return undefined;
    const range = fetchRange(file, start, Math.min(start + length, file.size));
    // The caller may stop before it awaits this range.
    range.catch(() => undefined);
    return range;
  };
  for (let start = 0, next = fetchFrom(0, 2 * rangeBytes); next;) {
    const range = await next;
    next = fetchFrom((start += range.length), rangeBytes);
    yield range;
  }
}

/** The parts as one buffer. Neighbours in memory are not copied. */
export function joined(parts: readonly Uint8Array[]): Buffer {
  const [first] = parts;
  if (!first) return Buffer.alloc(0);
  let end = first.byteOffset;
  for (const part of parts) {
    if (part.buffer !== first.buffer || part.byteOffset !== end) return Buffer.concat(parts);
    end += part.length;
  }
  return Buffer.from(first.buffer, first.byteOffset, end - first.byteOffset);
}

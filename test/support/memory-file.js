/** A DataFile over a buffer or a string. `reads` counts the calls, and `ranges` holds each [start, end]. */
export function memoryFile(key, bytes) {
  const content = Buffer.from(bytes);
  const file = {
    key,
    size: content.length,
    reads: 0,
    ranges: [],
    async read(start, end) {
      const range = [Math.max(start, 0), Math.min(end, content.length)];
      file.reads++;
      file.ranges.push(range);
      return content.subarray(...range);
    },
  };
  return file;
}

// UTF-16 puts surrogates below U+E000, and UTF-8 puts them above everything.

const rank = (unit: number): number => (unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800);

/** S3's order: by UTF-8 bytes. */
export function compareKeys(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    const [x, y] = [a.charCodeAt(index), b.charCodeAt(index)];
    if (x !== y) return rank(x) - rank(y);
  }
  return a.length - b.length;
}

/** A key that sorts after all that a folder holds, and before whatever follows the folder. */
export function endOfFolder(folder: string): string {
  return `${folder}\u{10FFFD}`;
}

const isDigit = (unit: number): boolean => unit >= 48 && unit <= 57;

function digitsFrom(text: string, start: number): number {
  let end = start;
  while (isDigit(text.charCodeAt(end))) end++;
  return end - start;
}

/** The order that people mean: a longer run of digits is a larger number, so 10 follows 9. */
export function compareNaturally(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  const [left, right] = [digitsFrom(a, index), digitsFrom(b, index)];
  const inNumber = isDigit(a.charCodeAt(index - 1)) || (left > 0 && right > 0);
  if (inNumber && left !== right) return left - right;
  return (index < a.length ? a.charCodeAt(index) : -1) - (index < b.length ? b.charCodeAt(index) : -1);
}

/** At most `count` of the items, evenly spaced, the first and last among them. */
export function evenlySpaced<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  const step = (items.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, index) => items[Math.round(index * step)]!);
}

/** What the values at one place need of a type that has a size. Plain JSON data. */
export interface ValueSize {
  /** The most characters in a value, with and without the spaces at its end. */
  length?: number;
  trimmedLength?: number;
  /** The most digits that a number has before and after its decimal point, not counting idle zeros. */
  integerDigits?: number;
  scale?: number;
  /** The most characters in a key of an object. */
  keyLength?: number;
  /** The elements of an array, or the values of a map. */
  element?: ValueSize;
  fields?: [name: string, size: ValueSize][];
}

const MEASURES = ['length', 'trimmedLength', 'integerDigits', 'scale', 'keyLength'] as const;
const NUMBER = /^[-+]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([-+]?\d{1,9}))?$/;

/** Engines count code points. */
export function characterCount(text: string): number {
  let count = text.length;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >> 10 === 0x37) count--;
  return count;
}

function lengthWithout(text: string, trailing: string): number {
  let end = text.length;
  while (text[end - 1] === trailing) end--;
  return end;
}

/** Grows `size` to hold one more value. */
export function measure(size: ValueSize, text: string): void {
  if (text.length > (size.trimmedLength ?? 0)) {
    const length = characterCount(text);
    size.length = Math.max(size.length ?? 0, length);
    size.trimmedLength = Math.max(size.trimmedLength ?? 0, length - text.length + lengthWithout(text, ' '));
  }
  const number = NUMBER.exec(text);
  if (!number) return;
  const [, whole = '', fraction = '', exponent = '0'] = number;
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return;
  const point = whole.length + Number(exponent);
  size.integerDigits = Math.max(size.integerDigits ?? 0, point - first);
  size.scale = Math.max(size.scale ?? 0, lengthWithout(digits, '0') - point);
}

/** The size that holds the values of all. */
export function mergeSizes(sizes: readonly ValueSize[]): ValueSize {
  const merged: ValueSize = {};
  const elements: ValueSize[] = [];
  const fields = new Map<string, ValueSize[]>();
  for (const size of sizes) {
    for (const key of MEASURES) {
      if (size[key] !== undefined) merged[key] = Math.max(merged[key] ?? 0, size[key]);
    }
    if (size.element) elements.push(size.element);
    for (const [name, field] of size.fields ?? []) fields.set(name, [...(fields.get(name) ?? []), field]);
  }
  if (elements.length > 0) merged.element = mergeSizes(elements);
  if (fields.size > 0) merged.fields = [...fields].map(([name, all]) => [name, mergeSizes(all)]);
  return merged;
}

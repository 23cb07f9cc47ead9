import { checkColumnCount } from '../limits.ts';
import { dataAttributes, localName, scan } from './scan.ts';

/** Rows are looked for this far below the root. */
const MAX_ROW_DEPTH = 8;

/** All the elements at one path. */
interface Outline {
  name: string;
  children: Map<string, Outline>;
  count: number;
  repeats: boolean;
  /** Whether any has attributes or children, and so could give columns. */
  structured: boolean;
  /** Which of the parent's elements held the last one. */
  lastParent: number;
}

function newOutline(name: string): Outline {
  return { name, children: new Map(), count: 0, repeats: false, structured: false, lastParent: -1 };
}

function outlineOf(text: string, complete: boolean): Outline {
  const document = newOutline('');
  const open: (Outline | undefined)[] = [document];
  let paths = 0;
  scan(text, complete, {
    open(tag) {
      const parent = open.at(-1);
      if (parent) parent.structured = true;
      if (!parent || open.length > MAX_ROW_DEPTH) return void open.push(undefined);
      const outline = parent.children.get(tag.name) ?? newOutline(tag.name);
      if (outline.count++ === 0) checkColumnCount(++paths);
      outline.repeats ||= outline.lastParent === parent.count;
      outline.lastParent = parent.count;
      outline.structured ||= dataAttributes(tag).length > 0;
      parent.children.set(tag.name, outline);
      open.push(outline);
    },
    close: () => void open.pop(),
  });
  return document;
}

/** Whether the names say that one is a list of the other, as with books and book, or ROWSET and ROW. */
export function isListOf(parent: string, child: string): boolean {
  const [list, item] = [localName(parent).toLowerCase(), localName(child).toLowerCase()];
  const plurals = ['s', 'es', 'set', 'list', '_list', '-list'].map((suffix) => item + suffix);
  return plurals.includes(list) || (list === item.replace(/y$/, 'ies') && list !== item);
}

const childrenOf = (outline: Outline): Outline[] => [...outline.children.values()];

function shallowestRepeated(level: readonly Outline[]): Outline | undefined {
  if (level.length === 0) return undefined;
  const repeated = level.filter((outline) => outline.repeats && outline.structured);
  return repeated.sort((a, b) => b.count - a.count)[0] ?? shallowestRepeated(level.flatMap(childrenOf));
}

/** The element that is most likely one row. Undefined for a document that holds nothing. */
export function detectRowTag(text: string, complete: boolean): string | undefined {
  const roots = childrenOf(outlineOf(text, complete));
  const [root] = roots;
  // A lone root with nothing but attributes is an export that found no rows.
  if (!root || (root.children.size === 0 && !root.repeats)) return undefined;
  const [first, second] = childrenOf(root);
  const only = first?.structured && !second ? first : undefined;
  // A file with one row must not be taken for a file of that row's lists.
  if (only && isListOf(root.name, only.name)) return only.name;
  return (shallowestRepeated(roots) ?? only ?? root).name;
}

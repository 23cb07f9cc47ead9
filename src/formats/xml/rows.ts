import type { FormatOptions } from '../../api/format-options.ts';
import { type MergeRules, mergeTypes } from '../../schema/merge.ts';
import { untypedTextType } from '../../schema/text-values.ts';
import { type HiveType, STRING, VOID } from '../../schema/types.ts';
import { checkColumnCount } from '../limits.ts';
import { dataAttributes, localName, scan, type Tag, type Visitor } from './scan.ts';

/** A head that grew for one long row may hold very many short ones. */
const ENOUGH_CHARACTERS = 256 * 1024;
/** Longer text is no number. */
const MAX_TYPED_LENGTH = 1024;

const WITHIN_FILE: MergeRules = {
  matchBy: 'name',
  matchFieldsBy: 'name',
  values: 'text',
  widen: true,
  fallBackToString: true,
};

/** What all the elements at one path below the row have held. Keys are names without their namespace. */
export interface Element {
  attributes: Map<string, HiveType>;
  children: Map<string, Element>;
  text: HiveType;
  /** Whether any text was more than white space. */
  hasText: boolean;
  repeats: boolean;
}

export interface Rows {
  row: Element;
  /** Rows that were read to their end, and where the last one ended. */
  count: number;
  end: number;
  selfClosing: boolean;
  /** Whether reading may have stopped before the end of the text. */
  satisfied(): boolean;
}

interface OpenElement {
  element: Element;
  seen: Set<Element>;
  text: string;
  hasText: boolean;
}

function newElement(): Element {
  return { attributes: new Map(), children: new Map(), text: VOID, hasText: false, repeats: false };
}

class RowReader implements Visitor, Rows {
  readonly row = newElement();
  count = 0;
  end = 0;
  selfClosing = false;
  private readonly stack: OpenElement[] = [];
  private fields = 0;

  constructor(
    private readonly rowTag: string,
    private readonly options: FormatOptions,
  ) {}

  open(tag: Tag): void {
    const parent = this.stack.at(-1);
    if (!parent && tag.name !== this.rowTag && localName(tag.name) !== this.rowTag) return;
    if (!parent && tag.isSelfClosing) this.selfClosing = true;
    const element = parent ? this.childOf(parent, localName(tag.name)) : this.row;
    if (!this.options.excludeAttribute) this.addAttributes(element, tag);
    this.stack.push({ element, seen: new Set(), text: '', hasText: false });
  }

  text(text: string): void {
    const current = this.stack.at(-1);
    if (!current) return;
    current.hasText ||= /\S/.test(text);
    if (current.text.length <= MAX_TYPED_LENGTH) current.text += text;
  }

  close(position: number): void {
    const closed = this.stack.pop();
    if (!closed) return;
    const { element, seen, text, hasText } = closed;
    // White space between children is layout, and an element with nothing in it is a null.
    if (hasText || (text !== '' && seen.size === 0)) element.text = this.merge(element.text, text);
    element.hasText ||= hasText;
    if (this.stack.length > 0) return;
    this.count++;
    this.end = position;
  }

  satisfied(): boolean {
    return this.end > ENOUGH_CHARACTERS;
  }

  private childOf(parent: OpenElement, name: string): Element {
    const { children } = parent.element;
    if (!children.has(name)) checkColumnCount(++this.fields);
    const child = children.get(name) ?? newElement();
    children.set(name, child);
    child.repeats ||= parent.seen.has(child);
    parent.seen.add(child);
    return child;
  }

  private addAttributes({ attributes }: Element, tag: Tag): void {
    for (const [qualified, value] of dataAttributes(tag)) {
      const name = localName(qualified);
      if (!attributes.has(name)) checkColumnCount(++this.fields);
      attributes.set(name, this.merge(attributes.get(name) ?? VOID, value));
    }
  }

  private merge(known: HiveType, text: string): HiveType {
    return mergeTypes(known, this.typeOf(text), WITHIN_FILE, '');
  }

  private typeOf(text: string): HiveType {
    if (text.length > MAX_TYPED_LENGTH) return STRING;
    const { treatEmptyValuesAsNulls, ignoreSurroundingSpaces } = this.options;
    const trimmed = text.trim();
    if (trimmed === '' && (treatEmptyValuesAsNulls || (ignoreSurroundingSpaces && text !== ''))) return VOID;
    return untypedTextType(ignoreSurroundingSpaces ? trimmed : text);
  }
}

/** Sums up the outermost elements named `rowTag`. Throws FileRefused. */
export function readRows(text: string, complete: boolean, rowTag: string, options: FormatOptions): Rows {
  const reader = new RowReader(rowTag, options);
  scan(text, complete, reader);
  return reader;
}

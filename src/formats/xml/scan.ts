import { SaxesParser } from 'saxes';
import { plainText } from '../../api/plain-text.ts';
import { FileRefused } from '../format.ts';
import { limitExceeded, MAX_COLUMNS, MAX_NESTING, mebibytes } from '../limits.ts';

const CHUNK = 16 * 1024;
/** One text, tag or comment. The parser may take 50 bytes of heap for each of its characters. */
const MAX_TOKEN_LENGTH = 2 * 1024 * 1024;
/** Readers cut rows out by their tag, so they accept documents that were appended to one another. */
const HARMLESS = /only one root|must contain a root|XML declaration|expected (one of|the name)/;

export interface Tag {
  name: string;
  attributes: Record<string, string>;
  isSelfClosing: boolean;
}

export interface Visitor {
  open(tag: Tag): void;
  text?(text: string): void;
  /** `position` is the offset just after the element. */
  close(position: number): void;
  /** Whether enough has been seen. Asked now and then. */
  satisfied?(): boolean;
}

function malformed(error: Error, line: number): FileRefused {
  const cause = plainText(error.message.replace(/^\d+:\d+: |\.$/g, ''), 120);
  const message =
    cause === 'undefined entity'
      ? `Line ${line} uses an entity, and entities and DTDs are never resolved. Write its text in its place.`
      : `The file is not well-formed XML at line ${line}: ${cause}. Correct or remove the file.`;
  return new FileRefused('UnreadableFile', message);
}

function parserFor(visitor: Visitor, onProgress: () => void): SaxesParser {
  const parser = new SaxesParser();
  let depth = 0;
  let attributes = 0;
  const onText = (text: string): void => {
    onProgress();
    visitor.text?.(text);
  };
  parser.on('error', (error) => {
    if (!HARMLESS.test(error.message)) throw malformed(error, parser.line);
  });
  parser.on('attribute', () => {
    if (++attributes > MAX_COLUMNS) throw limitExceeded(`An element has more than ${MAX_COLUMNS} attributes`);
  });
  parser.on('opentag', (tag) => {
    if (++depth > MAX_NESTING) throw limitExceeded(`Elements are nested deeper than ${MAX_NESTING} levels`);
    attributes = 0;
    onProgress();
    visitor.open(tag);
  });
  parser.on('closetag', () => {
    depth--;
    visitor.close(parser.position);
  });
  parser.on('text', onText);
  parser.on('cdata', onText);
  return parser;
}

/** Walks a document, or the start of one. A DTD is skipped unread. Throws FileRefused. */
export function scan(text: string, complete: boolean, visitor: Visitor): void {
  let offset = 0;
  let lastProgress = 0;
  const parser = parserFor(visitor, () => (lastProgress = offset));
  for (; offset < text.length; offset += CHUNK) {
    if (visitor.satisfied?.()) return;
    if (offset - lastProgress > MAX_TOKEN_LENGTH) {
      throw limitExceeded(`A text or tag is longer than ${mebibytes(MAX_TOKEN_LENGTH)}`);
    }
    parser.write(text.slice(offset, offset + CHUNK));
  }
  if (complete) parser.close();
}

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** Namespace declarations and schema hints are about the document, not its data. */
export function dataAttributes({ attributes }: Tag): [string, string][] {
  return Object.entries(attributes).filter(([name]) => !/^(xmlns(:|$)|xsi:)/.test(name));
}

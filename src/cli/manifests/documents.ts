import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseAllDocuments, type Document } from 'yaml';
import { isMapping, type Issue } from '../../api/manifest.ts';
import { messageOf } from '../../api/problem.ts';
import { findLookalikes, type Lookalike } from './lookalikes.ts';

type Path = Issue['path'];

/** One top-level value of a file, or one item of a List. */
export interface ParsedDocument {
  value: unknown;
  /** The line of this field, or of the nearest parent that is there. */
  lineOf(path: Path): number;
  /** Whether this field is text here, and true or false to kubectl, which reads YAML 1.1. */
  isAmbiguous(path: Path): boolean;
  /** The source of the whole YAML document, and the characters in it that look like syntax and are not. */
  text: string;
  lookalikes: Lookalike[];
}

export interface UnreadableDocument {
  text: string;
  line: number;
  message: string;
}

const MAX_ALIASES = 1000;

/** Reads YAML, and so JSON. A document that cannot be read does not spoil its neighbours. */
export function readDocuments(bytes: Buffer): (ParsedDocument | UnreadableDocument)[] {
  const encoding = encodingOf(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const line = lossy.slice(0, lossy.indexOf('\ufffd')).split('\n').length;
    return [{ text: lossy, line, message: `is not valid ${encoding.toUpperCase()}: save the file as UTF-8` }];
  }
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const options = { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' } as const;
  const documents = parseAllDocuments(text, options);
  // With CR line ends, a comment at the top takes in the whole file.
  if (documents.length === 0) return findLookalikes(text, 1).map((lookalike) => ({ text, ...lookalike }));
  return documents.flatMap((document, index): (ParsedDocument | UnreadableDocument)[] => {
    const start = text.lastIndexOf('\n', document.range[0]) + 1;
    const source = text.slice(start, documents[index + 1]?.range[0]);
    const lookalikes = findLookalikes(source, lineAt(start));
    const read = valueOf(document);
    if ('value' in read) {
      return itemsOf({
        ...read,
        text: source,
        lookalikes,
        lineOf: (path) => lineAt(offsetOf(document, path)),
        isAmbiguous: (path) => isOldBoolean(document.getIn(path, true)),
      });
    }
    const fault = { line: lineAt(read.offset), message: read.message };
    // The parser stumbles on the line of such a character or on one next to it.
    return [{ text: source, ...(lookalikes.find(({ line }) => line <= fault.line + 1) ?? fault) }];
  });
}

/** Windows PowerShell's `>` writes UTF-16. Without a byte order mark, the zero byte of the first letter tells. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8';
}

function isOldBoolean(node: unknown): boolean {
  const isPlainText = isScalar(node) && node.type === 'PLAIN' && !node.tag && typeof node.value === 'string';
  return isPlainText && /^([yYnN]|[yY]es|YES|[nN]o|NO|[oO]n|ON|[oO]ff|OFF)$/.test(node.value as string);
}

function valueOf(document: Document.Parsed): { value: unknown } | { offset: number; message: string } {
  const [error] = document.errors;
  if (error) return { offset: error.pos[0], message: `is not valid YAML or JSON: ${error.message}` };
  try {
    // The round trip refuses an alias that contains itself, and leaves only what Kubernetes would be sent.
    return { value: JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: MAX_ALIASES }))) };
  } catch (cause) {
    const message = /Excessive alias|circular/.test(messageOf(cause))
      ? 'has aliases that expand too far: write the values out'
      : `is not valid YAML or JSON: ${messageOf(cause)}`;
    return { offset: offsetOf(document, []), message };
  }
}

function itemsOf(parsed: ParsedDocument): ParsedDocument[] {
  const { value } = parsed;
  const isList = isMapping(value) && typeof value.kind === 'string' && value.kind.endsWith('List');
  const [items, prefix] = isList ? [value.items, ['items']] : [value, []];
  if (!Array.isArray(items)) return [parsed];
  return items.flatMap((item: unknown, index) =>
    itemsOf({
      ...parsed,
      value: item,
      // They are reported once for a whole list.
      lookalikes: index === 0 ? parsed.lookalikes : [],
      lineOf: (path) => parsed.lineOf([...prefix, index, ...path]),
      isAmbiguous: (path) => parsed.isAmbiguous([...prefix, index, ...path]),
    }),
  );
}

function offsetOf(document: Document.Parsed, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range[0] ?? 0;
  for (const step of path) {
    const [marker, child] = childOf(isAlias(node) ? node.resolve(document) : node, step);
    if (!isNode(marker) || !marker.range) break;
    [offset, node] = [marker.range[0], child];
  }
  return offset;
}

/** The node at which a field or item starts, and the node of its value. */
function childOf(node: unknown, step: Path[number]): unknown[] {
  if (isSeq(node)) return [node.items[Number(step)], node.items[Number(step)]];
  if (!isMap(node)) return [];
  const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step));
  return [pair?.key, pair?.value];
}

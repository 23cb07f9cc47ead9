import { plainText } from '../../api/plain-text.ts';
import { mixedFormats, refuseBinary } from '../detect.ts';
import { type DataFile, FileRefused } from '../format.ts';
import { checkEncoding, isWide } from '../text/encoding.ts';
import { readHead, type TextHead } from '../text/head.ts';
import { textFormat } from '../text/signatures.ts';

const DECLARATION = /^<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.:-]+)["']/;

/** A declaration that reads as ASCII cannot be in UTF-16, although some writers say so. A byte order mark wins too. */
function declaredEncoding(bytes: Buffer): string | undefined {
  const name = DECLARATION.exec(bytes.toString('latin1', 0, 200))?.[1];
  if (name === undefined || isWide(name) || /^utf-?8$/i.test(name)) return undefined;
  try {
    checkEncoding(name);
    return name;
  } catch {
    const message = `The file declares the unknown encoding ${plainText(name, 40)}. Set formatOptions.encoding.`;
    throw new FileRefused('UnreadableFile', message);
  }
}

/** The start of a document, in the stated encoding or else the one it declares. Throws FileRefused if it is no XML. */
export async function readXmlHead(file: DataFile, stated: string | undefined): Promise<TextHead> {
  const guessed = await readHead(file, { encoding: stated });
  refuseBinary(guessed, 'xml');
  const encoding = stated === undefined ? declaredEncoding(guessed.bytes) : undefined;
  const head = encoding ? await readHead(file, { encoding }) : guessed;
  const { text } = head;
  const found = /^\s*(<|$)/.test(text) ? 'xml' : textFormat(text);
  if (found !== 'xml') throw mixedFormats(found, 'xml');
  return head;
}

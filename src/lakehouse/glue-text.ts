const MAX_COMMENT = 255;
const MAX_DESCRIPTION = 2048;
const ELLIPSIS = '…';

/** Glue counts bytes, and refuses control characters and half characters. */
function fitted(text: string | undefined, refused: RegExp, maxBytes: number): string | undefined {
  const allowed = text?.replace(refused, ' ').trim();
  if (!allowed) return undefined;
  if (Buffer.byteLength(allowed) <= maxBytes) return allowed;
  const room = new Uint8Array(maxBytes - Buffer.byteLength(ELLIPSIS));
  return allowed.slice(0, new TextEncoder().encodeInto(allowed, room).read) + ELLIPSIS;
}

/** A column's comment as Glue takes it: on one line, and cut to its limit. */
export const glueComment = (text: string | undefined): string | undefined =>
  fitted(text, /[\p{Cc}\p{Cs}\ufffe\uffff]+/gu, MAX_COMMENT);

/** A table's description as Glue takes it. It may have several lines. */
export const glueDescription = (text: string | undefined): string | undefined =>
  fitted(text, /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, MAX_DESCRIPTION);

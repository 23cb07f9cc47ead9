export const LINE_FEED = 10;
export const RETURN = 13;

/** How many line breaks, of any kind, end from `start` up to `end`. */
export function lineBreaksIn(text: string, start: number, end: number): number {
  let breaks = 0;
  for (let index = start; index < end; index++) {
    const code = text.charCodeAt(index);
    if (code === LINE_FEED || (code === RETURN && text.charCodeAt(index + 1) !== LINE_FEED)) breaks++;
  }
  return breaks;
}

export const lineAt = (text: string, offset: number): number => lineBreaksIn(text, 0, offset) + 1;

/** How many line breaks, of any kind, come before `offset`. */
export function lineBreaksBefore(text: string, offset: number): number {
  let breaks = 0;
  for (let index = 0; index < offset; index++) {
    const character = text[index];
    if (character === '\n' || (character === '\r' && text[index + 1] !== '\n')) breaks++;
  }
  return breaks;
}

export const lineAt = (text: string, offset: number): number => lineBreaksBefore(text, offset) + 1;

const waiting: (() => void)[] = [];

function admitOne(): void {
  waiting.shift()!();
  if (waiting.length > 0) setImmediate(admitOne);
}

/**
 * Resolves for one caller in each turn of the event loop. Dozens of large replies tend to arrive together, and parsed
 * back to back they would hold up every small pass, probe and lease renewal in the process.
 */
export function ownTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (waiting.push(resolve) === 1) setImmediate(admitOne);
  });
}

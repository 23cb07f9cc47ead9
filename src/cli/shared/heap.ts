import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with much memory V8 lets the heap grow to four times what is live before it collects. A pass over
 * a large table holds its folders for minutes, so that would be most of the process's size.
 */
export function keepHeapTight(): void {
  setFlagsFromString('--heap-growing-percent=30');
}

import { fileURLToPath } from 'node:url';
import { runPython } from '../../../tools/rig/python.js';

const SCRIPT = fileURLToPath(new URL('python_writers.py', import.meta.url));

/**
 * Has pyarrow and fastavro write files: `{ a: 'parquet({"id": [1]})' }` resolves to `{ a: Buffer }`.
 * Starting Python is slow, so ask for all the files of a test file at once.
 */
export async function writeBinaryFiles(expressions) {
  const files = JSON.parse(await runPython([SCRIPT], { input: JSON.stringify(expressions) }));
  return Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data, 'base64')]));
}

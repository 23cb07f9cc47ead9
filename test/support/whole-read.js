import { FileRefused } from '../../src/formats/format.ts';
import { memoryFile } from './memory-file.js';
import { codesOf, printColumns } from './readings.js';

/** Asks for a whole read that costs nothing. `charges` holds each amount. */
export function wholeRead(settings = {}) {
  const charges = [];
  return { charge: (bytes) => void charges.push(bytes), measure: false, charges, ...settings };
}

/** Like readerOf, for a read to the end. */
export function wholeReaderOf(format) {
  return async (content, options = {}, { key = 'file', ...settings } = {}) => {
    const reading = await format.read(memoryFile(key, content), options, wholeRead(settings));
    return { ...reading, schema: printColumns(reading.columns), codes: codesOf(reading) };
  };
}

/** A reading without its sizes, or a refusal, as data that can be compared. */
export async function outcomeOf(reading) {
  try {
    return JSON.parse(JSON.stringify({ ...(await reading), sizes: undefined }));
  } catch (error) {
    if (error instanceof FileRefused) return { refused: error.code, message: error.message };
    throw error;
  }
}

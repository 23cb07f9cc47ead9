/** What a crawler writes for every format. `compressionType` is about a file as a whole, not its pages or blocks. */
export function crawlerParameters(classification: string, compressionType = 'none'): Record<string, string> {
  return { classification, compressionType, typeOfData: 'file' };
}

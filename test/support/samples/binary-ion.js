import { makeBinaryWriter, makeReader } from 'ion-js';

export function binaryIon(text) {
  const writer = makeBinaryWriter();
  writer.writeValues(makeReader(text));
  writer.close();
  return Buffer.from(writer.getBytes());
}

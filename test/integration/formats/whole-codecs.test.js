import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Content } from '../../../src/formats/text/content.ts';
import { memoryFile } from '../../support/memory-file.js';
import { refusal } from '../../support/readings.js';
import { compressed } from '../../support/samples/compressed.js';
import { outcomeOf, wholeRead } from '../../support/whole-read.js';

const line = (n) => `${n},${createHash('md5').update(`${n}`).digest('hex')},é${'z'.repeat(n % 9)}\n`;
const lines = (count) => Array.from({ length: count }, (_, n) => line(n)).join('');
const SMALL = lines(20);
const LARGE = lines(25_000) + 'z'.repeat(2_500_000);

async function inflate(bytes, pieceBytes) {
  const whole = wholeRead({ pieceBytes });
  const pieces = [];
  for await (const piece of new Content(memoryFile('a', bytes), whole).pieces()) pieces.push(piece);
  return { text: Buffer.concat(pieces).toString(), charges: whole.charges };
}

let small, large;
beforeAll(async () => {
  [small, large] = [await compressed(SMALL), await compressed(LARGE)];
}, 600_000);

describe.each(['gzip', 'zstd', 'bzip2', 'snappy', 'snappyChunks', 'lz4', 'snappyFrames', 'lz4Frames'])(
  '%s',
  (codec) => {
    test('a large file is inflated to its end, with the same charges each time', async () => {
      const { text, charges } = await inflate(large[codec], 2000);
      expect(text === LARGE).toBe(true);
      expect(charges.reduce((sum, bytes) => sum + bytes)).toBe(Buffer.byteLength(LARGE));
      expect((await inflate(large[codec], 2000)).charges).toEqual(charges);
    });

    test('files joined end to end are all read, wherever the ranges are cut', async () => {
      const bytes = Buffer.concat(Array(40).fill(small[codec]));
      for (const size of [1, 3, 17, small[codec].length]) {
        expect((await inflate(bytes, size)).text === SMALL.repeat(40)).toBe(true);
      }
    });

    test.each([1, 5, 1000])('a file that lacks its last %i bytes is refused', async (missing) => {
      await expect(inflate(large[codec].subarray(0, -missing))).rejects.toMatchObject(
        refusal('UnreadableFile', 'ends too soon'),
      );
    });

    test('damaged data is read or refused, and nothing else', async () => {
      const property = fc.asyncProperty(
        fc.integer({ min: 12, max: small[codec].length - 1 }),
        fc.nat(255),
        async (offset, value) => {
          const { text, refused } = await outcomeOf(
            inflate(Buffer.from(small[codec]).fill(value, offset, offset + 1)),
          );
          const hasChecksum = codec === 'gzip' || codec === 'bzip2';
          expect(
            refused === 'UnreadableFile' || (hasChecksum ? text === SMALL : typeof text === 'string'),
          ).toBe(true);
        },
      );
      await fc.assert(property, { seed: 1, numRuns: 100 });
    });
  },
);

test.each([1, 64 * 1024])('zeros after gzip data are ignored, in pieces of %i', async (size) => {
  expect((await inflate(Buffer.concat([gzipSync(SMALL), Buffer.alloc(500)]), size)).text).toBe(SMALL);
});

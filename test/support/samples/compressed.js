import { gzipSync } from 'node:zlib';
import { runPython } from '../../../tools/rig/python.js';

const COMPRESS = `
import base64, bz2, json, struct, sys
import pyarrow as pa
data = sys.stdin.buffer.read()
raw = lambda part, codec: pa.compress(part, codec, asbytes=True)
parts = lambda size: [data[at:at + size] for at in range(0, len(data), size)]
sized = lambda chunk: struct.pack('>I', len(chunk)) + chunk
hadoop = lambda codec: b''.join(struct.pack('>I', len(p)) + sized(raw(p, codec)) for p in parts(200000))
framed = lambda chunk: b'\\0' + struct.pack('<I', len(chunk) + 4)[:3] + bytes(4) + chunk
files = {
    'zstd': raw(data, 'zstd'),
    'bzip2': bz2.compress(data),
    'snappy': hadoop('snappy'),
    'lz4': hadoop('lz4_raw'),
    'snappyChunks': struct.pack('>I', len(data)) + b''.join(sized(raw(p, 'snappy')) for p in parts(200000)),
    'snappyFrames': b'\\xff\\x06\\0\\0sNaPpY' + b''.join(framed(raw(p, 'snappy')) for p in parts(65536)),
    'lz4Frames': raw(data, 'lz4'),
}
print(json.dumps({name: base64.b64encode(content).decode() for name, content in files.items()}))
`;

/** The text in every codec and framing, written by other libraries than those that read it. */
export async function compressed(text) {
  const files = JSON.parse(await runPython(['-c', COMPRESS], { input: text }));
  const entries = Object.entries(files).map(([name, content]) => [name, Buffer.from(content, 'base64')]);
  return { gzip: gzipSync(text), ...Object.fromEntries(entries) };
}

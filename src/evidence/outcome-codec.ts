// How a folder's outcomes are stored: `1 CHECKS DIALECT FLAGS CHECKSUM DATA`. Most partitions have the same text.
import {
  brotliCompressSync,
  brotliDecompressSync,
  constants,
  deflateRawSync,
  inflateRawSync,
} from 'node:zlib';
import { digest } from '../api/digest.ts';
import { RecentlyUsed } from '../formats/recently-used.ts';
import { type Basis, CHECKS_VERSION, type FolderEvidence, type Outcome } from './folder-evidence.ts';

type Outcomes = FolderEvidence['outcomes'];

const VERSION = '1';
/** Outcomes beyond this are left out. Their files are then known by the folder's summary. */
export const MAX_HELD = 64 * 1024;
const MAX_INFLATED = 32 * 1024 * 1024;
/** Deflate looks back no further, so it would not see that one wide schema repeats another. */
const DEFLATE_WINDOW = 32 * 1024;
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } };

/** Stored text depends on it, so it must never change. */
const DICTIONARY = Buffer.from(
  '"inputFormat":"org.apache.hadoop.hive.ql.io.orc.OrcInputFormat","outputFormat":"org.apache.hadoop.hive.ql.io.orc.OrcOutputFormat","serde":"org.apache.hadoop.hive.ql.io.orc.OrcSerde"' +
    '"serde":"org.openx.data.jsonserde.JsonSerDe","serdeParameters":{"paths":""serde":"org.apache.hadoop.hive.serde2.OpenCSVSerde"' +
    '"inputFormat":"org.apache.hadoop.mapred.TextInputFormat","outputFormat":"org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat","serde":"org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe","serdeParameters":{"field.delim":","},"parameters":{"classification":"csv","delimiter":",","columnsOrdered":"true","areColumnsQuoted":"false","skip.header.line.count":"1"' +
    '"}}],"storage":{"inputFormat":"org.apache.hadoop.hive.ql.io.parquet.MapredParquetInputFormat","outputFormat":"org.apache.hadoop.hive.ql.io.parquet.MapredParquetOutputFormat","serde":"org.apache.hadoop.hive.ql.io.parquet.serde.ParquetHiveSerDe","serdeParameters":{"serialization.format":"1"},"parameters":{"classification":"parquet","compressionType":"none","typeOfData":"file"}}},"findings":[],"checked":true,"toEnd":false,"checks":1}]]' +
    '",{"shape":{"columns":[{"name":"id","type":{"kind":"bigint","parsesAs":["tinyint","smallint","int","float","double","decimal"]}},{"name":"","type":{"kind":"timestamp"}},{"name":"","type":{"kind":"double"}},{"name":"","type":{"kind":"string"}},{"name":"',
);

function pack(json: string): string {
  const data =
    json.length < DEFLATE_WINDOW
      ? `d${deflateRawSync(json, { dictionary: DICTIONARY }).toString('base64url')}`
      : `b${brotliCompressSync(json, BROTLI).toString('base64url')}`;
  return `${digest(data).slice(0, 6)} ${data}`;
}

const encoded = new RecentlyUsed<string>(64);

export function encodeOutcomes({ outcomes, isSummarised }: FolderEvidence, basis: Basis): string {
  const all = [...outcomes].sort(([a], [b]) => (a < b ? -1 : 1));
  const checks = all.reduce(
    (least, [, each]) => Math.min(least, each.checks),
    isSummarised ? 0 : CHECKS_VERSION,
  );
  const head = `${VERSION} ${checks} ${basis.dialect} ${Number(basis.sizes)}${Number(basis.spellings)}`;
  return encoded.get(`${head} ${all.map(([key]) => key).join()}`, () => {
    // Faults come first, since they cost the most to find again.
    const isFaulty = ([, { findings, refusal }]: [string, Outcome]): number =>
      Number(!!refusal || findings.length > 0);
    const ranked = all.sort((a, b) => isFaulty(b) - isFaulty(a));
    for (let count = ranked.length; ; count >>= 1) {
      const json = JSON.stringify(ranked.slice(0, count));
      const text = json.length <= MAX_INFLATED / 4 && `${head} ${pack(json)}`;
      if (text && text.length <= MAX_HELD) return text;
    }
  });
}

/** Which checks have read all that this stands for: 0 if nothing is stored. Undefined if it is damaged or too new. */
export function checksIn(text: string | undefined): number | undefined {
  return text === undefined ? 0 : decodeOutcomes(text)?.checks;
}

interface Decoded {
  checks: number;
  basis: Basis;
  /** Unpacks on first use, since an idle pass needs none. */
  outcomes(): Outcomes;
}

const decoded = new RecentlyUsed<Decoded | undefined>(64);

export function decodeOutcomes(text = ''): Decoded | undefined {
  return decoded.get(text, () => {
    const [version, checks, dialect = '', flags = '', checksum, data = ''] = text.split(' ');
    if (version !== VERSION || !/^\d+$/.test(checks ?? '') || digest(data).slice(0, 6) !== checksum) {
      return undefined;
    }
    let outcomes: Outcomes | undefined;
    const basis = { dialect, sizes: flags[0] === '1', spellings: flags[1] === '1' };
    return { checks: Number(checks), basis, outcomes: () => (outcomes ??= unpack(data)) };
  });
}

function unpack(data: string): Outcomes {
  const [bytes, limit] = [Buffer.from(data.slice(1), 'base64url'), { maxOutputLength: MAX_INFLATED }];
  try {
    const json = data.startsWith('d')
      ? inflateRawSync(bytes, { ...limit, dictionary: DICTIONARY })
      : brotliDecompressSync(bytes, limit);
    return new Map(JSON.parse(json.toString()) as [string, Outcome][]);
  } catch {
    return new Map();
  }
}

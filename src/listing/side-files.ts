// Files that lie beside data and are not rows of it. They are known by name, so that none of them is ever opened.
import { isHidden } from '../partitions/hive-path.ts';

export interface SideFileKind {
  /** As it reads after "The file is". */
  what: string;
  pattern: RegExp;
  /** Whether a table that holds nothing else is a table of these files. */
  mayBeData?: boolean;
  /** Set if a location that holds nothing else is refused: why, and what to do. */
  refusal?: string;
}

const KINDS: readonly SideFileKind[] = [
  {
    what: 'a read-me or a document',
    pattern: /^(readme|licen[cs]e|changelog)(\.txt)?$|\.(md|rst|html?|pdf|docx?|svg)$/i,
  },
  {
    what: 'source code',
    pattern: /\.(css|js|ts|py|scala|java|sh|sql|ya?ml|toml|ini|ipynb)$/i,
    mayBeData: true,
  },
  { what: 'a checksum', pattern: /\.(crc|md5|sha(1|256|512)|checksum)$|^(md5|sha\d+)sums?(\.txt)?$/i },
  {
    what: 'a manifest',
    pattern:
      /^manifest(-files|-summary)?\.json(\.gz)?$|manifest$|\.metadata(\.json)?$|^export_(tables_)?info_.*\.json$/i,
    mayBeData: true,
  },
  // Only as AWS's billing exports spell it. A file such as cargo-manifest.json is data.
  { what: 'a manifest', pattern: /-Manifest\.json$/, mayBeData: true },
  {
    what: "a file of Kafka's record keys or headers",
    pattern: /\+\d+\+\d+\.(keys|headers)\.\w+(\.gz)?$/,
    mayBeData: true,
  },
  { what: "a load balancer's connection log", pattern: /^conn_log[._]/, mayBeData: true },
  {
    what: "a service's test of its access",
    pattern:
      /^(ELB\w+TestFile|aws-programmatic-access-test-object|aws-logs-write-test|ConfigWritabilityCheckFile)$/,
  },
  {
    what: 'a list of other files',
    pattern: /^symlink\.txt$/,
    refusal:
      'lists the paths of other files, as S3 Inventory writes for Hive. Point location at the files that it lists, or create a table with SymlinkTextInputFormat by hand.',
  },
];

// A listing asks this of millions of names, and nearly all of them are data.
const ANY_KIND = new RegExp(KINDS.map(({ pattern }) => pattern.source).join('|'), 'i');
const SURELY_DATA = ['.parquet', '.orc', '.csv', '.csv.gz'];

/** What a file is by its name: one that engines skip, one that they read although it holds no rows, or data. */
export function judgeName(name: string): 'hidden' | SideFileKind | 'data' {
  if (isHidden(name)) return 'hidden';
  if (!name.includes('+') && SURELY_DATA.some((ending) => name.endsWith(ending))) return 'data';
  return (ANY_KIND.test(name) && KINDS.find(({ pattern }) => pattern.test(name))) || 'data';
}

import { Problem } from '../api/problem.ts';

/** If this key or folder is a table format's metadata: the format, and the folder of its table. */
export function tableFormatAt(path: string): { format: string; folder: string } | undefined {
  const match = /(?<=^|\/)(?:(_delta_log\/)|(\.hoodie\/)|metadata\/[^/]*\.metadata\.json(\.gz)?$)/.exec(path);
  if (!match) return undefined;
  return { format: match[1] ? 'Delta' : match[2] ? 'Hudi' : 'Iceberg', folder: path.slice(0, match.index) };
}

export function tableFormatProblem(format: string, url: string): Problem {
  const cause = `${url} holds ${format} metadata: read as plain files, it would return deleted rows.`;
  return new Problem('UnsupportedTable', `${cause} Register it with ${format}'s own tools.`);
}

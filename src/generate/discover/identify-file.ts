import type { FormatName, FormatOptions } from '../../api/format-options.ts';
import { type DataFile, FileRefused, type Reading, type Storage } from '../../formats/format.ts';
import { detectFormat, loadFormat } from '../../formats/registry.ts';
import { isAnonymous } from '../../schema/merge.ts';
import type { Field } from '../../schema/types.ts';

/** A format and options to try on a file before detection, such as a crawler's classifier gives. */
export interface ReadSettings {
  format: FormatName;
  options: FormatOptions;
  /** Names for the columns, in order. */
  header?: readonly string[];
}

/** What a file is, with the options that its manifest must state. */
export interface FileContent extends ReadSettings {
  columns: readonly Field[];
  storage: Storage;
  byPosition: boolean;
  /** True for one JSON document or plain text. It counts as data only if its folder has more such files. */
  mayNotBeData: boolean;
}

const NO_DATA =
  /(\.(md|rst|html?|css|js|ts|py|scala|java|sh|sql|ya?ml|toml|ini|ipynb|svg|crc|metadata)|(^|\/)(readme|licen[cs]e)(\.txt)?|(^|[/-])manifest(\.json)?)$/i;

/** How to read AWS's own logs, which are known by the folder that AWS delivers them to. */
const AWS_LOGS: readonly (readonly [RegExp, ReadSettings])[] = [
  [
    /(^|\/)CloudTrail(-Insight)?\/[a-z0-9-]+\/\d{4}\//,
    { format: 'json', options: { jsonPath: '$.Records[*]' } },
  ],
  [/(^|[/=])vpcflowlogs\//, { format: 'csv', options: { separator: ' ', withHeader: true } }],
];

/** Any text is detected as CSV at least, so a log pattern may apply to that too. */
const suits = ({ format }: ReadSettings, detected: FormatName): boolean =>
  format === detected || (format === 'grokLog' && detected === 'csv');

function mayNotBeData(format: FormatName, { columns, records, storage }: Reading, key: string): boolean {
  if (format === 'csv') return columns.length === 1 && !/\.[ct]sv(\.\w+)?$/i.test(key);
  return format === 'json' && records === 1 && storage.parameters.multiLine === 'true';
}

async function readAs(
  file: DataFile,
  settings: ReadSettings,
): Promise<{ content: FileContent; reading: Reading }> {
  const format = await loadFormat(settings.format);
  const reading = await format.read(file, settings.options);
  const logFormat = settings.options.logFormat ?? reading.storage.parameters.grokPattern;
  const content = {
    ...settings,
    options: { ...settings.options, ...(logFormat && { logFormat }) },
    columns: reading.columns,
    storage: reading.storage,
    byPosition: format.rules(reading.storage).matchBy === 'position',
    mayNotBeData: mayNotBeData(settings.format, reading, file.key),
  };
  return { content, reading };
}

async function tryReadAs(file: DataFile, settings: ReadSettings): Promise<FileContent | undefined> {
  try {
    const { content, reading } = await readAs(file, settings);
    const fits =
      content.columns.length >= (settings.format === 'csv' ? 2 : 1) &&
      content.columns.length === (settings.header ?? content.columns).length &&
      !reading.findings.some(({ code }) => code === 'GrokMismatch');
    return fits ? content : undefined;
  } catch (error) {
    if (error instanceof FileRefused) return undefined;
    throw error;
  }
}

/** Reads a file with the first settings that fit it, else as detected. Throws FileRefused if it holds no data. */
export async function identifyFile(file: DataFile, toTry: readonly ReadSettings[]): Promise<FileContent> {
  if (NO_DATA.test(file.key)) throw new FileRefused('UnreadableFile', 'By its name, it is not a data file.');
  const detected = await detectFormat(file, {});
  const ofAws = AWS_LOGS.filter(([folder]) => folder.test(file.key)).map(([, settings]) => settings);
  for (const settings of [...toTry, ...ofAws].filter((candidate) => suits(candidate, detected))) {
    const content = await tryReadAs(file, settings);
    if (content) return content;
  }
  // A balancer's log that has no ready pattern would pass for CSV.
  const isLog = detected === 'csv' && /(^|\/)elasticloadbalancing\//.test(file.key);
  return (await readAs(file, { format: isLog ? 'grokLog' : detected, options: {} })).content;
}

/** Whether two files could be of one table whose schema has evolved. */
export function areAlike(a: FileContent, b: FileContent): boolean {
  if (a.format !== b.format || a.options.logFormat !== b.options.logFormat) return false;
  const [fewer, more] = [a, b]
    .map(({ columns }) => columns.map(({ name }) => name))
    .sort((left, right) => left.length - right.length) as [string[], string[]];
  if (a.byPosition && [...fewer, ...more].some(isAnonymous)) return fewer.length === more.length;
  if (a.byPosition) return fewer.every((name, index) => name === more[index]);
  const known = new Set(more);
  return fewer.filter((name) => known.has(name)).length * 2 > fewer.length;
}

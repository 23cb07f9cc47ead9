import type { FormatName } from '../api/format-options.ts';
import type { Format, Storage } from './format.ts';

export { detectFormat } from './detect.ts';

// Loaded on first use, so that a pass pays only for the parsers that its table needs.
const FORMATS: Record<FormatName, () => Promise<Format>> = {
  csv: async () => (await import('./csv/index.ts')).csv,
  json: async () => (await import('./json/index.ts')).json,
  avro: async () => (await import('./avro/index.ts')).avro,
  parquet: async () => (await import('./parquet/index.ts')).parquet,
  glueparquet: async () => (await import('./parquet/index.ts')).glueparquet,
  orc: async () => (await import('./orc/index.ts')).orc,
  ion: async () => (await import('./ion/index.ts')).ion,
  xml: async () => (await import('./xml/index.ts')).xml,
  grokLog: async () => (await import('./grok/index.ts')).grokLog,
};

/** By class name, without the package: vendors ship the same SerDe under several. */
const BY_SERDE = new Map<string, FormatName>([
  ['lazysimpleserde', 'csv'],
  ['opencsvserde', 'csv'],
  ['jsonserde', 'json'],
  ['cloudtrailserde', 'json'],
  ['avroserde', 'avro'],
  ['parquethiveserde', 'parquet'],
  ['orcserde', 'orc'],
  ['ionhiveserde', 'ion'],
  ['grokserde', 'grokLog'],
]);

const BY_CLASSIFICATION = new Map<string, FormatName>([
  ...(Object.keys(FORMATS) as FormatName[]).map((name) => [name.toLowerCase(), name] as const),
  ['cloudtrail', 'json'],
]);

// import() resolves its path anew each time, and this is called for every file.
const loaded: Partial<Record<FormatName, Promise<Format>>> = {};

export function loadFormat(name: FormatName): Promise<Format> {
  return (loaded[name] ??= FORMATS[name]());
}

/** The format of a table, whichever tool made it. Undefined for a SerDe of some other format, such as RCFile. */
export function formatOfStorage({ serde, parameters }: Storage): FormatName | undefined {
  const classified = BY_CLASSIFICATION.get(parameters.classification?.toLowerCase() ?? '');
  const name = BY_SERDE.get(serde?.split('.').at(-1)?.toLowerCase() ?? '') ?? classified;
  // Ion's SerDe also reads JSON that spans lines.
  if (name === 'ion' && classified === 'json') return 'json';
  const forGlueWriter = classified === 'glueparquet' || parameters.useGlueParquetWriter === 'true';
  return name === 'parquet' && forGlueWriter ? 'glueparquet' : name;
}

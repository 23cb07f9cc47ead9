import type { FormatOptions } from '../../api/format-options.ts';
import { Problem } from '../../api/problem.ts';
import { refuseBinary } from '../detect.ts';
import { FileRefused, type Format, type Storage } from '../format.ts';
import { readHead } from '../text/head.ts';
import { incompatible } from '../text/joining.ts';
import { textStorage } from '../text/storage.ts';
import { checkLines } from './check.ts';
import { compileGrok, type Grok } from './compile.ts';
import { affordableLines, isAffordable, type Line, wholeLines } from './lines.ts';
import { KNOWN_LOG_FORMATS } from './ready-patterns.ts';
import { parseDefinitions } from './syntax.ts';

const SERDE = 'com.amazonaws.glue.serde.GrokSerDe';
const PATTERN_SERDE_KEYS = ['input.format', 'input.grokCustomPatterns', 'grok.nullOnParseError'];
const PATTERN_TABLE_KEYS = ['grokPattern', 'grokCustomPatterns', 'MISSING', 'StrictMode'];
const LINES_TO_RECOGNISE = 10;

function storageOf(grok: Grok | undefined, options: FormatOptions, compression: string): Storage {
  const serdeParameters: Record<string, string> = {};
  const parameters: Record<string, string> = {};
  if (grok) serdeParameters['input.format'] = parameters.grokPattern = grok.logFormat;
  if (grok?.definitions) {
    serdeParameters['input.grokCustomPatterns'] = parameters.grokCustomPatterns = grok.definitions;
  }
  // The SerDe knows nothing of MISSING: without this, a dash in a typed capture fails the query.
  if (grok?.columns.some(({ kind }) => kind !== 'string')) serdeParameters['grok.nullOnParseError'] = 'true';
  if (options.MISSING !== undefined) parameters.MISSING = options.MISSING;
  if (options.StrictMode !== undefined) parameters.StrictMode = String(options.StrictMode);
  return textStorage({ serde: SERDE, classification: 'grokLog', serdeParameters, parameters, compression });
}

/** The first ready pattern that matches most of the first lines. */
function recognise(lines: readonly Line[], options: FormatOptions): Grok {
  const first = lines.slice(0, LINES_TO_RECOGNISE);
  for (const logFormat of KNOWN_LOG_FORMATS) {
    const grok = compileGrok(logFormat, options.customPatterns);
    const matched = first.filter((line) => isAffordable(line, grok) && grok.regex.test(line.text));
    if (matched.length * 2 > first.length) return grok;
  }
  throw new FileRefused(
    'GrokMismatch',
    'It is not an Apache, syslog, S3 access or load balancer log. Set formatOptions.logFormat to the pattern of its lines.',
  );
}

function statedGrok({ logFormat, customPatterns }: FormatOptions): Grok | undefined {
  return logFormat === undefined ? undefined : compileGrok(logFormat, customPatterns);
}

function withKeysFrom(
  known: Record<string, string>,
  seen: Record<string, string>,
  keys: readonly string[],
): Record<string, string> {
  return Object.fromEntries([
    ...Object.entries(known).filter(([key]) => !keys.includes(key)),
    ...Object.entries(seen).filter(([key]) => keys.includes(key)),
  ]);
}

/** Another tool's table may leave ready patterns to the SerDe. It needs no change while the spec asks for none. */
function followsOptions({ serdeParameters, parameters }: Storage, options: FormatOptions): boolean {
  return (
    serdeParameters['input.grokCustomPatterns'] === options.customPatterns &&
    parameters.MISSING === options.MISSING &&
    parameters.StrictMode === options.StrictMode?.toString()
  );
}

export const grokLog: Format = {
  name: 'grokLog',

  // The SerDe puts the first capture in the first column, whatever their names.
  rules: () => ({ matchBy: 'position', matchFieldsBy: 'position', values: 'text', widen: true }),

  checkOptions(options) {
    parseDefinitions(options.customPatterns ?? '');
    statedGrok(options);
  },

  async read(file, options) {
    let head = await readHead(file);
    refuseBinary(head, 'grokLog');
    while (!head.complete && wholeLines(head).length === 0) head = await head.grow();
    const lines = wholeLines(head);
    const last = lines.at(-1);
    if (!last) {
      const storage = storageOf(statedGrok(options), options, head.compression);
      return { columns: [], storage, records: 0, findings: [] };
    }
    const grok = statedGrok(options) ?? recognise(lines, options);
    const { columns, findings } = checkLines(grok, affordableLines(lines, grok), options);
    return {
      columns,
      storage: storageOf(grok, options, head.compression),
      records: head.estimateRecords(lines.length, last.end),
      findings: [...head.findings, ...findings],
    };
  },

  declare(_columns, options) {
    const grok = statedGrok(options);
    if (grok) return storageOf(grok, options, 'none');
    throw new Problem('InvalidSpec', 'With inferSchema: false, grokLog needs formatOptions.logFormat.');
  },

  join({ storage: known }, { storage: seen }, { options }) {
    const [knownFormat, seenFormat] = [known, seen].map((storage) => storage.serdeParameters['input.format']);
    if (seenFormat === undefined) return known;
    if (options.logFormat === undefined && knownFormat !== undefined && knownFormat !== seenFormat) {
      throw incompatible(
        `Its lines match ${seenFormat}, which is not the table's pattern. Give each kind of log its own folder, or set formatOptions.logFormat.`,
      );
    }
    if (knownFormat === seenFormat && followsOptions(known, options)) return known;
    // The spec decides the pattern, so an edit to it reaches a table that exists.
    return {
      ...known,
      serdeParameters: withKeysFrom(known.serdeParameters, seen.serdeParameters, PATTERN_SERDE_KEYS),
      parameters: withKeysFrom(known.parameters, seen.parameters, PATTERN_TABLE_KEYS),
    };
  },
};

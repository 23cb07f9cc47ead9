import type { FormatOptions } from '../../api/format-options.ts';
import type { Joining, Shape, Storage } from '../format.ts';
import { amended, incompatible, settingOf } from '../text/joining.ts';
import { statedDialect } from './dialect.ts';
import { BACKSLASHES, NO_ESCAPE, readsQuotes, SKIPPED_LINES } from './storage.ts';

const SERDE_KEYS = ['field.delim', 'escape.delim', 'separatorChar', 'quoteChar', 'escapeChar'];

const show = (character: string): string => JSON.stringify(character);
export const skippedLines = (storage: Storage): number => Number(settingOf(storage, SKIPPED_LINES) ?? 0);
const separatorKey = (storage: Storage): string => (readsQuotes(storage) ? 'separatorChar' : 'field.delim');
const escapeKey = (storage: Storage): string => (readsQuotes(storage) ? 'escapeChar' : 'escape.delim');

export function separatorOf(storage: Storage): string {
  if (readsQuotes(storage)) return settingOf(storage, 'separatorChar')?.[0] ?? ',';
  const setting = settingOf(storage, 'field.delim') ?? settingOf(storage, 'serialization.format') ?? '1';
  // Hive takes a number for a character's code.
  return /^\d+$/.test(setting) ? String.fromCharCode(Number(setting)) : setting.charAt(0);
}

function joinSeparators(storage: Storage, known: Shape, seen: Shape, options: FormatOptions): Storage {
  const [ours, theirs] = [separatorOf(storage), separatorOf(seen.storage)];
  // A file with one column shows no separator.
  if (ours === theirs || (seen.columns.length < 2 && options.separator === undefined)) return storage;
  if (known.columns.length > 1 && options.separator === undefined) {
    throw incompatible(
      `The file is separated by ${show(theirs)} and the table by ${show(ours)}. Save it with the table's separator.`,
    );
  }
  const changed = amended(storage, 'serdeParameters', { [separatorKey(storage)]: theirs });
  return amended(changed, 'parameters', { delimiter: theirs });
}

/** Whether the table's count cannot have come from these options, which then must be new. */
function contradicts(
  storage: Storage,
  { withHeader, skipFirst = false }: FormatOptions,
  theirs: number,
): boolean {
  const ours = skippedLines(storage);
  if (skipFirst !== (storage.parameters.skipFirst === 'true')) return true;
  return withHeader === true ? ours === Number(skipFirst) : withHeader === false && theirs < ours;
}

function joinHeaders(storage: Storage, seen: Storage, options: FormatOptions): Storage {
  const [ours, theirs] = [skippedLines(storage), skippedLines(seen)];
  if (ours === theirs) return storage;
  if (!contradicts(storage, options, theirs)) {
    throw incompatible(
      `The file has ${theirs} line(s) above its data and the table skips ${ours}, so rows would be lost or a header read as data. Start the file with ${ours} such line(s), or set formatOptions.withHeader to ${theirs > ours ? 'false if no file has a header' : 'true if every file has a header'}.`,
    );
  }
  const changes = { [SKIPPED_LINES]: seen.parameters[SKIPPED_LINES], skipFirst: seen.parameters.skipFirst };
  return amended(amended(storage, 'serdeParameters', { [SKIPPED_LINES]: undefined }), 'parameters', changes);
}

/** The other SerDe, with the separator and the escape character that the table had. */
function switched(storage: Storage, seen: Storage): Storage {
  const escape = settingOf(storage, escapeKey(storage));
  // LazySimpleSerDe kept the backslashes of earlier files, and they must stay.
  const escapeChar = escape ?? seen.serdeParameters.escapeChar ?? NO_ESCAPE;
  const moved = amended({ ...storage, serde: seen.serde }, 'serdeParameters', {
    ...Object.fromEntries(SERDE_KEYS.map((key) => [key, undefined])),
    [separatorKey(seen)]: separatorOf(storage),
    [escapeKey(seen)]: readsQuotes(seen) ? escapeChar : escape === NO_ESCAPE ? undefined : escape,
    quoteChar: seen.serdeParameters.quoteChar,
  });
  return amended(moved, 'parameters', { areColumnsQuoted: seen.parameters.areColumnsQuoted });
}

function joinQuoting(
  storage: Storage,
  known: Shape,
  seen: Storage,
  { published, options }: Joining,
): Storage {
  const quoted = seen.parameters.areColumnsQuoted === 'true';
  if (readsQuotes(storage)) {
    if (statedDialect(options).quote === undefined) return switched(storage, seen);
    const [ours, theirs] = [settingOf(storage, 'quoteChar') ?? '"', seen.serdeParameters.quoteChar];
    if (ours === theirs || (!quoted && options.quoteChar === undefined)) return storage;
    if (options.quoteChar !== undefined) return amended(storage, 'serdeParameters', { quoteChar: theirs });
    throw incompatible(
      `The file has double quotes and the table quotes with ${show(ours)}. Write it with the table's quotes, or set formatOptions.quoteChar to '"' if all files have those.`,
    );
  }
  if (!readsQuotes(seen)) return storage;
  const typed = known.columns.filter(({ type }) => type.kind !== 'string' && type.kind !== 'void');
  if (!published || typed.length === 0) return switched(storage, seen);
  if (!quoted) return storage;
  const names = typed
    .slice(0, 5)
    .map(({ name }) => name)
    .join(', ');
  throw incompatible(
    `The file has quoted cells, and the SerDe that reads quotes needs string columns. Pin ${names}${typed.length > 5 ? ' and the other typed columns' : ''} to string in columns, or write the file without quotes.`,
  );
}

function joinEscapes(storage: Storage, seen: Storage, { published, options }: Joining): Storage {
  const [ours, theirs] = [
    settingOf(storage, escapeKey(storage)),
    seen.parameters[BACKSLASHES] ? NO_ESCAPE : settingOf(seen, escapeKey(seen)),
  ];
  if (seen.parameters[BACKSLASHES] === 'single' && storage.parameters[BACKSLASHES] === 'doubled') {
    storage = amended(storage, 'parameters', { [BACKSLASHES]: 'single' });
  }
  if (theirs === undefined || theirs === ours || (theirs === NO_ESCAPE && !readsQuotes(storage))) {
    return storage;
  }
  if (ours !== undefined && seen.parameters[BACKSLASHES] === 'doubled') return storage;
  // Within one pass, the table still knows that it has only met pairs.
  if (!published && storage.parameters[BACKSLASHES] === 'doubled') {
    const escaped = amended(storage, 'serdeParameters', { [escapeKey(storage)]: theirs });
    return amended(escaped, 'parameters', { [BACKSLASHES]: undefined });
  }
  const open = ours === undefined && (!published || readsQuotes(storage));
  if (open || options.escaper !== undefined) {
    return amended(storage, 'serdeParameters', { [escapeKey(storage)]: theirs });
  }
  throw incompatible(
    `The file and the table disagree on whether a backslash escapes the next character. Write all files alike, or set formatOptions.escaper to '\\' if it does in all of them.`,
  );
}

/** A stated option changes the table; what was only detected must agree with it. Throws FileRefused. */
export function joinCsv(known: Shape, seen: Shape, joining: Joining): Storage {
  if (seen.columns.length === 0) return known.storage;
  const { options } = joining;
  const separated = joinSeparators(known.storage, known, seen, options);
  const headed = joinHeaders(separated, seen.storage, options);
  const storage = joinEscapes(joinQuoting(headed, known, seen.storage, joining), seen.storage, joining);
  if (options.multiLine === undefined) return storage;
  return amended(storage, 'parameters', { multiLine: String(options.multiLine) });
}

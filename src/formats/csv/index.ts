import { type Field, isNested } from '../../schema/types.ts';
import type { Format } from '../format.ts';
import { checkEncoding } from '../text/encoding.ts';
import { asText } from '../text/identifiers.ts';
import { amended } from '../text/joining.ts';
import { checkDialect, statedDialect } from './dialect.ts';
import { joinCsv } from './join.ts';
import { readCsv } from './read.ts';
import { BACKSLASHES, csvStorage, readsQuotes } from './storage.ts';

export const csv: Format = {
  name: 'csv',

  // Under OpenCSVSerde a type was chosen by a person, and is theirs to change.
  rules: (storage) => ({
    matchBy: 'position',
    matchFieldsBy: 'position',
    values: 'text',
    widen: !readsQuotes(storage),
    // LazySimpleSerDe splits a cell into the array, map or struct that the table declares.
    align: (known, seen) => [known, isNested(known) && !readsQuotes(storage) ? known : seen],
  }),

  checkOptions(options) {
    checkDialect(options);
    checkEncoding(options.encoding);
  },

  readsText: true,

  read: readCsv,

  declare(_columns, options) {
    const skippedLines = Number(options.withHeader ?? false) + Number(options.skipFirst ?? false);
    const dialect = statedDialect(options);
    const quoted = options.quoteChar !== undefined && dialect.quote !== undefined;
    return csvStorage({ dialect, quoted, skippedLines }, options);
  },

  join: joinCsv,

  // OpenCSVSerde takes the backslash off the \N that MySQL writes for NULL.
  missingMark: (storage) =>
    readsQuotes(storage) && storage.serdeParameters.escapeChar === '\\' ? 'N' : undefined,

  review({ columns, storage }) {
    // A column without values is published as string.
    const isTyped = ({ type }: Field): boolean => type.kind !== 'string' && type.kind !== 'void';
    const pins = readsQuotes(storage)
      ? columns.filter(isTyped).map(({ name }) => ({ name, type: 'string' }))
      : [];
    const [typed] = pins;
    if (!typed) return [];
    const cause = `Column ${typed.name} has a type under OpenCSVSerde: Athena fails on an empty cell, and Trino ignores the type.`;
    return [
      {
        code: 'TypedQuotedCsv',
        message: `${cause} Pin it as string, and cast in queries.`,
        column: typed.name,
        pins,
      },
    ];
  },

  finish({ columns, storage }) {
    return {
      // Trino reads only strings through OpenCSVSerde, and Athena fails on an empty cell of any other type.
      columns: readsQuotes(storage)
        ? columns.map((column) => ({ ...column, type: asText(column.type) }))
        : columns,
      storage: amended(storage, 'parameters', { [BACKSLASHES]: undefined }),
    };
  },
};

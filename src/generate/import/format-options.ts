import type { FormatName, FormatOptions } from '../../api/format-options.ts';
import type { Classifier } from '../../aws/ports.ts';
import { separatorOf } from '../../formats/csv/join.ts';
import { NO_ESCAPE, readsQuotes } from '../../formats/csv/storage.ts';
import type { Storage } from '../../formats/format.ts';
import { settingOf } from '../../formats/text/joining.ts';
import type { ReadSettings } from '../discover/identify-file.ts';

function stated(options: FormatOptions): FormatOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined && value !== ''),
  );
}

function csvOptions(storage: Storage): FormatOptions {
  const quoted = readsQuotes(storage);
  const escaper = settingOf(storage, quoted ? 'escapeChar' : 'escape.delim')?.[0];
  const quoteChar = quoted ? settingOf(storage, 'quoteChar')?.[0] : undefined;
  return {
    separator: separatorOf(storage),
    quoteChar: quoteChar === '"' ? undefined : quoteChar,
    escaper: escaper === NO_ESCAPE ? undefined : escaper,
    encoding: settingOf(storage, 'serialization.encoding'),
  };
}

/** The options under which files are read as this storage reads them. */
export function optionsOfStorage(format: FormatName, storage: Storage): FormatOptions {
  const { parameters, serdeParameters } = storage;
  if (format === 'csv') return stated(csvOptions(storage));
  if (format === 'json') return stated({ jsonPath: parameters.jsonPath });
  if (format === 'xml') return stated({ rowTag: parameters.rowTag });
  if (format !== 'grokLog') return {};
  return stated({
    logFormat: serdeParameters['input.format'] ?? parameters.grokPattern,
    customPatterns: serdeParameters['input.grokCustomPatterns'] ?? parameters.grokCustomPatterns,
  });
}

/** How a crawler's classifier reads files. */
export function readSettingsOf(classifier: Classifier): ReadSettings {
  const { CsvClassifier: csv, GrokClassifier: grok, JsonClassifier: json, XMLClassifier: xml } = classifier;
  if (grok) {
    const options = stated({ logFormat: grok.GrokPattern, customPatterns: grok.CustomPatterns });
    return { format: 'grokLog', options };
  }
  if (json) return { format: 'json', options: stated({ jsonPath: json.JsonPath }) };
  if (xml) return { format: 'xml', options: stated({ rowTag: xml.RowTag }) };
  const options = stated({
    separator: csv?.Delimiter,
    quoteChar: csv?.QuoteSymbol === '"' ? undefined : csv?.QuoteSymbol,
    withHeader: { PRESENT: true, ABSENT: false, UNKNOWN: undefined }[csv?.ContainsHeader ?? 'UNKNOWN'],
  });
  return { format: 'csv', options, header: csv?.Header?.length ? csv.Header : undefined };
}

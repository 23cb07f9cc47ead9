import { invalidInput, violation } from './errors.js';

// eslint-disable-next-line no-control-regex -- these are the characters that Glue refuses
const NOT_SINGLE_LINE = /[\x00-\x08\x0a-\x1f]/;

/** Glue fills in the columns of a schema that a descriptor refers to. Here every such schema has these. */
const REGISTRY_COLUMNS = [{ Name: 'a', Type: 'bigint' }];

/** Lengths are UTF-8 bytes. A text with a minimum length is required. */
export function checkText(field, text, { min = 0, max, multiLine = false }) {
  if (text === undefined && min === 0) return;
  if (typeof text !== 'string') throw violation(field, 'not be null');
  if (text.length < min) throw violation(field, `have length greater than or equal to ${min}`);
  if (text.length * 3 > max && Buffer.byteLength(text) > max) {
    throw violation(field, `have length less than or equal to ${max}`);
  }
  if (!multiLine && NOT_SINGLE_LINE.test(text)) throw violation(field, 'satisfy the single-line pattern');
}

export function checkList(field, list, { min = 0, max = Infinity } = {}) {
  if (!Array.isArray(list)) throw violation(field, 'not be null');
  if (list.length < min) throw violation(field, `have length greater than or equal to ${min}`);
  if (list.length > max) throw violation(field, `have length less than or equal to ${max}`);
}

export function checkNumber(field, number, { min, max }) {
  if (!(number >= min && number <= max)) throw violation(field, `have a value from ${min} to ${max}`);
}

/** A database, table or column name as Glue stores it. */
export function storedName(field, name) {
  checkText(field, name, { min: 1, max: 255 });
  return name.toLowerCase();
}

export function checkParameters(field, parameters = {}) {
  for (const key in parameters) {
    checkText(`${field}.key`, key, { min: 1, max: 255 });
    checkText(`${field}.value`, parameters[key], { max: 512_000, multiLine: true });
  }
}

export function storedColumns(field, columns) {
  return columns.map((column) => {
    checkText(`${field}.type`, column.Type, { max: 131_072 });
    checkText(`${field}.comment`, column.Comment, { max: 255 });
    checkParameters(`${field}.parameters`, column.Parameters);
    return { ...column, Name: storedName(`${field}.name`, column.Name) };
  });
}

/** A storage descriptor as Glue returns it, with the defaults that it fills in. */
export function storedDescriptor(descriptor, columnsOf = storedColumns) {
  if (!descriptor) return undefined;
  const { Columns, Location, InputFormat, OutputFormat, SerdeInfo, Parameters } = descriptor;
  if (descriptor.SchemaReference && Columns?.length) {
    throw invalidInput(
      'Both SchemaReference and Columns are populated, only one of them should be populated.',
    );
  }
  checkText('storageDescriptor.location', Location, { max: 2056, multiLine: true });
  checkText('storageDescriptor.inputFormat', InputFormat, { max: 128 });
  checkText('storageDescriptor.outputFormat', OutputFormat, { max: 128 });
  checkParameters('storageDescriptor.parameters', Parameters);
  checkParameters('serdeInfo.parameters', SerdeInfo?.Parameters);
  if (SerdeInfo?.SerializationLibrary !== undefined) {
    checkText('serdeInfo.serializationLibrary', SerdeInfo.SerializationLibrary, { min: 1, max: 255 });
  }
  return {
    Compressed: false,
    NumberOfBuckets: 0,
    SortColumns: [],
    StoredAsSubDirectories: false,
    ...descriptor,
    Columns: descriptor.SchemaReference
      ? REGISTRY_COLUMNS
      : Columns && columnsOf('storageDescriptor.columns', Columns),
  };
}

import { crawlerParameters } from '../crawler-parameters.ts';
import { FileRefused, type Storage } from '../format.ts';
import type { AvroRecord } from './model.ts';
import { parseSchema } from './parse.ts';

const LITERAL = 'avro.schema.literal';

export function avroStorage(literal: string): Storage {
  return {
    inputFormat: 'org.apache.hadoop.hive.ql.io.avro.AvroContainerInputFormat',
    outputFormat: 'org.apache.hadoop.hive.ql.io.avro.AvroContainerOutputFormat',
    serde: 'org.apache.hadoop.hive.serde2.avro.AvroSerDe',
    serdeParameters: { 'serialization.format': '1', [LITERAL]: literal },
    parameters: crawlerParameters('avro'),
  };
}

/** A copy among the table's parameters, as a crawler writes, overrides the SerDe's. */
export function literalOf({ parameters, serdeParameters }: Storage): string | undefined {
  return parameters[LITERAL] ?? serdeParameters[LITERAL];
}

/** Whether engines make the reader schema from the columns, as they do for a table that Trino or Hive created. */
export function followsColumns({ parameters, serdeParameters }: Storage): boolean {
  return [LITERAL, 'avro.schema.url'].every((key) => !(key in parameters || key in serdeParameters));
}

export function withLiteral(storage: Storage, literal: string): Storage {
  const parameters =
    LITERAL in storage.parameters ? { ...storage.parameters, [LITERAL]: literal } : storage.parameters;
  return { ...storage, parameters, serdeParameters: { ...storage.serdeParameters, [LITERAL]: literal } };
}

/** Undefined where another tool left no schema, or one that does not parse. */
export function readerSchemaOf(storage: Storage): AvroRecord | undefined {
  const literal = literalOf(storage);
  try {
    return literal === undefined ? undefined : parseSchema(literal, 'literal').record;
  } catch (error) {
    if (error instanceof FileRefused) return undefined;
    throw error;
  }
}

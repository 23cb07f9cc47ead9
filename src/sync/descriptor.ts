import type { Column, StorageDescriptor } from '../aws/ports.ts';
import type { Storage } from '../formats/format.ts';
import { parseType, TypeSyntaxError } from '../schema/parse.ts';
import { type Field, type HiveType, STRING } from '../schema/types.ts';
import { canonicalJson, digest } from './digest.ts';

/** The part of a partition's storage descriptor that decides how it is read. */
export interface Descriptor extends Omit<Storage, 'parameters'> {
  /** As [name, type]. */
  columns: readonly (readonly [string, string])[];
}

export interface SharedDescriptor extends Descriptor {
  hash: string;
}

export function descriptorOf(stored: StorageDescriptor = {}): Descriptor {
  return {
    columns: (stored.Columns ?? []).map(({ Name = '', Type = '' }) => [Name, Type]),
    // Glue may give an unset class as empty text.
    inputFormat: stored.InputFormat || undefined,
    outputFormat: stored.OutputFormat || undefined,
    serde: stored.SerdeInfo?.SerializationLibrary || undefined,
    serdeParameters: stored.SerdeInfo?.Parameters ?? {},
  };
}

/** Gives one object for each distinct descriptor: a million partitions have a handful. */
export function descriptorPool(): (descriptor: Descriptor) => SharedDescriptor {
  const byText = new Map<string, SharedDescriptor>();
  const byHash = new Map<string, SharedDescriptor>();
  return ({ columns, inputFormat, outputFormat, serde, serdeParameters }) => {
    const parts = [columns, inputFormat, outputFormat, serde, serdeParameters];
    const text = JSON.stringify(parts);
    let shared = byText.get(text);
    if (!shared) {
      const hash = digest(canonicalJson(parts));
      shared = byHash.get(hash) ?? { columns, inputFormat, outputFormat, serde, serdeParameters, hash };
      byHash.set(hash, shared);
      byText.set(text, shared);
    }
    return shared;
  };
}

/** Glue stores any text as a type. One that is not Hive's is treated as string, and its text is left as it is. */
export function storedType(text = ''): HiveType {
  try {
    return parseType(text);
  } catch (error) {
    if (error instanceof TypeSyntaxError) return STRING;
    throw error;
  }
}

export const storedField = ([name, type]: readonly [string, string]): Field => ({
  name: name.toLowerCase(),
  type: storedType(type),
});

export const storedFields = (columns: readonly Column[] = []): Field[] =>
  columns.map(({ Name = '', Type = '' }) => storedField([Name, Type]));

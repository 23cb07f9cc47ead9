import { canonicalJson, digest } from '../../api/digest.ts';
import type { Column, StorageDescriptor } from '../../aws/ports.ts';
import type { Storage } from '../../formats/format.ts';
import { parseTypeWithEvidence, TypeSyntaxError } from '../../schema/parse.ts';
import { type Field, type HiveType, STRING } from '../../schema/types.ts';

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

function isAlike(a: Descriptor, b: Descriptor): boolean {
  const keys = Object.keys(a.serdeParameters);
  return (
    a.serde === b.serde &&
    a.inputFormat === b.inputFormat &&
    a.outputFormat === b.outputFormat &&
    a.columns.length === b.columns.length &&
    a.columns.every(
      (column, index) => column[0] === b.columns[index]![0] && column[1] === b.columns[index]![1],
    ) &&
    keys.length === Object.keys(b.serdeParameters).length &&
    keys.every((key) => a.serdeParameters[key] === b.serdeParameters[key])
  );
}

const RECENT = 8;

/** Gives one object for each distinct descriptor: a million partitions have a handful. */
export type ShareDescriptor = (descriptor: Descriptor) => SharedDescriptor;

export function descriptorPool(): ShareDescriptor {
  const byHash = new Map<string, SharedDescriptor>();
  let recent: SharedDescriptor[] = [];
  return (descriptor) => {
    const known = recent.find((other) => isAlike(other, descriptor));
    if (known) return known;
    const { columns, inputFormat, outputFormat, serde, serdeParameters } = descriptor;
    const hash = digest(canonicalJson([columns, inputFormat, outputFormat, serde, serdeParameters]));
    const shared = byHash.get(hash) ?? { columns, inputFormat, outputFormat, serde, serdeParameters, hash };
    byHash.set(hash, shared);
    recent = [shared, ...recent.slice(0, RECENT - 1)];
    return shared;
  };
}

/** Glue stores any text as a type. One that is not Hive's is treated as string, and its text is left as it is. */
export function storedType(text = ''): HiveType {
  try {
    return parseTypeWithEvidence(text);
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

/** What a crawler puts in every new storage descriptor. */
export function newDescriptor({ parameters }: Pick<Storage, 'parameters'>): StorageDescriptor {
  const Compressed = (parameters.compressionType ?? 'none') !== 'none';
  return {
    Compressed,
    NumberOfBuckets: -1,
    BucketColumns: [],
    SortColumns: [],
    StoredAsSubDirectories: false,
  };
}

import { canonicalJson, digest } from '../../../api/digest.ts';
import { type FormatName, type FormatOptions, WRITER_OPTIONS } from '../../../api/format-options.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { TableName } from '../../../aws/ports.ts';
import type { Basis } from '../../../evidence/folder-evidence.ts';
import { hasSize } from '../../../evolution/pins.ts';
import type { Field } from '../../../schema/types.ts';
import type { Claim } from '../../ownership.ts';
import { removing } from '../../state/parameters.ts';
import { statedColumns } from '../spec.ts';

/** A table's spec with all that a pass has resolved before it opens a file. */
export interface TableSettings {
  spec: TableSpec;
  name: TableName;
  /** Ends in a slash. */
  location: string;
  /** Where the table lay before. */
  formerLocations: readonly string[];
  keys: readonly Field[];
  /** The stated columns that are no keys. */
  pins: readonly Field[];
  claim: Claim;
  /** See `inferenceFingerprint`. */
  inference: string;
  /** Names of the partition indexes that this resource made or is about to make. */
  indexes: readonly string[];
}

export const optionsOf = (spec: TableSpec): FormatOptions => spec.formatOptions ?? {};

export function pinsOf(spec: TableSpec, keys: readonly Field[]): Field[] {
  return statedColumns(spec).filter(({ name }) => !keys.some((key) => key.name === name));
}

/** Changes with the part of the spec that decides a table's SerDe. */
export function dialectFingerprint(spec: TableSpec): string {
  return digest(canonicalJson([spec.inferSchema, { ...optionsOf(spec), ...removing(WRITER_OPTIONS) }]));
}

/** How a pass reads the files of a table in this format. */
export const basisOf = ({ spec, pins }: TableSettings, format: FormatName | undefined): Basis => ({
  dialect: digest(`${format} ${dialectFingerprint(spec)}`).slice(0, 8),
  sizes: pins.some(({ type }) => hasSize(type)),
  spellings: spec.typedView !== undefined,
});

/** Changes with the part of the spec that decides what a folder's files mean for the table, which is then judged again. */
export function inferenceFingerprint(spec: TableSpec, keys: readonly Field[]): string {
  // A declared schema reaches partitions without their folders being looked at.
  const reading = spec.inferSchema ? [pinsOf(spec, keys), spec.sampleSize, spec.schemaEvolution] : [];
  const spellings = spec.inferSchema && spec.typedView ? ['spellings'] : [];
  return digest(canonicalJson([dialectFingerprint(spec), spec.format, ...reading, ...spellings]));
}

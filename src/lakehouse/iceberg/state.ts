// What an Iceberg entry keeps in the `seen` of its state. Later releases must read all of it.
import { z } from 'zod';

const summary = z.object({
  /** Format version 1 may have none. */
  uuid: z.string().optional(),
  formatVersion: z.number(),
  location: z.string(),
  /** The folders outside `location` that the metadata names. They need grants too. */
  otherPlaces: z.array(z.string()),
  partitionKeys: z.array(z.string()),
  lastDataTime: z.number().optional(),
  description: z.string().optional(),
  /** The first column that Glue cannot hold. */
  unfitColumn: z.string().optional(),
  /** For a Hadoop table that a catalog has since committed to: the file at which that began. */
  lastHadoopFile: z.string().optional(),
});

const pointer = z.object({
  url: z.string(),
  etag: z.string(),
  /** Whether anything showed that the file's commit succeeded. */
  committed: z.boolean(),
  summary,
});

export const icebergState = z.object({
  /** The pointer that was last written or adopted. If Glue has another, someone has committed through Glue. */
  pointer: pointer.optional(),
  /** The spec's `metadataLocation` at the last write. Each value is acted on once. */
  stated: z.string().optional(),
  /** A fingerprint of the spec's description and parameters at the last write. */
  settings: z.string().optional(),
});

/** What a pass needs of a metadata file while the pointer stays, so that it need not read the file again. */
export type Summary = z.infer<typeof summary>;
export type Pointer = z.infer<typeof pointer>;
export type IcebergState = z.infer<typeof icebergState>;

import { z } from 'zod';
import { metaDataAction, protocolAction } from './actions.ts';

const position = z.object({
  version: z.int().min(0),
  /** The version of the newest checkpoint. */
  checkpoint: z.int().min(0).optional(),
  /** Fingerprints of the first, the last and all of the files from which engines build that version. */
  first: z.string(),
  last: z.string(),
  all: z.string(),
  /** The ETag of `_last_checkpoint`. */
  hint: z.string().optional(),
});

export const snapshotSchema = position.extend({
  metaData: metaDataAction,
  protocol: protocolAction,
  lastDataTime: z.number().optional(),
  /** Whether files are missing where `_last_checkpoint` has engines start. */
  lacksStart: z.literal(true).optional(),
  /** A fingerprint of the granted locations within which every data file was found. */
  grants: z.string().optional(),
});

/** How far a log has been read. */
export type Position = z.infer<typeof position>;

/** A table at one version. The entry remembers it, so a later pass reads only newer commits. Later releases must read it. */
export type Snapshot = z.infer<typeof snapshotSchema>;

import { plainText } from '../../api/plain-text.ts';
import { plural } from '../../api/plural.ts';
import type { Finding } from '../../findings/finding.ts';
import { unsupportedMetadata } from '../metadata-files.ts';
import type { Snapshot } from './state.ts';

const MAX_READER_VERSION = 3;
/** The reader features that Athena's guide lists. */
const ATHENA_READS = new Set(['columnMapping', 'deletionVectors', 'timestampNtz']);
/** With these, the newest commits are known only to a catalog. */
const CATALOG_MANAGED = /^catalog(Managed|Owned)/;

/** Throws UnsupportedTable unless the log in S3 says all that there is to know, in a form that is known here. */
export function requireReadable(
  { minReaderVersion, readerFeatures }: Snapshot['protocol'],
  url: string,
): void {
  if (minReaderVersion > MAX_READER_VERSION) {
    const fault = `needs a Delta reader of version ${minReaderVersion}, and this release knows ${MAX_READER_VERSION}`;
    throw unsupportedMetadata(url, fault, 'Upgrade glue-catalog.');
  }
  const feature = readerFeatures?.find((name) => CATALOG_MANAGED.test(name));
  if (feature === undefined) return;
  const fault = `has the feature ${plainText(feature, 60)}: another catalog holds its newest commits, so S3 does not show the whole table`;
  throw unsupportedMetadata(url, fault, 'Query it through that catalog.');
}

export function featureWarnings({ readerFeatures }: Snapshot['protocol']): Finding[] {
  const lacking = (readerFeatures ?? []).filter((name) => !ATHENA_READS.has(name)).sort();
  if (lacking.length === 0) return [];
  const features = `${plural(lacking.length, 'feature')} ${plainText(lacking.join(', '), 300)}`;
  const message = `Athena does not read Delta tables with the reader ${features}. Use ALTER TABLE … DROP FEATURE in the table's writer, or query it with another engine.`;
  return [{ code: 'UnsupportedFeature', message }];
}

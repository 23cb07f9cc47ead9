import { API_VERSION } from '../../api/names.ts';
import { labelOf } from '../manifests/manifest.ts';
import { counted, type Line } from '../shared/output.ts';
import { diffLines } from './diff.ts';
import type { KeptBecause, Removal, RemovalEffect } from './removals.ts';

/** `stays` says what stays in Glue. */
const keptBecause = (stays: string): Record<KeptBecause, string> => ({
  Retain: `${stays} in Glue with nothing to update it, because deletionPolicy is Retain`,
  Suspended: `${stays} in Glue, because the resource is suspended`,
  NotWritten: `${stays} in Glue, because enableUpdateCatalog is false`,
  NotAllowed: `${stays} in Glue, because the GlueCatalog has the limit allowDelete: false`,
  NotOwned: 'nothing is deleted, because Glue has no entry that it owns. If it should, check --cluster-id',
  NoEntry: 'nothing changes in Glue, but no resource can use this catalog any more',
});

export function removalLines({ manifest, result, changes }: Removal): Line[] {
  return [
    { text: `@@ ${labelOf(manifest)} (removed) @@`, style: 'bold' },
    ...diffLines(changes, {}),
    ...effectLines(result, manifest.kind === 'GlueTableSet'),
  ];
}

function effectLines(result: RemovalEffect, isSet: boolean): Line[] {
  switch (result.effect) {
    case 'delete': {
      if (isSet) return [{ text: '# its tables are deleted with it, as listed below', style: 'dim' }];
      if (!result.lost) return [];
      const { columns, comments, partitions } = result.lost;
      const lost = `${counted(columns, 'column')}, ${counted(comments, 'comment')} and ${counted(partitions, 'partition')}`;
      return [
        { text: `-   with ${lost}`, style: 'red' },
        { text: '# the data in S3 stays', style: 'dim' },
      ];
    }
    case 'handOver': {
      const { namespace, name } = result.successor;
      const text = isSet
        ? `# its tables stay in Glue, and are handed over to ${namespace}/${name}`
        : `# its entry stays in Glue, and is handed over to ${namespace}/${name}`;
      return [{ text, style: 'dim' }];
    }
    case 'keep': {
      const why = keptBecause(isSet ? 'each of its tables stays' : 'its entry stays')[result.reason];
      return [{ text: `# ${why}`, style: 'yellow' }];
    }
    case 'error':
      return [{ text: `! error: ${result.reason}: ${result.message}`, style: 'red' }];
    case 'unknown': {
      const { file, line } = result.invalid;
      const text = `! cannot tell whether anything is deleted, because the manifest at ${file}:${line} is invalid`;
      return [{ text, style: 'yellow' }];
    }
  }
}

export function removalItem({ manifest: { kind, name, namespace }, result, changes }: Removal): object {
  return {
    apiVersion: API_VERSION,
    kind,
    metadata: { name, namespace },
    ...result,
    changes: changes.entries,
  };
}

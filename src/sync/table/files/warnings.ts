import { durationMs } from '../../../api/duration.ts';
import type { TableSpec } from '../../../api/table.ts';
import type { TableInput } from '../../../aws/ports.ts';
import type { Finding } from '../../../findings/finding.ts';
import type { Storage } from '../../../formats/format.ts';
import type { Folder } from '../../../listing/folder.ts';
import type { Scan } from '../../../listing/scan.ts';
import type { Scope } from '../../../listing/scope.ts';
import { judgeName } from '../../../listing/side-files.ts';
import { parseLocation } from '../../../partitions/location.ts';
import { skippedFileWarnings } from '../../../reading/folder-warnings.ts';
import { describeFolderKeys, firstOf, listed } from './keys.ts';

const DOLLARS_A_LISTING = 0.005 / 1000;
const MONTH_MS = 30 * 24 * 3_600_000;
const COSTLY = { listings: 200, dollars: 3 };

export function* mismatchedFolders(scan: Scan, scope: Scope, root: string): Generator<Finding> {
  for (const folder of scan.mismatched) {
    const message = `The folder has ${describeFolderKeys(folder, root)}, not ${listed(scope.layout.keys)}. Move or exclude it.`;
    yield { code: 'PartitionKeysMismatch', message, object: folder };
  }
}

export function* layoutWarnings(scan: Scan): Generator<Finding> {
  for (const [folder, name] of scan.strays) {
    yield {
      code: 'StrayFile',
      message: 'The file lies in no partition, so no query reads it. Move or exclude it.',
      object: folder + name,
      ...(judgeName(name) === 'data' && { effect: 'MissingRows' }),
    };
  }
  if (scan.keyedFolder !== undefined) {
    const message =
      "The table is unpartitioned, so this folder's key is no column. A new table with partitionKeys would have it.";
    yield { code: 'IgnoredFolderKeys', message, object: scan.keyedFolder };
  }
  for (const { declared, files, location } of scan.folders) {
    if (declared && files === 0) {
      yield {
        code: 'MissingData',
        message: 'The declared partition has no files. Check its location.',
        object: location,
      };
    }
  }
}

/** For a folder that holds no data, and so gets no partition. */
export function unregisteredFolderWarnings(folder: Folder): Finding[] {
  const skipped = skippedFileWarnings(folder);
  const empty = skipped.filter(({ code }) => code === 'EmptyObject');
  const side = skipped.filter(({ code }) => code === 'SideFile');
  const message = `The file is ${folder.sideFiles?.kind.what}, and its folder holds no data, so that gets no partition.`;
  return [...empty, ...side.map(({ object }): Finding => ({ code: 'StrayFile', message, object }))];
}

/** Athena skips an archived object even while it is restored, unless the table says otherwise. */
export function restoredWarnings({ folders }: Scan, { Parameters }: TableInput): Finding[] {
  if (Parameters?.read_restored_glacier_objects?.toLowerCase() === 'true') return [];
  const message =
    'The object is restored from an archive, but Athena still skips its rows. Set read_restored_glacier_objects: "true" in parameters.';
  return folders.flatMap(({ location, restored }) =>
    restored === undefined
      ? []
      : [
          {
            code: 'RestoredObjectSkipped',
            message,
            object: `s3://${parseLocation(location).bucket}/${restored}`,
          },
        ],
  );
}

/** One warning for the whole table: every folder has the same marker. */
export function markerWarnings({ folders }: Scan, { readyMarker = '' }: TableSpec): Finding[] {
  const first = (kind: Folder['visibleMarker']): string | undefined =>
    firstOf(
      folders.flatMap(({ visibleMarker, location }) =>
        visibleMarker === kind ? location + readyMarker : [],
      ),
    );
  const [filled, empty] = [first('filled'), first('empty')];
  const cure = `Have the writer name it _${readyMarker}, and set readyMarker to that.`;
  if (filled) {
    return [
      { code: 'MarkerReadAsData', message: `Engines read the ready marker as data. ${cure}`, object: filled },
    ];
  }
  const message = `Engines take the ready marker for a data file with no bytes, which can fail a query in Athena. ${cure}`;
  return empty ? [{ code: 'EmptyObject', message, object: empty }] : [];
}

export function modeWarnings({ recrawlBehavior, deleteBehavior }: TableSpec): Finding[] {
  if (recrawlBehavior !== 'CRAWL_NEW_FOLDERS_ONLY' || deleteBehavior === 'LOG') return [];
  const message =
    'CRAWL_NEW_FOLDERS_ONLY does not look at registered folders, so deleteBehavior has no effect. Use another recrawlBehavior.';
  return [{ code: 'DeletesNotSeen', message }];
}

/** The settings that say how CSV is cut into rows and cells, each with the option that changes it. */
const DIALECT_OPTIONS = {
  'field.delim': 'separator',
  separatorChar: 'separator',
  quoteChar: 'quoteChar',
  escapeChar: 'escaper',
  'escape.delim': 'escaper',
  'skip.header.line.count': 'withHeader',
};

/** The files were checked under the inferred settings, and a stated parameter has engines use others. */
export function overrideWarnings(spec: TableSpec, { serdeParameters, parameters }: Storage): Finding[] {
  const [stated, inferred] = [
    { ...spec.parameters, ...spec.serdeParameters },
    { ...parameters, ...serdeParameters },
  ];
  return Object.entries(spec.inferSchema ? DIALECT_OPTIONS : {})
    .filter(
      ([key]) => stated[key] !== undefined && inferred[key] !== undefined && stated[key] !== inferred[key],
    )
    .map(([key, option]) => ({
      code: 'DialectOverridden',
      parameter: key,
      message: `The spec sets ${key} to ${JSON.stringify(stated[key])}, but the files were found to need ${JSON.stringify(inferred[key])}. Remove it, and set formatOptions.${option} if that was wrong.`,
    }));
}

/** Suggests a cheaper mode once listing everything on every pass adds up. */
export function costWarnings({ recrawlBehavior, interval = '10m' }: TableSpec, listings: number): Finding[] {
  const dollars = (listings * DOLLARS_A_LISTING * MONTH_MS) / durationMs(interval);
  if (recrawlBehavior !== 'CRAWL_EVERYTHING' || listings < COSTLY.listings || dollars < COSTLY.dollars) {
    return [];
  }
  const cause = `Listing everything every ${interval} costs about $${Number(dollars.toPrecision(1))} a month.`;
  return [
    {
      code: 'CostlyListing',
      message: `${cause} CRAWL_NEW_FOLDERS_ONLY, CRAWL_EVENT_MODE or a longer interval costs less.`,
    },
  ];
}

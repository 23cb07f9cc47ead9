import type { Joining, Shape, Storage } from '../format.ts';
import { amended, incompatible } from '../text/joining.ts';
import { joinKeys, mappingsOf } from './keys.ts';
import { OPENX, type Reader, readerOf } from './storage.ts';

const LAYOUTS: Record<Reader, string> = {
  lines: 'one record on each line',
  stream: 'records that span lines',
  cloudTrail: 'records inside a Records array',
};

/** The seen file's classes, keeping what else the table has. */
function switched(known: Storage, seen: Storage): Storage {
  const { inputFormat, outputFormat, serde } = seen;
  const { jsonPath, multiLine } = seen.parameters;
  const serdeParameters = { ...known.serdeParameters, ...seen.serdeParameters };
  return amended({ ...known, inputFormat, outputFormat, serde, serdeParameters }, 'parameters', {
    jsonPath,
    multiLine,
  });
}

function joinReaders(known: Storage, seen: Storage, { options }: Joining): Storage {
  const [ours, theirs] = [readerOf(known), readerOf(seen)];
  const stated = options.jsonPath !== undefined;
  if (ours === theirs) {
    const { jsonPath } = seen.parameters;
    if (ours === 'cloudTrail' || jsonPath === undefined || jsonPath === known.parameters.jsonPath) {
      return known;
    }
    if (stated) return amended(known, 'parameters', { jsonPath });
    throw incompatible(
      'The file holds its records in an array, which Athena cannot read. Write one record on each line.',
    );
  }
  if (stated || (options.multiLine !== undefined && theirs !== 'cloudTrail' && ours !== 'cloudTrail')) {
    return switched(known, seen);
  }
  if (ours === 'stream' && theirs === 'lines' && seen.parameters.jsonPath === undefined) return known;
  const cure = theirs === 'stream' && ours === 'lines' ? ', or set formatOptions.multiLine to true' : '';
  throw incompatible(
    `The file has ${LAYOUTS[theirs]}, and the table reads ${LAYOUTS[ours]}. Write all files alike${cure}.`,
  );
}

/** A stated option changes the table's SerDe; a layout that was only detected must suit it. Throws FileRefused. */
export function joinJson(known: Shape, seen: Shape, joining: Joining): Storage {
  if (seen.columns.length === 0) return known.storage;
  const storage = joinReaders(known.storage, seen.storage, joining);
  if (storage.serde === OPENX) return joinKeys({ ...known, storage }, seen);
  const [renamed] = mappingsOf(seen.storage);
  if (!renamed) return storage;
  throw incompatible(
    `The key behind ${renamed[0]} cannot be a name, and the table's SerDe cannot map it to one. Rename the key in the file.`,
  );
}

import type { StoredObject } from '../../aws/ports.ts';
import { completedBy, damaged, type Definition, definitionIn, isComplete } from './actions.ts';
import { jsonActions } from './json-actions.ts';
import { type Checkpoint, type Log, urlOf } from './log-files.ts';
import type { ParquetFile } from './parquet-file.ts';

/** No table has this many partition columns or features. */
const MAX_NAMES = 10_000;

export const isJson = ({ key }: StoredObject): boolean => key.endsWith('.json');

/** Most passes open no checkpoint, and need not load the Parquet reader. */
export const openParquet = async (log: Log, file: StoredObject): Promise<ParquetFile> =>
  (await import('./parquet-file.ts')).ParquetFile.open(log, file);

/** One row holds `metaData` and one `protocol`, so the values that are not null need no row to belong to. */
async function parquetDefinition(log: Log, part: StoredObject): Promise<Definition> {
  const url = urlOf(log, part);
  const file = await openParquet(log, part);
  const all = async (field: string): Promise<unknown[]> => {
    let found: unknown[] = [];
    for await (const values of file.values(field)) {
      found = found.concat(values);
      if (found.length > MAX_NAMES) throw damaged(url, `has more than ${MAX_NAMES} values of ${field}`);
    }
    return found;
  };
  const [schemaString] = await all('metaData.schemaString');
  const [minReaderVersion] = await all('protocol.minReaderVersion');
  const metaData =
    schemaString === undefined
      ? undefined
      : {
          schemaString,
          partitionColumns: await all('metaData.partitionColumns'),
          description: (await all('metaData.description'))[0],
        };
  const protocol =
    minReaderVersion === undefined
      ? undefined
      : {
          minReaderVersion,
          readerFeatures: await all('protocol.readerFeatures'),
        };
  return definitionIn({ metaData, protocol }, url);
}

async function* definitionsIn(log: Log, part: StoredObject): AsyncGenerator<Definition> {
  if (!isJson(part)) {
    yield await parquetDefinition(log, part);
    return;
  }
  for await (const actions of jsonActions(log, part)) {
    for (const action of actions) {
      if (action.metaData ?? action.protocol) yield definitionIn(action, urlOf(log, part));
    }
  }
}

/** The definition at a checkpoint of any kind. Every part is opened, which shows one that is cut. Sidecars are not. */
export async function checkpointDefinition(log: Log, { parts }: Checkpoint): Promise<Required<Definition>> {
  let definition: Definition = {};
  for (const part of parts) {
    for await (const found of definitionsIn(log, part)) definition = completedBy(definition, found);
  }
  if (isComplete(definition)) return definition;
  throw damaged(urlOf(log, parts[0]!), `has no ${definition.metaData ? 'protocol' : 'metaData'}`);
}

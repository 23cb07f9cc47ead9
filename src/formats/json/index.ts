import type { MergeRules } from '../../schema/merge.ts';
import type { Format } from '../format.ts';
import { JSON_RULES } from './columns.ts';
import { joinJson } from './join.ts';
import { columnsByKey, withoutNestedKeys } from './keys.ts';
import { isCloudTrailPath, parsePath } from './path.ts';
import { readJson } from './read.ts';
import { jsonStorage, OPENX, serdeFindings } from './storage.ts';

/** The OpenX SerDe reads a whole number in a timestamp column as seconds or milliseconds since the epoch. */
const OPENX_RULES: MergeRules = {
  ...JSON_RULES,
  align: (known, seen) => [known, known.kind === 'timestamp' && seen.kind === 'bigint' ? known : seen],
};

export const json: Format = {
  name: 'json',

  rules: ({ serde }) => (serde === OPENX ? OPENX_RULES : JSON_RULES),

  checkOptions({ jsonPath = '$' }) {
    parsePath(jsonPath);
  },

  readsText: true,

  read: readJson,

  declare(_columns, { jsonPath, multiLine }) {
    const cloudTrail = isCloudTrailPath(parsePath(jsonPath ?? '$'));
    return jsonStorage({ reader: cloudTrail ? 'cloudTrail' : multiLine ? 'stream' : 'lines', jsonPath });
  },

  join: joinJson,

  columnsByKey,

  whyText({ type }) {
    const parsesAs = (type.kind === 'string' && type.parsesAs) || [];
    if (parsesAs.includes('bigint')) return 'identifier';
    return parsesAs.includes('double')
      ? 'tooLong'
      : parsesAs.includes('decimal')
        ? 'quotedNumbers'
        : undefined;
  },

  review: ({ storage }) => serdeFindings(storage),

  finish: (shape) => ({ ...shape, storage: withoutNestedKeys(shape.storage) }),
};

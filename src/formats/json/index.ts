import type { Format } from '../format.ts';
import { readSample } from '../text/sample.ts';
import { JSON_RULES } from './columns.ts';
import { inferJson } from './infer.ts';
import { joinJson } from './join.ts';
import { withoutNestedKeys } from './keys.ts';
import { isCloudTrailPath, parsePath } from './path.ts';
import { jsonStorage } from './storage.ts';

export const json: Format = {
  name: 'json',

  rules: () => JSON_RULES,

  checkOptions({ jsonPath = '$' }) {
    parsePath(jsonPath);
  },

  read: (file, options) => readSample(file, 'json', options, inferJson),

  declare(_columns, { jsonPath, multiLine }) {
    const cloudTrail = isCloudTrailPath(parsePath(jsonPath ?? '$'));
    return jsonStorage({ reader: cloudTrail ? 'cloudTrail' : multiLine ? 'stream' : 'lines', jsonPath });
  },

  join: joinJson,

  finish: (shape) => ({ ...shape, storage: withoutNestedKeys(shape.storage) }),
};

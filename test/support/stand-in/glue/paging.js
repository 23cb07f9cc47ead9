import { invalidInput } from './errors.js';
import { checkNumber } from './limits.js';

// A filtered read gives up after this many misses and returns a short page, as a scan in Glue does.
const MAX_MISSES = 10_000;

const encode = (token) => Buffer.from(JSON.stringify(token)).toString('base64');

function decode(text, scope) {
  let token;
  try {
    token = JSON.parse(Buffer.from(text, 'base64').toString());
  } catch {
    throw invalidInput('Invalid pagination token');
  }
  if (token?.scope !== scope) throw invalidInput('The pagination token belongs to another request');
  return token;
}

/**
 * One page of the values of a SortedMap whose keys lie in [start, end).
 * A token is good only for requests with the same `scope`.
 */
export function readPage(map, { input, settings, scope, size, start = '', end, matches = () => true }) {
  const token = input.NextToken ? decode(input.NextToken, scope) : { next: start };
  if (token.empty) return { items: [], NextToken: encode({ ...token, empty: false }) };
  const items = [];
  let misses = 0;
  for (const [key, value] of map.from(token.next)) {
    if (end !== undefined && key >= end) break;
    if (items.length === size || misses === MAX_MISSES) {
      // One empty page in each read catches a client that stops there, without doubling its requests.
      const empty = settings.emptyPages && !input.NextToken;
      return { items, NextToken: encode({ scope, next: key, empty }) };
    }
    if (matches(value)) items.push(value);
    else misses++;
  }
  return { items };
}

export function pageSize({ MaxResults }, max) {
  if (MaxResults !== undefined) checkNumber('maxResults', MaxResults, { min: 1, max });
  return MaxResults ?? max;
}

import { nextPass } from '../../../src/operator/schedule.ts';

const MINUTE = 60_000;

test.each([
  [undefined, { followsEvents: true }, 360],
  [undefined, { losesEvents: true }, 10],
  ['24h', { losesEvents: true }, 10],
  ['1m', { losesEvents: true }, 1],
])('with the interval %s and %j, the next full pass is in %i minutes', (interval, hints, minutes) => {
  expect(nextPass({ kind: 'GlueTable', spec: { interval } }, {}, hints)).toEqual({ after: minutes * MINUTE });
});

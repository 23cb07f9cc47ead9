import fc from 'fast-check';
import { mostlyEmpty } from '../../../src/projection/emptiness.ts';
import { ProjectionError } from '../../../src/projection/key-types.ts';
import { keyValues } from '../../../src/projection/key-values.ts';
import { Projection } from '../../../src/projection/projection.ts';

const ROOT = 's3://lake/t/';
const NOW = Date.UTC(2025, 5, 15, 12, 30);
const HOUR = 3_600_000;

function projectionOf(keys, template) {
  const parameters = Object.entries(keys).flatMap(([key, settings]) =>
    Object.entries(settings).map(([name, value]) => [`projection.${key}.${name}`, value]),
  );
  if (template) parameters.push(['storage.location.template', template]);
  return new Projection(Object.fromEntries(parameters), ROOT, Object.keys(keys), NOW);
}
const date = (format, range, more) => ({ type: 'date', format, range, ...more });

test.each([
  [{ type: ' ENUM ', values: 'a,b c' }, ['a', 'b c'], ['A', 'b']],
  [{ type: 'enum', values: 'a, b' }, ['a'], ['b', ' b']],
  [{ type: 'integer', range: ' 0001 , 12', digits: '2' }, ['01', '12'], ['1', '00', '13', '001']],
  [
    { type: 'integer', range: '-5,9223372036854775807', interval: '5' },
    ['-5', '9223372036854775805'],
    ['1', '05'],
  ],
  [
    date('yyyy-MM-dd', '2025-06-01,NOW'),
    ['2025-06-01', '2025-06-15'],
    ['2025-05-31', '2025-06-16', '2025-6-2'],
  ],
  [date('yyyy-MM-dd', 'NOW-3YEARS, NOW + 1 DAY'), ['2022-06-15', '2025-06-16'], ['2022-06-14', '2025-06-17']],
  [date('yyyyMM', '202401,NOW+1MONTH', { interval: '2' }), ['202403', '202507'], ['202402', '202509']],
  [date('yyyy-MM', '2024-01,NOW', { 'interval.unit': 'days' }), ['2024-02', '2025-06'], ['2025-07']],
  [date('MM', '01,12', { 'interval.unit': 'MONTHS' }), ['01', '12'], ['13']],
  [date("yyyyMMdd'T'HH", '20250615T00,NOW', { 'interval.unit': 'HOURS' }), ['20250615T12'], ['20250615T13']],
  [
    date('dd-MMM-yyyy', '02-Jan-2024,NOW'),
    ['02-Jan-2024', '15-Jun-2025'],
    ['01-Jan-2024', '03-JAN-2024', '30-Feb-2024'],
  ],
  [date('d.M.yyyy', '1.1.2024,NOW'), ['7.3.2024', '17.11.2024'], ['07.3.2024', '7.03.2024', '7.3.02024']],
  [date('MMMM yyyy', 'May 2025,NOW'), ['June 2025'], ['Jun 2025', 'July 2025']],
  [date('yyyy.DDD', '2024.001,NOW'), ['2024.366', '2025.166'], ['2025.167', '2024.367', '2024.60']],
  [date('yyyy-MM-DD', '2024-01-01,NOW'), ['2024-01-31', '2024-02-32'], ['2024-02-01']],
  [date('EEE_yyMMdd', 'Sun_250601,NOW'), ['Mon_250602'], ['Tue_250602']],
  [
    date('yyyyMMdd-hh', '20250601-12,NOW', { 'interval.unit': 'HOURS' }),
    ['20250602-12'],
    ['20250602-00', '20250602-13'],
  ],
  [
    date('yyyyMMdd-ha', '20250615-11AM,NOW', { 'interval.unit': 'HOURS' }),
    ['20250615-12PM'],
    ['20250615-12AM', '20250615-1PM'],
  ],
  [date('yyyy-MM-dd', '2024-3-2,2024-04-01-00'), ['2024-03-02', '2024-04-01'], ['2024-03-01', '2024-04-02']],
  [{ type: 'injected' }, ['anything'], ['']],
])('%j reads %j and hides %j', (settings, read, hidden) => {
  const projection = projectionOf({ k: settings });
  const reach = (text) => projection.reach(`${ROOT}k=${text}/`);
  expect(read.map(reach)).toEqual(read.map((text) => ({ kind: 'read', texts: [text] })));
  expect(hidden.map(reach)).toEqual(hidden.map((text) => ({ kind: 'missingValue', key: 'k', text })));
});

test.each([
  ['s3://other/a/2024/03/01/', { kind: 'read', texts: ['a', '2024/03/01'] }],
  ['s3://other/a/2024/03/01/v2/', { kind: 'above' }],
  ['s3://other/a/2024/', { kind: 'below' }],
  ['s3://other/a/', { kind: 'below' }],
  ['s3://other/a/2023/', { kind: 'outsideTemplate' }],
  ['s3://other/a/2023/03/01/', { kind: 'missingValue', key: 'dt', text: '2023/03/01' }],
  ['s3://lake/t/a/2024/03/01/', { kind: 'outsideTemplate' }],
])('a template decides what becomes of %s', (url, reach) => {
  const keys = { team: { type: 'enum', values: 'a' }, dt: date('yyyy/MM/dd', '2024/02/15,NOW') };
  expect(projectionOf(keys, 's3a://other/${team}/${dt}').reach(url)).toEqual(reach);
});

test('placeholders may touch, repeat and come in any order', () => {
  const keys = {
    m: { type: 'integer', range: '1,12', digits: '2' },
    y: { type: 'integer', range: '2020,2030' },
  };
  const projection = projectionOf(keys, ROOT + '${y}/${y}${m}/');
  expect(projection.reach(`${ROOT}2024/202403/`)).toEqual({ kind: 'read', texts: ['03', '2024'] });
  expect(projection.reach(`${ROOT}2024/202503/`).kind).not.toBe('read');
});

test.each([
  [{}, 'projection.k.type must be'],
  [{ type: 'enum' }, 'projection.k.values must'],
  [{ type: 'integer', range: '1' }, 'projection.k.range must be two integers'],
  [{ type: 'integer', range: '1,2', interval: '0' }, 'projection.k.interval must be a positive'],
  [date('yyyy/MM/dd', '2024-01-01,NOW'), 'projection.k.range must be two dates, each spelled yyyy/MM/dd'],
  [date('yyyy/MM/dd', '2024/01/01,2024/02/30'), 'projection.k.range must be two dates'],
  [date('yyyy/MM/dd', '2024/01/01'), 'projection.k.range must be two dates'],
  [date('yyyyMMddHH', '2024010100,NOW'), 'projection.k.interval.unit must be set'],
])('%j is refused', (settings, message) => {
  expect(() => projectionOf({ k: settings })).toThrow(message);
});

test('a template needs every key', () => {
  expect(() => projectionOf({ k: { type: 'injected' } }, ROOT + '${other}/')).toThrow(ProjectionError);
});

test('a format that is not understood leaves the other keys and the template to be checked', () => {
  const keys = { k: date('YYYY/ww', '2024/01,NOW'), team: { type: 'enum', values: 'a' } };
  const projection = projectionOf(keys, ROOT + '${k}/${team}');
  expect(projection.unchecked).toContain('projection.k.format has YYYY');
  expect(['2024/07/a/', '2024/07/b/'].map((path) => projection.reach(ROOT + path).kind)).toEqual([
    'read',
    'missingValue',
  ]);
  expect(projection.reach('s3://lake/u/2024/07/a/').kind).toBe('outsideTemplate');
});

test.each([
  ['2024/1/1,NOW', true],
  ['2024/01/01,2124/01/01/00', true],
  ['2024/01/01, NOW', false],
])('the range %s is in doubt if only a lenient engine takes it', (range, isInDoubt) => {
  expect(projectionOf({ k: date('yyyy/MM/dd', range) }).unchecked !== undefined).toBe(isInDoubt);
});

test.each([
  ['2025-06-15T23:59:59.999Z', ['2025-06-14', '2025-06-15']],
  ['2025-06-16T00:00:00.000Z', ['2025-06-15', '2025-06-16']],
])('at %s the days of NOW-1DAYS,NOW are %j', (now, days) => {
  const values = keyValues(date('yyyy-MM-dd', 'NOW-1DAYS,NOW'), Date.parse(now));
  expect([13, 14, 15, 16, 17].map((day) => `2025-06-${day}`).filter(values.has)).toEqual(days);
});

test('a date has exactly the values that stepping through its range gives', () => {
  const formats = { yyyy: 4, 'yyyy-MM': 7, 'yyyy-MM-dd': 10, "yyyy-MM-dd'T'HH": 13 };
  const steps = {
    HOURS: (time, count) => time + count * HOUR,
    DAYS: (time, count) => time + count * 24 * HOUR,
    WEEKS: (time, count) => time + count * 168 * HOUR,
  };
  const property = fc.property(
    fc.constantFrom(...Object.keys(formats)),
    fc.constantFrom(...Object.keys(steps)),
    fc.integer({ min: 1, max: 40 }),
    fc.nat(10_000),
    fc.array(fc.integer({ min: -800, max: 11_000 }), { minLength: 20 }),
    (format, intervalUnit, interval, hours, probes) => {
      const print = (time) => new Date(time).toISOString().slice(0, formats[format]);
      const cut = (time) => Date.parse(print(time) + '0000-01-01T00:00:00Z'.slice(formats[format]));
      const generated = new Set();
      for (let time = cut(NOW - hours * HOUR); time <= cut(NOW); time = steps[intervalUnit](time, interval)) {
        generated.add(print(time));
      }
      const range = `${print(NOW - hours * HOUR)},NOW`;
      const values = keyValues({ type: 'date', format, range, interval, intervalUnit }, NOW);
      const texts = [...[...generated].slice(-20), ...probes.map((probe) => print(NOW - probe * HOUR))];
      expect(texts.filter((text) => values.has(text))).toEqual(texts.filter((text) => generated.has(text)));
    },
  );
  fc.assert(property, { seed: 16, numRuns: 150 });
});

test('any parameters are read or refused, and any path is judged', () => {
  const text = fc.oneof(
    fc.string(),
    fc.constantFrom('yyyy', 'NOW,NOW', '1,5', 'NOW-99999999999YEARS,NOW', "'", 'DAYS', '3'),
  );
  const type = fc.constantFrom('enum', 'integer', 'date', 'injected');
  const settings = fc.record(
    { type, range: text, format: text, interval: text, 'interval.unit': text, digits: text, values: text },
    { requiredKeys: ['type'] },
  );
  const property = fc.property(settings, fc.string(), (k, name) => {
    try {
      return typeof projectionOf({ k }).reach(`${ROOT}k=${name}/`).kind === 'string';
    } catch (error) {
      return error instanceof ProjectionError;
    }
  });
  fc.assert(property, { seed: 17, numRuns: 2000 });
});

test('a projection is mostly empty past half of its folders, the coming year aside', () => {
  const hours = { type: 'integer', range: '1,8760' };
  const projection = projectionOf({ year: { type: 'integer', range: '2025,2026' }, hour: hours });
  expect(mostlyEmpty(projection, 4380, NOW)).toBeUndefined();
  expect(mostlyEmpty(projection, 4379, NOW)).toEqual({ projected: 8760, widest: 'hour' });
  expect(mostlyEmpty(projectionOf({ k: { type: 'integer', range: '1,1000' } }), 1, NOW)).toBeUndefined();
  expect(mostlyEmpty(projectionOf({ user: { type: 'injected' }, hour: hours }), 1, NOW)).toBeUndefined();
});

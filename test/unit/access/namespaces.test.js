import { checkAccess } from '../../../src/access/grants.ts';
import { catalogFor } from '../../../src/access/namespaces.ts';

const own = { databases: ['${namespace}'], locations: ['s3://lake/${namespace}'] };
const ask = (access, labels, request) => () =>
  checkAccess(catalogFor({ access }, 'a-b', labels), 'a-b', {
    database: 'a_b',
    locations: ['s3://lake/a-b/t'],
    parameters: [],
    ...request,
  });
const where = (key, operator, ...values) => ({ matchExpressions: [{ key, operator, values }] });

test.each([
  [{}, true],
  [{ matchLabels: { tier: 'gold' } }, true],
  [{ matchLabels: { tier: 'gold', other: '' } }, false],
  [where('tier', 'In', 'tin', 'gold'), true],
  [where('tier', 'NotIn', 'gold'), false],
  [where('other', 'NotIn', 'gold'), true],
  [where('constructor', 'Exists'), false],
  [where('tier', 'DoesNotExist'), false],
])('%j matches: %s', (namespaceSelector, matches) => {
  const check = expect(ask([{ ...own, namespaceSelector }], { tier: 'gold' }));
  (matches ? check.not : check).toThrow('may not use this catalog');
});

test('names and a selector must both match', () => {
  expect(ask([{ ...own, namespaces: ['c'], namespaceSelector: {} }], {})).toThrow('may not use');
});

test('without labels, only a selector on the name applies', () => {
  expect(ask([{ ...own, namespaceSelector: where('banned', 'DoesNotExist') }])).toThrow(
    'labels are not known',
  );
  expect(
    ask([{ ...own, namespaceSelector: where('kubernetes.io/metadata.name', 'In', 'a-b') }]),
  ).not.toThrow();
});

test("a refusal lists the namespace's own grants alone", () => {
  const access = [
    { ...own, namespaces: ['*'] },
    { namespaces: ['hr'], databases: ['pay'], locations: ['s3://pay'] },
  ];
  expect(ask(access, {}, { locations: ['s3://lake/a-b-c'] })).toThrow(
    'may not use the location s3://lake/a-b-c. It is granted the databases [a_b, a-b] and the locations [s3://lake/a-b]. Ask',
  );
});

import { SearchPace } from '../../../src/operator/table-sets/search-pace.ts';

/** How many searches an hour of one object a second starts, if none finds a table. */
function searchesInAnHour(pace, pathAt) {
  let [searches, last] = [0, 0];
  for (let second = 1; second <= 3600; second++) {
    if (pace.gapForObject(pathAt(second)) > (second - last) * 1000) continue;
    [searches, last] = [searches + 1, second];
    pace.searched(false);
  }
  return searches;
}

test.each([
  ['one folder', (n) => `raw/images/${n}.png`],
  ['numbered folders', (n) => `raw/images/${n}/a.png`],
  ['a folder of a new name each time', (n) => `images/user-${n}/a.png`],
])('objects in %s start few searches, and do not hold up a new folder', (_where, pathAt) => {
  const pace = new SearchPace();
  expect(searchesInAnHour(pace, pathAt)).toBeLessThan(25);
  expect(pace.gapForObject('orders/d=1/a.csv')).toBe(3000);
});

test('a search that finds a table makes the next ones quick again', () => {
  const pace = new SearchPace();
  searchesInAnHour(pace, () => 'images/a.png');
  pace.searched(true);
  expect(pace.gapForObject('images/a.png')).toBe(3000);
});

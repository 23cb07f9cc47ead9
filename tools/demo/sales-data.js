export const BUCKET = 'sales-data';

const HEADER = 'created,firstname,lastname,city,product,unitprice,quantity';
const FIRST_DAY_WITH_DISCOUNT = 8;
const ROWS = 24;
const FIRST_NAMES = ['Ana', 'Ben', 'Chen', 'Dara', 'Emil'];
const LAST_NAMES = ['Silva', 'Novak', 'Okafor', 'Berg', 'Tanaka', 'Moreau', 'Khan'];
const CITIES = ['Lisbon', 'Oslo', 'Lagos', 'Osaka'];
const PRODUCTS = ['Kettle,24.95', 'Teapot,18.50', 'Mug,6.25'];

const twoDigits = (number) => String(number).padStart(2, '0');

/** Made-up sales of a day in January 2021, as `{ key, body }`: CSV with CRLF, under a name that says JSON. */
export function salesFile(day) {
  const dd = twoDigits(day);
  const hasDiscount = day >= FIRST_DAY_WITH_DISCOUNT;
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const pick = (values) => values[(day + row - 1) % values.length];
    const created = `2021-01-${dd}T10:${twoDigits(2 * row + 1)}:02`;
    const sale = [created, ...[FIRST_NAMES, LAST_NAMES, CITIES, PRODUCTS, [2, 1, 4, 1, 3]].map(pick)];
    return [...sale, ...(hasDiscount ? [pick(['0.05', '0.10', '0.25'])] : [])].join(',');
  });
  return {
    key: `sales/year=2021/month=01/day=${dd}/202101${dd}.json`,
    body: [hasDiscount ? `${HEADER},discount` : HEADER, ...rows, ''].join('\r\n'),
  };
}

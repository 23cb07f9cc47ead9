import { gzipSync } from 'node:zlib';

export const MIB = 1024 * 1024;
export const FILES_PER_FOLDER = 8;

const CITIES = ['Oslo', 'Lyon', 'Zürich', 'Porto', 'Gdańsk', 'Leeds', 'Turin'];

/** Only a file's last row has a fraction in `quantity`, so a reader that stops early gets the type wrong. */
const orderOf = (row, isLast) => ({
  id: 1_000_000 + row * 7,
  ordered: new Date(Date.UTC(2023, 0, 1) + row * 61_000).toISOString().slice(0, 19).replace('T', ' '),
  city: CITIES[row % CITIES.length],
  product: `product-${(row * 31) % 997}`,
  price: ((row * 7919) % 100_000) / 100 + 0.01,
  quantity: isLast ? 0.5 : row % 12,
  paid: row % 3 > 0,
});

export const TEXT_COLUMNS =
  'id bigint, ordered string, city string, product string, price double, quantity double, paid boolean';

const FORMATS = {
  csv: { header: `${Object.keys(orderOf(0)).join()}\n`, line: (order) => Object.values(order).join() },
  json: { header: '', line: JSON.stringify },
};

/** `{ body, rows }` for a file of 1 MiB, before compression. `extension` is csv, json or csv.gz. */
export function textFile(extension) {
  const { header, line } = FORMATS[extension.replace('.gz', '')];
  const lines = [];
  for (let bytes = header.length, isLast = false; !isLast;) {
    isLast = bytes > MIB - 300;
    const order = orderOf(lines.length, isLast);
    lines.push(`${line({ ...order, price: Number(order.price.toFixed(2)) })}\n`);
    bytes += Buffer.byteLength(lines.at(-1));
  }
  const body = Buffer.from(header + lines.join(''));
  return { body: extension.endsWith('.gz') ? gzipSync(body) : body, rows: lines.length };
}

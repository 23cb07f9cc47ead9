import { OURS } from './contenders.js';
import { LATENCY } from './workload.js';

const WIDTH = 720;
const MARGIN = 20;
const ROW = 28;
const BAR = { left: 130, longest: 440, height: 20 };
const COLOURS = { ours: '#0969da', peer: '#afb8c1', text: '#1f2328', note: '#59636e' };

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;

function bar({ name, seconds }, slowest, y, remark) {
  const width = Math.max(1, Math.round((BAR.longest * seconds) / slowest));
  const fill = name === OURS ? COLOURS.ours : COLOURS.peer;
  return [
    text(BAR.left - 10, y, name, 'text-anchor="end"'),
    `<rect x="${BAR.left}" y="${y - 15}" width="${width}" height="${BAR.height}" rx="2" fill="${fill}"/>`,
    text(BAR.left + width + 8, y, `${seconds.toFixed(1)} s${remark}`),
  ].join('');
}

/** Each row draws itself at a given height. A scenario's bars are scaled to its slowest run. */
function scenarioRows({ title, runs }) {
  const slowest = Math.max(...runs.map(({ seconds }) => seconds));
  const heading = `${title}: ${runs[0].partitions.toLocaleString('en-US')} partitions`;
  const namesPasses = runs.some(({ pass }) => pass !== runs[0].pass);
  return [
    (y) => text(MARGIN, y, heading, 'font-weight="600"'),
    ...runs.map((run) => (y) => bar(run, slowest, y, namesPasses ? `, ${run.pass}` : '')),
    () => '',
  ];
}

/** An SVG of the wall times in the scenarios that have peers. Its own background suits dark pages too. */
export function chart(results) {
  const { list, object, glue } = LATENCY;
  const note = `Whole processes; shorter is better. Simulated latency: listing ${list} ms, object ${object} ms, Glue ${glue} ms.`;
  const rows = [
    ...results.filter(({ runs }) => runs.some(({ name }) => name !== OURS)).flatMap(scenarioRows),
    (y) => text(MARGIN, y, note, `font-size="12" fill="${COLOURS.note}"`),
  ];
  const height = rows.length * ROW + MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="sans-serif" font-size="14" fill="${COLOURS.text}">`,
    `<title>Seconds for one pass: ${OURS} and its peers</title>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`,
    ...rows.map((draw, index) => draw((index + 1) * ROW)).filter(Boolean),
    '</svg>\n',
  ].join('\n');
}

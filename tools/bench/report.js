import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { chart } from './chart.js';
import { listings, objectReads } from './targets.js';
import { LATENCY } from './workload.js';

const RESULTS = new URL('results.json', import.meta.url);
const CHART = new URL('../../docs/performance.svg', import.meta.url);

const format = (cell) => cell.toLocaleString('en-US', { maximumFractionDigits: 2 });

/** Columns of numbers align right. */
function table(header, rows) {
  const lines = [header, ...rows].map((row) => row.map(format));
  const pad = (cell, column) => {
    const width = Math.max(...lines.map((line) => line[column].length));
    return typeof rows[0][column] === 'number' ? cell.padStart(width) : cell.padEnd(width);
  };
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

function runsTable(results) {
  const header = ['Work', 'Tool', 'Pass', 'Partitions', 'Seconds', 'MB', 'Lists', 'Reads', 'Glue', 'Writes'];
  const rows = Object.entries(results).flatMap(([scenario, { runs }]) =>
    runs.map((run) => {
      const traffic = [listings(run), objectReads(run), run.counts.glue, run.counts.glueWrites];
      return [scenario, run.name, run.pass, run.partitions, run.seconds, run.peakMb, ...traffic];
    }),
  );
  return table(header, rows);
}

function checksTable(results) {
  const rows = Object.values(results).flatMap(({ title, checks }) =>
    checks.map(({ what, value, target, met }) => [title, value, what, target, met ? 'met' : 'MISSED']),
  );
  return rows.length > 0
    ? table(['Work', 'Result', '', 'Target', ''], rows)
    : 'No target applies without peers.';
}

export const summary = (results) => `${runsTable(results)}\n\n${checksTable(results)}`;

/** Replaces the saved results of these scenarios, keeps the others, and redraws the chart. */
export function save(results) {
  const saved = existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : {};
  const conditions = {
    date: new Date().toISOString().slice(0, 10),
    node: process.version,
    cores: availableParallelism(),
    latencyMs: LATENCY,
  };
  for (const [name, result] of Object.entries(results)) saved[name] = { ...result, conditions };
  writeFileSync(RESULTS, `${JSON.stringify(saved, null, 2)}\n`);
  writeFileSync(CHART, chart(Object.values(saved)));
}

import { join } from 'node:path';
import { runCommand } from '../rig/command.js';
import { isolatedEnvironment } from '../rig/environment.js';
import { PROJECT_ROOT } from '../rig/node-modules.js';
import { startStandInProcess } from '../../test/support/stand-in/index.js';
import { TEXT_COLUMNS, textFile } from './text-workload.js';
import { BUCKET, COLUMNS, DATABASE, hourlyKeys, LATENCY, parquetFile } from './workload.js';

const MEASURE = join(PROJECT_ROOT, 'tools/bench/measure.py');

/** An empty bucket and database in the stand-in, and the contenders' runs against them. */
class Lake {
  #standIn;
  #hours = 0;
  #columns = COLUMNS.map(({ name, type }) => `${name} ${type}`).join(', ');
  #rowsPerHour;

  constructor(standIn) {
    this.#standIn = standIn;
  }

  /** Adds hourly partitions after the last one. */
  async addHours(hours, files) {
    await this.#standIn.s3.putMany(BUCKET, hourlyKeys({ from: this.#hours, hours, files }), parquetFile());
    this.#hours += hours;
  }

  /** Fills an empty lake with text files of 1 MiB, or of `repeat` times that. */
  async addText(extension, { hours, files, repeat }) {
    const { body, rows } = textFile(extension);
    const keys = [...hourlyKeys({ hours, files, extension })];
    if (repeat) for (const key of keys) await this.#standIn.s3.put(BUCKET, key, body, { repeat });
    else await this.#standIn.s3.putMany(BUCKET, keys, body);
    [this.#hours, this.#columns, this.#rowsPerHour] = [hours, TEXT_COLUMNS, rows * files * (repeat ?? 1)];
  }

  /** Brings a contender's table up to date with no latency, as the starting point of a measured pass. */
  async prepare(contender) {
    await this.#run(contender, 'preparing', {});
  }

  /** Gives `{ name, pass, partitions, seconds, peakMb, counts }`. Rejects if the table comes out wrong. */
  measure(contender, pass) {
    return this.#run(contender, pass, LATENCY);
  }

  async #run(contender, pass, latency) {
    const { name, input } = contender;
    const command = await contender.command();
    console.error(`  ${name}: ${pass}`);
    await this.#standIn.configure({ latency });
    await this.#standIn.resetCounts();
    const env = { ...isolatedEnvironment({ endpoint: this.#standIn.endpoint }), ...contender.env };
    const output = await runCommand('python3', [MEASURE, ...command], { env, input }).catch((error) => {
      throw new Error(`${name} failed: ${error.stderr?.trim() ?? error.message}`);
    });
    const usage = JSON.parse(output);
    if (contender.table) await this.#verify(contender);
    return { name, pass, partitions: this.#hours, ...usage, counts: await this.#standIn.counts() };
  }

  async #verify({ name, table }) {
    const { glue } = this.#standIn;
    const count = await glue.partitionCount(DATABASE, table);
    if (count !== this.#hours) throw new Error(`${name} left ${count} partitions, not ${this.#hours}`);
    const { Columns } = (await glue.table(DATABASE, table)).StorageDescriptor;
    const found = Columns.map(({ Name, Type }) => `${Name} ${Type}`).join(', ');
    if (found !== this.#columns) {
      throw new Error(`${name} left the columns (${found}), not (${this.#columns})`);
    }
    for (const { Parameters } of this.#rowsPerHour ? await glue.partitions(DATABASE, table) : []) {
      if (Number(Parameters.recordCount) === this.#rowsPerHour) continue;
      throw new Error(`${name} counted ${Parameters.recordCount} records, not ${this.#rowsPerHour}`);
    }
  }
}

/** Runs `work(standIn)` on a stand-in of its own, which has the database. */
export async function withStandIn(work) {
  // Empty pages are there to test correctness. Here they would charge requests that real Glue seldom does.
  const standIn = await startStandInProcess({ emptyPages: false });
  try {
    await standIn.glue.call('CreateDatabase', { DatabaseInput: { Name: DATABASE } });
    return await work(standIn);
  } finally {
    await standIn.stop();
  }
}

export const withLake = (work) => withStandIn((standIn) => work(new Lake(standIn)));

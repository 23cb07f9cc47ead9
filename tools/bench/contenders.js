// A contender is `{ name, table, command() }`, with optional `input` and `env`:
// a whole process that brings its own Glue table up to date.
import { join } from 'node:path';
import { PROJECT_ROOT } from '../rig/node-modules.js';
import { ensurePythonEnvironment } from '../rig/pypi.js';
import { ensureDataTools } from '../rig/python.js';
import { DATABASE, LOCATION } from './workload.js';

export const OURS = 'glue-catalog';
const DUCKDB = ['duckdb==1.5.5', 'duckdb-extension-httpfs==1.5.5'];
const PEER_TABLE = 'peer';

/** `glue-catalog sync` with every default, except what `spec` and `transport` say. */
export function ours(spec = {}, transport = 'direct') {
  const manifest = {
    apiVersion: 'gluecatalog.dev/v1alpha1',
    kind: 'GlueTable',
    metadata: { name: 'events' },
    spec: { database: DATABASE, location: LOCATION, ...spec },
  };
  const main = join(PROJECT_ROOT, 'dist/cli/main.js');
  return {
    name: OURS,
    table: 'events',
    env: { GLUE_CATALOG_AWS_TRANSPORT: transport },
    input: JSON.stringify(manifest),
    command: async () => [process.execPath, main, 'sync', '-f', '-', '-o', 'json'],
  };
}

/** `sampling` is the share of the files that it opens; it opens at least one. */
export function awswrangler({ sampling }) {
  const script = join(PROJECT_ROOT, 'tools/bench/peers/store_parquet_metadata.py');
  return {
    name: 'awswrangler',
    table: PEER_TABLE,
    command: async () => [await tool('python'), script, DATABASE, PEER_TABLE, LOCATION, String(sampling)],
  };
}

/** It cannot create a table, so it follows awswrangler and uses the same one. */
export function glutil() {
  return {
    name: 'glutil',
    table: PEER_TABLE,
    command: async () => [await tool('glutil'), 'create-partitions', DATABASE, PEER_TABLE],
  };
}

/** It only finds the schema, and writes no table. `scan` is parquet, csv or json. */
export function duckdb(scan) {
  const script = join(PROJECT_ROOT, 'tools/bench/peers/describe_with_duckdb.py');
  const python = async () => join(await ensurePythonEnvironment({ name: 'duckdb', pins: DUCKDB }), 'python');
  return { name: 'DuckDB', command: async () => [await python(), script, scan, LOCATION] };
}

const tool = async (name) => join(await ensureDataTools(), name);

import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cachePath, ensureCached } from './cache.js';
import { probeCommand } from './command.js';
import { awsVariables, isolatedEnvironment } from './environment.js';
import { findJava } from './java.js';
import { startServer, waitUntilReady } from './server.js';

const POM = fileURLToPath(new URL('trino/pom.xml', import.meta.url));
const SERVER = fileURLToPath(new URL('trino/Server.java', import.meta.url));
const BUILD_CLASSPATH = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
const JVM_FLAGS = [
  '--add-modules=jdk.incubator.vector',
  '-Xmx2g',
  '-XX:TieredStopAtLevel=1',
  '-XX:-UsePerfData',
  '-Duser.timezone=UTC',
];

/** Resolves to `{ java, classpath }`, fetching Trino's jars on first use. */
export async function ensureTrino() {
  const java = await findJava();
  const pins = readFileSync(POM, 'utf8');
  const home = await ensureCached({ name: 'trino', label: 'Trino', pins }, async (dir, run) => {
    if (!(await probeCommand('mvn', ['--version']))) {
      throw new Error(
        'Trino is fetched with Maven, and `mvn --version` fails. Install Maven 3.6.3 or later.',
      );
    }
    await run('mvn', [
      '--batch-mode',
      `--file=${POM}`,
      `-Dmaven.repo.local=${cachePath('maven-repository')}`,
      `-Dmdep.outputFile=${join(dir, 'classpath')}`,
      BUILD_CLASSPATH,
    ]);
  });
  return { java, classpath: readFileSync(join(home, 'classpath'), 'utf8').trim() };
}

/**
 * Starts Trino with the catalog `hive` over the Glue and S3 at `endpoint`. Resolves to `{ query(sql), stop() }`.
 * `query` resolves to `{ columns: [{ name, type }], rows: [[value]] }`, or rejects with Trino's message.
 * An integer too large for a number is a BigInt.
 */
export async function startTrino({ endpoint }) {
  const catalog = Object.entries(catalogProperties(endpoint)).map((pair) => pair.join('='));
  const { java, classpath } = await ensureTrino();
  return startServer('trino', async (sandbox) => {
    const urlFile = join(sandbox.dir, 'url');
    const job = sandbox.start(
      java,
      [...JVM_FLAGS, `-Djava.io.tmpdir=${sandbox.dir}`, SERVER, urlFile, ...catalog],
      {
        env: { ...isolatedEnvironment({ endpoint }), CLASSPATH: classpath },
      },
    );
    const url = await waitUntilReady('Trino', job, () => readFile(urlFile, 'utf8'));
    return { query: (sql) => query(url, sql) };
  });
}

function catalogProperties(endpoint) {
  const aws = awsVariables(endpoint);
  return {
    'hive.metastore': 'glue',
    'hive.metastore.glue.endpoint-url': endpoint,
    'hive.metastore.glue.region': aws.AWS_REGION,
    'hive.metastore.glue.aws-access-key': aws.AWS_ACCESS_KEY_ID,
    'hive.metastore.glue.aws-secret-key': aws.AWS_SECRET_ACCESS_KEY,
    // moto gives every partition in each segment, and has no column statistics.
    'hive.metastore.glue.partitions-segments': 1,
    'hive.table-statistics-enabled': false,
    'hive.collect-column-statistics-on-write': false,
    // A query must see what changed just before it.
    'hive.metastore-cache-ttl': '0s',
    'hive.metastore-stats-cache-ttl': '0s',
    'hive.file-status-cache-expire-time': '0s',
    'hive.recursive-directories': true,
    'hive.non-managed-table-writes-enabled': true,
    'hive.allow-register-partition-procedure': true,
    'fs.native-s3.enabled': true,
    's3.endpoint': endpoint,
    's3.region': aws.AWS_REGION,
    's3.path-style-access': true,
    's3.aws-access-key': aws.AWS_ACCESS_KEY_ID,
    's3.aws-secret-key': aws.AWS_SECRET_ACCESS_KEY,
  };
}

async function query(url, sql) {
  const result = { columns: [], rows: [] };
  let page = await fetchPage(`${url}/v1/statement`, { method: 'POST', body: sql });
  for (;;) {
    if (page.error) throw new Error(`${page.error.errorName}: ${page.error.message}`);
    if (page.columns) result.columns = page.columns.map(({ name, type }) => ({ name, type }));
    result.rows = result.rows.concat(page.data ?? []);
    if (!page.nextUri) return result;
    page = await fetchPage(page.nextUri);
  }
}

async function fetchPage(url, init) {
  const headers = {
    'X-Trino-User': 'rig',
    'X-Trino-Catalog': 'hive',
    // Without it, Trino rounds times to milliseconds.
    'X-Trino-Client-Capabilities': 'PARAMETRIC_DATETIME',
  };
  const response = await fetch(url, { ...init, headers });
  const text = await response.text();
  if (!response.ok) throw new Error(`Trino answered ${response.status}: ${text}`);
  // Imported late, because this file is loaded before `npm ci` has run.
  const { parse } = await import('lossless-json');
  return parse(text, null, exactNumber);
}

function exactNumber(text) {
  const number = Number(text);
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(number) ? BigInt(text) : number;
}

import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { runCommand } from '../rig/command.js';
import { ensureNodeModules, PROJECT_ROOT } from '../rig/node-modules.js';

// Each file there exports `title`, `run({ scale, withPeers })` giving `{ runs, checks }`, and maybe `onRequest`.
const SCENARIOS = readdirSync(new URL('scenarios', import.meta.url)).map((file) => basename(file, '.js'));
const USAGE = `Usage: npm run bench -- [scenario...] [--scale FRACTION] [--no-peers] [--no-build]

Scenarios: ${SCENARIOS.join(', ')}. "million" and "operator-too-large" run only when named.
  --scale      shrink the workloads, as in --scale 0.01
  --no-peers   measure glue-catalog alone
  --no-build   measure dist/ as it is

A run at full scale with peers updates tools/bench/results.json and docs/performance.svg.
The exit code is 1 if a table comes out wrong, or if a target is missed at full scale.`;

function readOptions() {
  const flag = { type: 'boolean' };
  const { values, positionals: names } = parseArgs({
    allowPositionals: true,
    options: { scale: { type: 'string', default: '1' }, 'no-peers': flag, 'no-build': flag, help: flag },
  });
  const unknown = names.find((name) => !SCENARIOS.includes(name));
  if (unknown) throw new Error(`There is no scenario "${unknown}". Choose from ${SCENARIOS.join(', ')}.`);
  const scale = Number(values.scale);
  if (!(scale > 0 && scale <= 1)) throw new Error('--scale must be above 0 and at most 1.');
  return { names, scale, help: values.help, withPeers: !values['no-peers'], build: !values['no-build'] };
}

async function build() {
  console.error('[setup] Building');
  await runCommand('npm', ['run', '--silent', '--prefix', PROJECT_ROOT, 'build']).catch((error) => {
    throw new Error(`The build failed:\n${error.stdout || error.message}`);
  });
}

/** A scenario that fails does not cost the others their results. */
async function runScenarios({ names, ...options }) {
  const results = {};
  for (const name of names.length > 0 ? names : SCENARIOS) {
    const { title, onRequest, run } = await import(`./scenarios/${name}.js`);
    if (onRequest && names.length === 0) continue;
    console.error(title);
    try {
      results[name] = { title, ...(await run(options)) };
    } catch (error) {
      fail(error);
    }
  }
  return results;
}

function fail(error) {
  console.error(`[bench] ${error.message}`);
  process.exitCode = 1;
}

async function main() {
  const options = readOptions();
  if (options.help) return console.log(USAGE);
  ensureNodeModules();
  if (options.build) await build();
  const results = await runScenarios(options);
  if (Object.keys(results).length === 0) return;

  // Imported late, because it needs the packages installed above.
  const { save, summary } = await import('./report.js');
  console.log(`\n${summary(results)}`);
  if (options.scale < 1) return console.log('\nThe targets are set for full scale. Nothing was saved.');
  if (options.withPeers) save(results);
  if (Object.values(results).some(({ checks }) => checks.some(({ met }) => !met))) process.exitCode = 1;
}

await main().catch(fail);

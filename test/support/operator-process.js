import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isolatedEnvironment } from '../../tools/rig/environment.js';
import { createSandbox } from '../../tools/rig/sandbox.js';
import { cliPath } from './cli.js';
import { eventually } from './eventually.js';

/** A real `glue-catalog run` in a sandbox, with what its logs, probes and metrics show. */
export function spawnOperator({ endpoint, kubeconfig, args = [], env, cli = cliPath() }) {
  const sandbox = createSandbox('operator');
  const addresses = ['--metrics-bind-address=127.0.0.1:0', '--health-probe-bind-address=127.0.0.1:0'];
  const job = sandbox.start(process.execPath, [cli, 'run', '--log-level=debug', ...addresses, ...args], {
    env: { ...isolatedEnvironment({ endpoint, kubeconfig }), ...env },
  });
  const logPath = join(sandbox.dir, `${process.execPath.split('/').at(-1)}.log`);
  /** Throws if a line is not JSON. */
  const logs = () =>
    readFileSync(logPath, 'utf8')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));

  async function logged(message) {
    const line = await eventually(() => {
      const found = job.hasEnded() || logs().find(({ msg }) => msg === message);
      if (!found) throw new Error(`The operator has not logged "${message}":\n${job.logTail()}`);
      return found;
    });
    if (line === true) throw new Error(`The operator has ended:\n${job.logTail()}`);
    return line;
  }

  const fetchFrom = async (server, path) =>
    fetch(`http://127.0.0.1:${(await logged(`Serving ${server}`)).port}${path}`);

  return {
    pid: job.pid,
    logs,
    logged,
    kill: job.kill,
    dispose: sandbox.stop,
    /** The passes of a resource that ran to their end, as `{ reason, causes, partial }`. */
    passes: ({ kind, metadata: { namespace, name } }) =>
      logs().filter(
        ({ msg, resource }) =>
          msg === 'Pass ended' && resource === [kind, namespace, name].filter(Boolean).join('/'),
      ),
    probe: async (path) => (await fetchFrom('probes', path)).status,
    /** Values by series, such as `gluecatalog_partition_changes_total{action="create"}`. */
    async metrics() {
      const lines = (await (await fetchFrom('metrics', '/metrics')).text()).matchAll(/^([a-z].*) (\S+)$/gm);
      return Object.fromEntries([...lines].map(([, series, value]) => [series, Number(value)]));
    },
    /** Sends SIGTERM, and resolves to the exit code. */
    stop() {
      process.kill(job.pid, 'SIGTERM');
      return job.wait();
    },
  };
}

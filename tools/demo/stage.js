import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { delimiter, join } from 'node:path';
import { awsVariables, isolatedEnvironment } from '../rig/environment.js';
import { PROJECT_ROOT } from '../rig/node-modules.js';
import { createSandbox } from '../rig/sandbox.js';
import { waitUntilReady } from '../rig/server.js';
import { toolPath } from '../rig/tools.js';
import { openAccount } from './account.js';

const FORGET_USERS_OWN = String.raw`for name in $(env | sed -n 's/^\(AWS_[A-Za-z0-9_]*\)=.*/\1/p'); do unset "$name"; done`;

const quoted = (text) => `'${text.replaceAll("'", `'\\''`)}'`;

/** A shell in which `kubectl` and `glue-catalog` reach only the local servers. It runs commands as they are shown. */
export async function openStage({ terminal, endpoint, cli }) {
  const kubectl = await toolPath('kubectl');
  const sandbox = createSandbox('demo');
  const bin = join(sandbox.dir, 'bin');
  writeCommands(bin, { kubectl: [kubectl], 'glue-catalog': [process.execPath, cli] });
  const kube = { KUBECONFIG: devNull, KUBECACHEDIR: join(sandbox.dir, 'cache'), KUBERC: 'off' };
  const account = openAccount(endpoint);
  const operatorLog = join(sandbox.dir, 'operator.log');

  function start(command, logPath, variables) {
    const PATH = bin + delimiter + process.env.PATH;
    const env = { ...isolatedEnvironment({ endpoint }), ...kube, PATH, ...variables };
    const job = sandbox.start('/bin/sh', ['-c', `exec ${command} >${quoted(logPath)} 2>&1`], {
      env,
      cwd: PROJECT_ROOT,
    });
    return { ...job, logTail: () => readFileSync(logPath, 'utf8') };
  }

  return {
    terminal,
    account,
    operatorLog,
    useCluster: (kubeconfig) => (kube.KUBECONFIG = kubeconfig),

    /** Shows a command and its output, and resolves to the output. Any other exit code ends the story. */
    async run(command, { exitCode = 0 } = {}) {
      terminal.command(command);
      const colour = terminal.hasColour ? { FORCE_COLOR: '1' } : {};
      const job = start(command, join(sandbox.dir, 'command.log'), colour);
      const code = await job.wait();
      const output = job.logTail();
      terminal.output(output);
      if (code !== exitCode) throw new Error(`\`${command}\` exited with ${code}, not ${exitCode}.`);
      return output;
    },

    /** Resolves once the operator has started. */
    async runOperator(command, kubeconfig) {
      terminal.command(`${command} &`);
      const job = start(command, operatorLog, { KUBECONFIG: kubeconfig });
      await waitUntilReady('The operator', job, async () => job.logTail().includes('"level":"info"'));
    },

    /** Writes a file that points another shell at the same servers, and returns the command that loads it. */
    shareShell() {
      const path = join(sandbox.dir, 'env.sh');
      const exports = Object.entries({ ...awsVariables(endpoint), ...kube }).map(
        ([name, value]) => `export ${name}=${quoted(value)}`,
      );
      const commands = `export PATH=${quoted(bin + delimiter)}"$PATH"`;
      const proxies = ['NO_PROXY', 'no_proxy'].map((name) => `export ${name}="127.0.0.1,\${${name}-}"`);
      writeFileSync(path, [FORGET_USERS_OWN, ...exports, commands, ...proxies, ''].join('\n'));
      return `. ${/^[\w/.-]+$/.test(path) ? path : quoted(path)}`;
    },

    stop() {
      account.close();
      return sandbox.stop();
    },
  };
}

function writeCommands(bin, commands) {
  mkdirSync(bin);
  for (const [name, words] of Object.entries(commands)) {
    writeFileSync(join(bin, name), `#!/bin/sh\nexec ${words.map(quoted).join(' ')} "$@"\n`, { mode: 0o755 });
  }
}

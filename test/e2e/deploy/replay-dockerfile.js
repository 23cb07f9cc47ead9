import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, join, posix } from 'node:path';
import { runCommand } from '../../../tools/rig/command.js';

// `npm run` puts the checkout's own tools on PATH.
const SYSTEM_PATH = process.env.PATH.split(delimiter).filter((folder) => !folder.endsWith('node_modules/.bin'));

/**
 * Follows a Dockerfile with a folder for each stage's root, and `nodeFolder` for its base image. An instruction
 * that it cannot follow is an error. Resolves to the last stage: `{ root, workdir, env, user, entrypoint }`.
 */
export async function replayDockerfile({ context, into, nodeFolder, nodeMajor }) {
  const stages = new Map();
  let stage;
  const inStage = (path) => join(stage.root, posix.resolve(stage.workdir, path));

  const instructions = {
    FROM(text) {
      const [image, , name = 'last'] = text.split(' ');
      if (!image.startsWith(`node:${nodeMajor}-`)) throw new Error(`${image} is not Node ${nodeMajor}.`);
      const env = { PATH: [nodeFolder, ...SYSTEM_PATH].join(delimiter) };
      stage = { root: join(into, name), workdir: '/', env };
      stages.set(name, stage);
    },
    WORKDIR(path) {
      mkdirSync(inStage(path), { recursive: true });
      stage.workdir = posix.resolve(stage.workdir, path);
    },
    COPY(text) {
      const [, from, paths] = /^(?:--from=(\w+) )?(.*)$/.exec(text);
      const sources = paths.split(' ');
      const target = sources.pop();
      for (const source of sources) {
        const origin = from ? join(stages.get(from).root, source) : inContext(context, source);
        const copy = inStage(target.endsWith('/') ? target + posix.basename(source) : target);
        cpSync(origin, copy, { recursive: true, verbatimSymlinks: true });
      }
    },
    RUN: (line) =>
      runCommand('sh', ['-c', `cd "$0" && { ${line}; } 1>&2`, inStage('.')], {
        env: { ...process.env, NODE_ENV: undefined, ...stage.env },
      }),
    ENV: (text) => Object.assign(stage.env, Object.fromEntries([text.split('=')])),
    USER: (user) => (stage.user = user),
    ENTRYPOINT: (text) => (stage.entrypoint = JSON.parse(text)),
    CMD() {},
    EXPOSE() {},
  };

  for (const line of readFileSync(join(context, 'Dockerfile'), 'utf8').match(/^[^#\n].*/gm)) {
    const [, name, text] = /^(\S+) ?(.*)$/.exec(line);
    if (!Object.hasOwn(instructions, name)) throw new Error(`Cannot replay: ${line}`);
    console.error(line);
    await instructions[name](text);
  }
  return stage;
}

/** .dockerignore leaves out everything but the names that it lists. */
function inContext(context, name) {
  const listed = readFileSync(join(context, '.dockerignore'), 'utf8').split('\n');
  if (!listed.includes(`!${name}`) || !existsSync(join(context, name))) {
    throw new Error(`${name} is not in the build context. Check .dockerignore.`);
  }
  return join(context, name);
}

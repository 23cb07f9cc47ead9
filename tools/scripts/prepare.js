// Builds dist/ for `npm pack` and for an install from a git URL. npm also runs this after `npm ci`, which needs no build.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';

const COMPILER = 'node_modules/typescript/bin/tsc';
const command = process.env.npm_command;

if (command === 'ci') process.exit(0);
if (!existsSync(COMPILER)) {
  // For a global install from git, npm fetches no development packages and would leave a dead link.
  if (process.env.npm_config_global === 'true') {
    console.error(
      'npm cannot build this during a global install. Use: npm install -g "$(npm pack -s GIT_URL)"',
    );
    process.exit(1);
  }
  console.error('dist/ was not built, because TypeScript is not installed. Run `npm ci` first.');
  // Installing without the development packages is no fault; packing without a build is.
  process.exit(command === 'pack' || command === 'publish' ? 1 : 0);
}
rmSync('dist', { recursive: true, force: true });
// `npm run typecheck` checks the types. Leaving that out makes an install several times quicker.
process.exit(spawnSync(process.execPath, [COMPILER, '--noCheck'], { stdio: 'inherit' }).status ?? 1);

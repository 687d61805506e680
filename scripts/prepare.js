// Builds after `npm ci`, before `npm pack`, and when installed from a git URL.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

// For `npm install --global` of a git URL, npm passes `--global` on to the install inside its temporary clone. That
// fetches no build tools, and leaves a link to the clone where the package is about to be unpacked.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  const target = `${process.env.npm_config_global_prefix}/lib/node_modules/irstep`;
  if (lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink() && realpathSync(target) === realpathSync('.')) {
    unlinkSync(target);
    mkdirSync(target);
  }
}
if (!existsSync('node_modules/esbuild')) run('npm ci --global=false --prefix=. --include=dev --ignore-scripts');
run('npm run --silent build --global=false --prefix=.');

// Builds after `npm ci`, before `npm pack`, and when installed from a git URL.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// For `npm install --global` of a git URL, npm passes `--global` on to the install that should fetch the build tools.
const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project', npm_config_prefix: '' };
if (!existsSync('node_modules/esbuild'))
  execSync('npm ci --include=dev --ignore-scripts', { env, stdio: ['ignore', 2, 2] });
execSync('npm run --silent build', { env, stdio: ['ignore', 2, 2] });

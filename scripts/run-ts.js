// Runs a TypeScript program of the project, which Node 20 cannot do itself: node scripts/run-ts.js FILE ARGS...
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { common } from './bundle.js';

const [entry] = process.argv.splice(2, 1);
const outfile = resolve('node_modules/.cache/irstep', `${entry.replaceAll('/', '-')}.mjs`);
await build({ ...common, entryPoints: [entry], outfile, packages: 'external', sourcemap: 'inline' });
process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile).href);

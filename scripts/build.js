import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { common, inkShims } from './bundle.js';

/** The licence texts of the bundled packages, which must be distributed with them. */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const files = readdirSync(folder)
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => `${folder}/${file}`);
    const texts = [...files, `${folder}/build/licenses.md`]
      .filter(existsSync)
      .map((file) => readFileSync(file, 'utf8'));
    return `${name} ${version} (${license})\n\n${texts.join('\n')}`;
  });
}

/** Replaces the modules whose paths match `filter` with `contents`. */
const replacing = (filter, contents) => ({
  name: String(filter),
  setup(bundler) {
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: String(filter) }));
    bundler.onLoad({ filter: /./, namespace: String(filter) }, () => ({ contents }));
  },
});

/** Compiles and evaluates the table of commands, which Node cannot import as TypeScript. */
async function loadCommandTable() {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ['source/cli/table.ts'],
    write: false,
    banner: {},
    // meow passes its own URL to `createRequire`, which refuses a `data:` URL.
    define: { 'import.meta.url': JSON.stringify(import.meta.url) },
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}

const command = { entryPoints: ['source/cli.tsx'], minifyWhitespace: true, minifySyntax: true };

// All of `dist` is published, so nothing from an earlier build may stay in it.
rmSync('dist', { recursive: true, force: true });
const [{ printingWords }, { metafile }] = await Promise.all([
  loadCommandTable(),
  build({
    ...common,
    ...command,
    outfile: 'dist/whole.js',
    metafile: true,
    alias: inkShims,
    // Yoga would load its WebAssembly through `fetch`, which makes Node load its whole HTTP client.
    define: { ...common.define, fetch: 'undefined' },
    // Ink imports React's developer tools only when DEV is set, and they are not installed.
    plugins: [replacing(/^\.\/devtools\.js$/, '')],
  }),
  build({
    ...common,
    ...command,
    outfile: 'dist/print.cjs',
    // Node starts CommonJS sooner than an ES module.
    format: 'cjs',
    banner: { js: '"use strict";' },
    supported: { 'dynamic-import': false },
    define: { ...common.define, 'import.meta.url': '"file:///"' },
    plugins: [replacing(/\/ui\/stepper\.js$/, 'export const runStepper = undefined;')],
  }),
  build({ ...common, entryPoints: ['source/index.ts'], outdir: 'dist', banner: {} }),
]);
copyFileSync('scripts/launcher.cjs', 'dist/irstep.cjs');
writeFileSync('dist/printing.json', JSON.stringify(printingWords()));
chmodSync('dist/irstep.cjs', 0o755);
writeFileSync('dist/LICENSES.txt', licences(Object.keys(metafile.inputs)).join('\n\n----\n\n'));

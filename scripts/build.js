import { chmodSync, copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { common } from './bundle.js';

/** The licences of the packages that are bundled, which ask to be passed on with them. */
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

// irstep decides about colour itself, so chalk need not ask the terminal.
const noColourProbe = replacing(/^#supports-color$/, 'export default { stdout: { level: 1 }, stderr: { level: 1 } };');
// meow finds and normalises package.json, and loading the code for that is a fifth of a short run. irstep uses neither.
const leanMeow = {
  name: 'lean-meow',
  setup(bundler) {
    bundler.onLoad({ filter: /meow\/build\/(?:dependencies|options)\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8')
        .replace(/^(var (?:normalize|lib)Exports = )require.*/gm, '$1() => {};')
        .replace(
          /^import \{ a as readPackageUpSync.*/m,
          'const readPackageUpSync = () => {}, normalizePackageData = () => {};',
        ),
    }));
  },
};
// Ink never has to wrap or cut our rows, and the modules for that are slow to load.
const noWrapping = replacing(/^(?:wrap-ansi|cli-truncate|slice-ansi)$/, 'export default (text) => text;');
const small = { entryPoints: ['source/cli.tsx'], minifyWhitespace: true, minifySyntax: true };

// All of `dist` is published, so nothing from an earlier build may stay in it.
rmSync('dist', { recursive: true, force: true });
const [{ metafile }] = await Promise.all([
  build({
    ...common,
    ...small,
    outfile: 'dist/whole.js',
    metafile: true,
    alias: {
      '@alcalzone/ansi-tokenize': './source/ui/ink-shims/ansi-tokenize.ts',
      'string-width': './source/ui/ink-shims/string-width.ts',
    },
    // Yoga would load its WebAssembly through `fetch`, and so a whole HTTP client.
    define: { ...common.define, fetch: 'undefined' },
    plugins: [leanMeow, noColourProbe, noWrapping, replacing(/^\.\/devtools\.js$/, '')],
  }),
  build({
    ...common,
    ...small,
    outfile: 'dist/print.cjs',
    format: 'cjs',
    banner: { js: '"use strict";' },
    supported: { 'dynamic-import': false },
    define: { ...common.define, 'import.meta.url': '"file:///"' },
    plugins: [leanMeow, noColourProbe, replacing(/\/ui\/stepper\.js$/, 'export const runStepper = undefined;')],
  }),
  build({ ...common, entryPoints: ['source/index.ts'], outdir: 'dist', banner: {} }),
]);
copyFileSync('scripts/launcher.cjs', 'dist/irstep.cjs');
chmodSync('dist/irstep.cjs', 0o755);
writeFileSync('dist/LICENSES.txt', licences(Object.keys(metafile.inputs)).join('\n\n----\n\n'));

import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

rmSync('dist/chunks', { recursive: true, force: true });
const [{ metafile }] = await Promise.all([
  build({
    ...common,
    entryPoints: { irstep: 'source/cli.tsx' },
    outdir: 'dist',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    minifyWhitespace: true,
    minifySyntax: true,
    metafile: true,
  }),
  build({ ...common, entryPoints: ['source/index.ts'], outdir: 'dist', banner: {} }),
]);
writeFileSync('dist/irstep.js', `#!/usr/bin/env node\n${readFileSync('dist/irstep.js', 'utf8')}`);
chmodSync('dist/irstep.js', 0o755);
writeFileSync('dist/LICENSES.txt', licences(Object.keys(metafile.inputs)).join('\n\n----\n\n'));

/** Directories of dumps that releases of GCC wrote, each kept in `test/cases/gcc` as its files' texts by their names. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import type { Files } from './cli.js';

export const textsOf = (name: string): Record<string, string> =>
  JSON.parse(brotliDecompressSync(readFileSync(`test/cases/gcc/${name}.json.br`)).toString());

export function directoryOf(files: Files, texts: Record<string, string>) {
  const directory = `${files.write('')}.dumps`;
  mkdirSync(directory);
  for (const [file, text] of Object.entries(texts)) writeFileSync(`${directory}/${file}`, text);
  return directory;
}

export const caseOf = (files: Files, name: string) => directoryOf(files, textsOf(name));

/** Logs of Triton and IREE, which only the sweep runs. It writes them anew with `IRSTEP_TOOLS=record`. */
import { readFileSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';

const pathOf = (name: string) => `test/recordings/${name}.log.br`;

export const keptLog = (name: string) => brotliDecompressSync(readFileSync(pathOf(name))).toString();

export function keepLog(name: string, log: string) {
  if (process.env.IRSTEP_TOOLS !== 'record') return;
  const text = log.replaceAll(process.cwd(), '.');
  const local = [homedir(), tmpdir()].find((directory) => text.includes(`${directory}/`));
  if (local) throw new Error(`the log ${name} has a path in ${local}`);
  const params = { [constants.BROTLI_PARAM_LGWIN]: constants.BROTLI_MAX_WINDOW_BITS };
  writeFileSync(pathOf(name), brotliCompressSync(text, { params }));
}

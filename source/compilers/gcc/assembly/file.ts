/**
 * The file of assembly that `run` keeps among the dumps of a source file: the output of `-S -dp`, and a last line with
 * the digest of the last RTL dump. GCC does not know of the file, so a later compile into the same directory leaves it
 * behind. The digest then shows that it is stale, which times would not after a copy.
 */
import { createHash } from 'node:crypto';

const SUFFIX = '.irstep.s';
const SEAL = /^\/\* irstep: for the RTL dump with digest ([\da-f]+) \*\/$/;

/** The last RTL pass. Its file need not have the highest number, as the passes that a plugin adds are numbered last. */
export const LAST_PASS = 'dfinish (rtl)';

/** `stem` is what the names of the dumps begin with. */
export const assemblyFileOf = (stem: string): string => stem + SUFFIX;

/** Undefined for any other file. */
export const stemOfAssembly = (path: string): string | undefined =>
  path.endsWith(SUFFIX) ? path.slice(0, -SUFFIX.length) : undefined;

/** Only visible ASCII counts, as the reader sees a dump after its line ends and encoding have been cleaned. */
export function digestOf(chunks: Iterable<Buffer>): string {
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk.toString('latin1').replace(/[^!-~]+/g, ''), 'latin1');
  return hash.digest('hex');
}

export const sealFor = (digest: string): string => `/* irstep: for the RTL dump with digest ${digest} */\n`;

export const digestIn = (line: string): string | undefined => SEAL.exec(line)?.[1];

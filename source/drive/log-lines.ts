/** Tells a compiler's log from other text, by the `LogLines` of every compiler. */

import { stripVTControlCharacters } from 'node:util';
import { constants, gunzipSync } from 'node:zlib';
import { COMPILERS } from '../compilers/index.js';
import { isInputName } from './arguments.js';
import type { LogLines } from './driver.js';
import { type FileRange, readingFile } from './log-file.js';

/** How much of a file is searched for a banner: room for the warnings of a large compile, which come first. */
const HEAD_BYTES = 16 << 20;
/** Text shrinks about tenfold, and at most a thousandfold, so this much of a gzip file fits in memory. */
const COMPRESSED_HEAD_BYTES = 256 << 10;

/** The lines of a diagnostic. */
const DIAGNOSTIC =
  /^(?:$|\s|\d+ +\||\.\.\.|[^\s:]+:\d+|[^\s:]+: (?:warning|remark|note|error)\b|(?:warning|remark|note|help): |In (?:file included|module) |\d+ \w+ generated)/;
/** Before LLVM 17, clang quotes a source line as it is, above its caret. */
const CARET = /^[\s~]*\^/;

const KINDS: readonly LogLines[] = COMPILERS.flatMap(({ logLines }) => logLines ?? []);
const BANNER = new RegExp(KINDS.map(({ banner }) => banner.source).join('|'), 'gm');

export const isTracing = (line: string): boolean => KINDS.some(({ tracing }) => tracing?.test(line));

export function hasBanner(text: FileRange): boolean {
  for (const chunk of text.chunks()) if (chunk.toString('latin1').search(BANNER) >= 0) return true;
  return false;
}

function headOf(path: string): string {
  const bytes = readingFile(path, (text) => text.head(HEAD_BYTES));
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes.toString('latin1');
  try {
    const start = bytes.subarray(0, COMPRESSED_HEAD_BYTES);
    return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).toString('latin1', 0, HEAD_BYTES);
  } catch {
    return '';
  }
}

/** Whether a file is a log of passes, which `--save` may replace. IR is not, and nor are notes that quote a log. */
export function isPassLog(path: string): boolean {
  const text = stripVTControlCharacters(headOf(path));
  const [first, second] = text.matchAll(BANNER);
  // A module that was cut from a log often keeps its banner.
  if (!first || (!second && isInputName(path))) return false;
  const lines = text.slice(0, first.index).split('\n');
  const preamble = KINDS.find(({ banner }) => banner.test(first[0]))?.preamble;
  const isIndented = /^[ \t]/.test(lines[0]) && !isTracing(lines[0]);
  return (
    !isIndented &&
    lines.every(
      (line, at) => DIAGNOSTIC.test(line) || preamble?.test(line) || isTracing(line) || CARET.test(lines[at + 1] ?? ''),
    )
  );
}

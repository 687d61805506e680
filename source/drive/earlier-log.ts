/** Tells a log of passes, which `--save` may replace, from any other file: also from IR, and from notes that quote a log. */
import { closeSync, openSync, readSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { constants, gunzipSync } from 'node:zlib';
import { CHATTER } from '../compilers/llvm/log/chatter.js';
import { isInputName } from './arguments.js';

/** Room for the warnings of a large file, which come before the first dump. */
const HEAD_BYTES = 16 << 20;
/** Text shrinks about tenfold, and at most a thousandfold, so this much of a gzip file fits in memory. */
const COMPRESSED_HEAD_BYTES = 256 << 10;

/** A line that begins a dump of LLVM's, MLIR's or Go's. */
const BANNER =
  /^(?:(?:[;#] |\/\/ )?\*\*\* IR (?:Dump|Pass) |\/\/ -----\/\/ IR Dump |generating SSA for | {2}pass .* begin$)/gm;
/** What may stand before the first dump: the lines of a diagnostic, and in Go's log its headings. */
const MESSAGE =
  /^(?:$|\s|\d+ +\||\.\.\.|[^\s:]+:\d+|[^\s:]+: (?:warning|remark|note|error)\b|(?:warning|remark|note|help): |In (?:file included|module) |\d+ \w+ generated)/;
const FROM_GO = /^(?:go: |# \S+(?: \[\S+\])?$|compiling )/;
/** Before LLVM 17, clang quotes a source line as it is, above its caret. */
const CARET = /^[\s~]*\^/;

function headOf(path: string): string {
  const descriptor = openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(HEAD_BYTES);
    const bytes = buffer.subarray(0, readSync(descriptor, buffer));
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes.toString('latin1');
    const start = bytes.subarray(0, COMPRESSED_HEAD_BYTES);
    return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).toString('latin1', 0, HEAD_BYTES);
  } catch {
    return '';
  } finally {
    closeSync(descriptor);
  }
}

export function isPassLog(path: string): boolean {
  const text = stripVTControlCharacters(headOf(path));
  const [first, second] = text.matchAll(BANNER);
  // A module that was cut from a log often keeps its banner.
  if (!first || (!second && isInputName(path))) return false;
  const lines = text.slice(0, first.index).split('\n');
  const isGo = !first[0].includes('IR ');
  const isIndented = /^[ \t]/.test(lines[0]) && !CHATTER.test(lines[0]);
  return (
    !isIndented &&
    lines.every(
      (line, at) =>
        MESSAGE.test(line) || (isGo && FROM_GO.test(line)) || CHATTER.test(line) || CARET.test(lines[at + 1] ?? ''),
    )
  );
}

/** Tells a log of passes, which `--save` may replace, from any other file: also from IR, and from notes that quote a log. */
import { closeSync, openSync, readSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { constants, gunzipSync } from 'node:zlib';
import { CHATTER } from '../formats/llvm/log/chatter.js';
import { isInputName } from './source-name.js';

/** Room for the warnings of a large file, which come before the first dump. */
const HEAD_BYTES = 16 << 20;
/** Text shrinks about tenfold, and at most a thousandfold, so this much of a gzip file fits in memory. */
const COMPRESSED_HEAD_BYTES = 256 << 10;

/** A line that begins a dump of LLVM's, MLIR's or Go's. */
const BANNER =
  /^(?:(?:[;#] |\/\/ )?\*\*\* IR (?:Dump|Pass) |\/\/ -----\/\/ IR Dump |generating SSA for | {2}pass .* begin$)/gm;
/** What else a log may begin with: a diagnostic, or Go's heading for a package. */
const OPENING =
  /^(?:(?:[^\n]*: )?(?:warning|remark|note|error)\b[^\n]*:|In file included from |go: |# \S+(?: \[\S+\])?\n(?:generating SSA|compiling |\S+\.go:))/;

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
  const text = stripVTControlCharacters(headOf(path)).trimStart();
  const [first, second] = text.matchAll(BANNER);
  // A module that was cut from a log often keeps its banner.
  if (!first || (!second && isInputName(path))) return false;
  return first.index === 0 || OPENING.test(text) || CHATTER.test(text);
}

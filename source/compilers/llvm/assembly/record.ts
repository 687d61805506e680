/**
 * How `run` keeps a function's assembly in a log, after the dumps of its job. To LLVM, every line is a comment.
 *
 *     ; *** Assembly (irstep log format 3) of f
 *     ;|	.globl	f    # -- Begin function f
 *     ;|…
 *     ; *** End of assembly
 */
import { definedFile, locatedFile } from '../../../dumps/assembly.js';

export const RECORD_START = '; *** Assembly (irstep log format 3) of ';
export const RECORD_LINE = ';|';
export const RECORD_END = '; *** End of assembly';

/** A name that begins with this is not mangled, and the assembly leaves it out. */
export const UNMANGLED = '\x01';

/** LLVM puts these comments around each function. The first also shows how the target begins a comment. */
export const BEGINS_FUNCTION = /(?:^|\s)(\S+) -- Begin function (.+)$/;
const ENDS_FUNCTION = / -- End function$/;

/** The record of each wanted function in a file of assembly. It also has the `.file` lines that the function needs. */
export function* recordsOf(
  assembly: Iterable<string>,
  isWanted: (symbol: string) => boolean,
): Generator<{ symbol: string; record: string }> {
  const files = new Map<string | undefined, string>();
  let open: { symbol: string; lines: string[] } | undefined;
  for (const line of assembly) {
    const file = definedFile(line);
    if (file !== undefined) {
      files.set(file, line);
      continue;
    }
    const symbol = line.includes(' -- Begin ') ? BEGINS_FUNCTION.exec(line)?.[2] : undefined;
    if (symbol !== undefined) open = isWanted(symbol) ? { symbol, lines: [] } : undefined;
    open?.lines.push(line);
    if (!open || !ENDS_FUNCTION.test(line)) continue;
    const used = [...new Set(open.lines.map(locatedFile))].flatMap((number) => files.get(number) ?? []);
    const body = [...used, ...open.lines].map((each) => `${RECORD_LINE}${each}\n`).join('');
    yield { symbol: open.symbol, record: `${RECORD_START}${open.symbol}\n${body}${RECORD_END}\n` };
    open = undefined;
  }
}

/** The assembly in the lines between a record's first and last. */
export const linesOfRecord = (body: string): string[] =>
  body
    .split('\n')
    .slice(0, -1)
    .map((line) => line.slice(RECORD_LINE.length));

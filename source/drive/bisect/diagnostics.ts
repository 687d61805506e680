/** What a failing program printed, less the lines that do not say why it failed. */
import type { FileRange } from '../log-file.js';

/** Enough of what a test or compiler printed to show why it failed. */
const MOST_KEPT_LINES = 20;
/** Errors are kept from before those lines too. The first few are the causes of the rest. */
const MOST_EARLIER_ERRORS = 5;

/** A frame of a backtrace: with symbols, without them, and as the C library prints it. */
const FRAME = /^\s*#\d+ 0x[\da-f]+ |^\d+ +\S+ +0x[\da-f]{8,}|^\S.*\[0x[\da-f]+\]$/;
const BOILERPLATE =
  /^(?:PLEASE submit a bug report|Stack dump(?::| without symbol)|\d+\.\s+Program arguments: |(?:Target|Thread model|InstalledDir): )/;
const ERROR =
  /^(?:\S.*: )?(?:fatal )?error(?:\[\w+\])?: |LLVM ERROR: |Assertion .* failed|UNREACHABLE executed|\*\*\* Bad machine code| panicked at /;

export function lastLines(log: FileRange, isTracing: (line: string) => boolean): string[] {
  const [errors, last]: string[][] = [[], []];
  for (const line of log.lines()) {
    if (line.trim() === '' || isTracing(line) || FRAME.test(line) || BOILERPLATE.test(line)) continue;
    const dropped = last.push(line) > MOST_KEPT_LINES ? (last.shift() as string) : '';
    if (errors.length < MOST_EARLIER_ERRORS && ERROR.test(dropped)) errors.push(dropped);
  }
  return errors.length > 0 ? [...errors, '...', ...last] : last;
}

/** The first error in a log that may also hold dumps. */
export function firstError(log: FileRange): string | undefined {
  for (const line of log.lines()) if (!/^[@!%;]/.test(line) && ERROR.test(line)) return line;
  return undefined;
}

/** What a failing program printed, less the lines that do not say why it failed. */
import type { FileRange } from '../log-file.js';

/** Enough of what a test or compiler printed to show why it failed. */
const MOST_KEPT_LINES = 20;
/** Errors are kept from before those lines too. The first few are the causes of the rest. */
const MOST_EARLIER_ERRORS = 5;

/** A frame of a backtrace: with symbols, without them, as the C library prints it, and GCC's two lines. */
const FRAME = /^\s*#\d+ 0x[\da-f]+ |^\d+ +\S+ +0x[\da-f]{8,}|^\S.*\[0x[\da-f]+\]$|^0x[\da-f]+ |^\t\S+:\d+$/;
const BOILERPLATE =
  /^(?:PLEASE submit a bug report|Please (?:submit a full bug|include the complete)|with preprocessed source|See <.*> for instructions|Stack dump(?::| without symbol)|\d+\.\s+Program arguments: |(?:Target|Thread model|InstalledDir): )/;
const ERROR =
  /^(?:\S.*: )?(?:fatal )?error(?:\[\w+\])?: |internal compiler error: |LLVM ERROR: |Assertion .* failed|UNREACHABLE executed|\*\*\* Bad machine code| panicked at /;
/** What LLVM's verifier found, such as `Instruction does not dominate all uses!`. Its error only says that it found something. */
const FINDING = /^[A-Z].*!$/;
/** A driver's error that only says that the compiler under it ended. */
const RELAYED =
  /error: (?:.* command failed |unable to execute command|could not compile|aborting due to|\S+ interrupted by SIG)/;

const isComplaint = (line: string): boolean => ERROR.test(line) || FINDING.test(line);

export function lastLines(log: FileRange, isTracing: (line: string) => boolean): string[] {
  const [errors, last]: string[][] = [[], []];
  for (const line of log.lines()) {
    if (line.trim() === '' || isTracing(line) || FRAME.test(line) || BOILERPLATE.test(line)) continue;
    const dropped = last.push(line) > MOST_KEPT_LINES ? (last.shift() as string) : '';
    if (errors.length < MOST_EARLIER_ERRORS && isComplaint(dropped)) errors.push(dropped);
  }
  return errors.length > 0 ? [...errors, '...', ...last] : last;
}

export const firstError = (output: readonly string[]): string | undefined => output.find((line) => ERROR.test(line));

/** The first of a program's last lines that says what went wrong. */
export const firstComplaint = (output: readonly string[]): string | undefined =>
  output.find((line) => isComplaint(line) && !RELAYED.test(line));

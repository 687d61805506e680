/** Whether two programs failed in the same way, although one may be clang and the other opt, on a smaller input. */

import { constants } from 'node:os';
import { firstComplaint } from './diagnostics.js';
import type { Ending } from './search.js';

/** What stands before a message: `LLVM ERROR: `, `fatal error: error in backend: `, `x.c:3:5: error: `. */
const PREFIX = /^.*(?:LLVM ERROR|\berror(?: in backend)?): |^.*?(?=Assertion )/;
/** Names, addresses and numbers differ between two compiles of one input. */
const PARTICULARS = /[%@][\w.$-]+|\b0x[\da-f]+|\bt?\d+\b/g;
/** `Cannot select: t5: v4i32 = add t1, t2` is told by its operation. */
const SELECTED_NODE = /^(Cannot select: ).*? = ([\w:]+).*/;
/** A shell, and clang's driver, add this to the number of the signal that killed a program. */
const KILLED = 128;

const messageOf = ({ output }: Ending): string | undefined =>
  firstComplaint(output)?.replace(PREFIX, '').replace(SELECTED_NODE, '$1$2').replace(PARTICULARS, '#');

function signalOf({ failure, output }: Ending): number | undefined {
  const text = [failure, ...output].join('\n');
  const name = /(?:killed|interrupted) by (SIG\w+)/.exec(text)?.[1];
  const status = Number(/exit code (\d+)/.exec(text)?.[1] ?? /status (\d+)/.exec(text)?.[1]);
  return name ? constants.signals[name as NodeJS.Signals] : status > KILLED ? status - KILLED : undefined;
}

/** The innermost pass of a crash report, by the quote around it: LLVM's two pass managers have other names for one pass. */
function passOf({ output }: Ending, quote: string): string | undefined {
  const line = output.findLast((each) => /^\d+\.\s+Running pass /.test(each));
  return line?.match(`Running pass ${quote}([^<${quote}]*)`)?.[1];
}

const agree = <Fact>(a: Fact | undefined, b: Fact | undefined): boolean =>
  a === undefined || b === undefined || a === b;

/** Both hung; or both gave one error; or both crashed with none, by one signal. A crash must also be in the same pass. */
export function isSameFailure(a: Ending, b: Ending): boolean {
  if (a.failure === undefined || b.failure === undefined) return false;
  if (a.isTimedOut || b.isTimedOut) return a.isTimedOut === b.isTimedOut;
  if (messageOf(a) !== messageOf(b)) return false;
  const isOnePass = ['"', "'"].every((quote) => agree(passOf(a, quote), passOf(b, quote)));
  // The verifier runs as a pass of its own in one tool, and after each pass in another.
  if (messageOf(a) !== undefined)
    return isOnePass || [a, b].some(({ output }) => /Broken|machine code/.test(output.join()));
  return isOnePass && agree(signalOf(a), signalOf(b));
}

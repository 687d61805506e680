/**
 * Reads the executions of passes from the file of `--log-actions-to`:
 *
 *     [thread t] begins (no breakpoint) Action `pass-execution` running `CSE` on Operation `func.func` (func.func @f() {...})`
 *     [thread t] completed `pass-execution`
 */

import type { FileRange } from '../../../../drive/log-file.js';

/** An execution of a pass other than an adaptor. */
export interface Execution {
  /** The value of the debug counter that lets it run, and no later one. */
  readonly count: number;
  /** The name of the pass, and of the operation that it ran on. Undefined in the part of the log that was lost. */
  readonly run?: { readonly pass: string; readonly operation: string; readonly symbol: string | undefined };
}

const MARK = '`pass-execution`';
const BEGINS = /Action `pass-execution` running `(.*?)` on Operation `(.*?)`(.*)/;
/** An adaptor only runs a pipeline on the operations inside its own. */
const ADAPTOR = /OpToOpPassAdaptor$/;
/** No line that begins an execution is shorter. */
const LEAST_LINE_BYTES = 90;

const SYMBOL = /@(?:"((?:[^"\\]|\\.)*)"|([\w$.-]+))|\bsym_name = "((?:[^"\\]|\\.)*)"/;

/** The first symbol in the text of an operation, in custom or generic form. */
export const symbolIn = (text: string): string | undefined => SYMBOL.exec(text)?.slice(1).find(Boolean);

/**
 * The tool writes the log in blocks of `blockSize`, so a crash or a hang loses its end. As many executions as a block
 * can hold are then added, with no names. A search never ends on one that is an adaptor, or that does not exist, as
 * such a limit gives the same result as the one before it.
 */
export function executionsIn(log: FileRange, blockSize: number): { all: Execution[]; isWhole: boolean } {
  const all: Execution[] = [];
  let [count, running] = [0, 0];
  for (const line of log.linesWith(MARK)) {
    const [, pass, operation, text] = BEGINS.exec(line) ?? [];
    if (pass === undefined) running -= line.endsWith(`completed ${MARK}`) ? 1 : 0;
    else {
      count++;
      running++;
      if (!ADAPTOR.test(pass)) all.push({ count, run: { pass, operation, symbol: symbolIn(text) } });
    }
  }
  const isWhole = running === 0 && log.size % blockSize !== 0;
  const lost = isWhole ? 0 : Math.ceil(blockSize / LEAST_LINE_BYTES) + 1;
  return { all: [...all, ...Array.from({ length: lost }, (_, at) => ({ count: count + 1 + at }))], isWhole };
}

const ATTEMPT = /Action `apply-pattern pattern: (.*?) \((?!anonymous namespace\))/;

/** What one execution did, up to its end or the first pass that it runs. */
export interface Work {
  readonly runsPasses: boolean;
  /** How many attempts of patterns came before it. */
  readonly earlier: number;
  /** The pattern of each of its own. Empty unless they are the greedy driver's: a conversion fails if one is skipped. */
  readonly patterns: readonly string[];
}

export function workOf(log: FileRange, { count }: Execution): Work {
  const patterns: string[] = [];
  let [begun, earlier, isGreedy, runsPasses] = [0, 0, false, false];
  for (const line of log.lines()) {
    if (line.includes(MARK)) {
      const begins = BEGINS.test(line);
      runsPasses = begins && begun === count;
      if (begun === count) break;
      if (begins) begun++;
    } else if (line.includes('Action `apply-pattern')) {
      if (begun === count) patterns.push(ATTEMPT.exec(line)?.[1].replaceAll('(anonymous namespace)::', '') ?? '');
      else earlier++;
    } else isGreedy ||= begun === count && line.includes('GreedyPatternRewriteIteration');
  }
  return { runsPasses, earlier, patterns: isGreedy ? patterns : [] };
}

/** Finds one execution of a pass in a log that has a dump before each. MLIR prints that dump for a skipped pass too. */

import type { FileRange } from '../../../../drive/log-file.js';
import { symbolIn } from './actions.js';

export interface Dump {
  readonly side: 'Before' | 'After';
  /** As in `CSE (cse)`. */
  readonly pass: string;
  /** The symbol of the operation that the pass ran on. */
  readonly symbol: string | undefined;
  readonly hasFailed: boolean;
  /** Where its banner begins, in bytes and in lines from 1. */
  readonly start: number;
  readonly line: number;
}

/** With module scope, the banner names the operation. Otherwise the dump begins with it. */
const BANNER =
  /^\/\/ -----\/\/ IR Dump (Before|After) (.*?)( Failed)?( \([^\s()]*\))?(?: \('\S+' operation(.*)\))? \/\/----- \/\/\n(.*)/gm;

export function dumpsIn(log: FileRange): Dump[] {
  const dumps: Dump[] = [];
  let [position, line] = [0, 1];
  for (const chunk of log.chunks()) {
    const text = chunk.toString('latin1');
    let counted = 0;
    const countLinesUpTo = (end: number): void => {
      for (let at = text.indexOf('\n', counted); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) line++;
      counted = end;
    };
    for (const { 1: side, 2: name, 3: failed, 4: argument = '', 5: named, 6: first, index } of text.matchAll(BANNER)) {
      countLinesUpTo(index);
      const symbol = symbolIn(Buffer.from(named ?? first, 'latin1').toString());
      dumps.push({
        side: side as Dump['side'],
        pass: name + argument,
        symbol,
        hasFailed: failed !== undefined,
        start: position + index,
        line,
      });
    }
    countLinesUpTo(text.length);
    position += chunk.length;
  }
  return dumps;
}

/** The parts of a log that are left without the dumps of the passes after the first `ordinal`, which were skipped. */
export function withoutSkipped(log: FileRange, ordinal: number): FileRange[] {
  const dumps = dumpsIn(log);
  const skipped = new Set(dumps.filter(({ side }) => side === 'Before').slice(ordinal));
  return [
    log.slice(0, dumps[0]?.start ?? log.size),
    ...dumps.flatMap((dump, at) => (skipped.has(dump) ? [] : log.slice(dump.start, dumps[at + 1]?.start ?? log.size))),
  ];
}

/** The dump before the innermost pass that never ended, in a log that also has a dump after each pass. */
export function unended(dumps: readonly Dump[]): Dump | undefined {
  const running: Dump[] = [];
  for (const dump of dumps) {
    if (dump.side === 'Before') running.push(dump);
    else running.pop();
  }
  return running.at(-1);
}

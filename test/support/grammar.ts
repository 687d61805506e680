import { EMPTY_GRAMMAR, type Grammar } from '../../source/compilers/profile/grammar.js';
import { GrammarParser } from '../../source/compilers/profile/parser.js';
import { functionRows } from '../../source/text/code.js';
import { type DumpText, parsedBy } from './parsed.js';

/** Parses dumps by a grammar, with no scanner. `shown` is what `show` prints for each. */
export function parsedAs(grammar: Partial<Grammar>, ...dumps: DumpText[]) {
  const result = parsedBy(new GrammarParser({ ...EMPTY_GRAMMAR, ...grammar }), dumps);
  const { timeline } = result;
  const shown = [timeline.opening, ...timeline.passes.map(({ to }) => to)].map((step) =>
    [...functionRows('f', timeline.stateAt(step), true)].map((row) => row.map(({ text }) => text).join('')).join('\n'),
  );
  return { ...result, shown };
}

import { EMPTY_GRAMMAR, type Grammar } from '../../source/compilers/profile/grammar.js';
import { GrammarParser } from '../../source/compilers/profile/parser.js';
import { Shapes } from '../../source/match/snapshot.js';
import { functionRows } from '../../source/text/code.js';
import { type DumpText, parsedBy } from './parsed.js';

/** Parses dumps by a grammar, or by one for each, with no scanner. `shown` is what `show` prints for each. */
export function parsedAs(grammars: Partial<Grammar> | Partial<Grammar>[], ...dumps: DumpText[]) {
  const shapes = new Shapes();
  const parsers = [grammars].flat().map((grammar) => new GrammarParser({ ...EMPTY_GRAMMAR, ...grammar }, shapes));
  let next = 0;
  const result = parsedBy({ parse: (...given) => parsers[next++ % parsers.length].parse(...given) }, dumps);
  const { timeline } = result;
  const shown = [timeline.opening, ...timeline.passes.map(({ to }) => to)].map((step) =>
    [...functionRows('f', timeline.stateAt(step), true)].map((row) => row.map(({ text }) => text).join('')).join('\n'),
  );
  return { ...result, shown };
}

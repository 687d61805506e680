import { append } from '../ir/multimap.js';
import type { FunctionSource } from '../ir/source.js';
import type { Work } from '../queries/work.js';
import type { Timeline } from '../replay/timeline.js';
import { selectFunction } from '../trace/select.js';
import type { Trace } from '../trace/trace.js';
import { Comparison } from './comparison.js';
import { type Both, both } from './sides.js';
import { type Verdict, verdictOf } from './verdict.js';

/** The functions of one name in two traces. One may be missing. */
export interface FunctionPair extends Pick<FunctionSource, 'name' | 'present' | 'aliases'> {
  readonly sources: Both<FunctionSource | undefined>;
}

/** In A's order, and then those that only B has. Namesakes in one trace pair in order. */
function pairFunctions(traces: Both<Trace>): FunctionPair[] {
  const [a, b] = both((side) => traces[side].functions.filter(({ isFilteredOut }) => !isFilteredOut));
  const waiting = new Map<string, FunctionSource[]>();
  for (const source of b) append(waiting, source.name, source);
  const pairOf = ({ name, aliases }: FunctionSource, sources: FunctionPair['sources']): FunctionPair => ({
    name,
    aliases,
    present: sources.some((source) => source?.present),
    sources,
  });
  const pairs = a.map((source) => pairOf(source, [source, waiting.get(source.name)?.shift()]));
  return [...pairs, ...[...waiting.values()].flat().map((source) => pairOf(source, [undefined, source]))];
}

/** Two scanned traces, function by function. */
export class TracePair {
  readonly functions: readonly FunctionPair[];
  private readonly verdicts = new Map<FunctionPair, Verdict>();
  private latest: { pair: FunctionPair; comparison: Comparison } | undefined;

  constructor(readonly traces: Both<Trace>) {
    this.functions = pairFunctions(traces);
  }

  select(name: string | undefined): FunctionPair {
    return selectFunction(this.functions, name, '"irstep compare --all"');
  }

  *comparison(pair: FunctionPair): Work<Comparison> {
    if (this.latest?.pair === pair) return this.latest.comparison;
    const timelines = both((side): Timeline | undefined => {
      const source = pair.sources[side];
      return source && this.traces[side].peek(source);
    });
    for (const timeline of timelines) while (timeline?.read(true)) yield;
    const isCutOff = both((side) => this.traces[side].problemsOf().some(({ code }) => code === 'cut-off'));
    this.latest = { pair, comparison: new Comparison(timelines, isCutOff) };
    return this.latest.comparison;
  }

  *verdict(pair: FunctionPair): Work<Verdict> {
    const verdict = this.verdicts.get(pair) ?? (yield* verdictOf(yield* this.comparison(pair)));
    this.verdicts.set(pair, verdict);
    return verdict;
  }
}

/** Two traces, and the function to open them on. */
export interface CompareRequest {
  readonly traces: TracePair;
  readonly pair: FunctionPair;
}

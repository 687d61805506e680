import { append } from '../ir/collections.js';
import type { FunctionSource } from '../ir/source.js';
import type { Work } from '../queries/work.js';
import { selectFunction } from '../trace/select.js';
import type { Trace } from '../trace/trace.js';
import { Comparison } from './comparison.js';
import { type Both, both } from './sides.js';
import { type Verdict, verdictOf } from './verdict.js';

/** The functions of one name in two traces. One may be missing. */
export interface FunctionPair extends Pick<FunctionSource, 'name' | 'present' | 'aliases'> {
  readonly sources: Both<FunctionSource | undefined>;
}

/** In A's order, and then those that only B has. Several functions of one name are paired in order. */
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
  const partners = a.map((source) => waiting.get(source.name)?.shift());
  const rest = new Set([...waiting.values()].flat());
  const unpaired = a.filter((_, at) => !partners[at]);
  const byAlias = pairByAliases(unpaired, [...rest]);
  for (const partner of byAlias.values()) rest.delete(partner);
  return [
    ...a.map((source, at) => pairOf(source, [source, partners[at] ?? byAlias.get(source)])),
    ...[...rest].map((source) => pairOf(source, [undefined, source])),
  ];
}

/** One trace may name a function with its crate or package, and the other without. Ambiguous aliases are ignored. */
function pairByAliases(
  a: readonly FunctionSource[],
  b: readonly FunctionSource[],
): Map<FunctionSource, FunctionSource> {
  const fits = (from: readonly FunctionSource[], to: readonly FunctionSource[]): Both<FunctionSource>[] => {
    const byAlias = new Map<string, FunctionSource[]>();
    for (const source of from) for (const alias of new Set(source.aliases)) append(byAlias, alias, source);
    return to.flatMap((other) => {
      const [only, another] = byAlias.get(other.name) ?? [];
      return only && !another ? [[only, other] as const] : [];
    });
  };
  const [pairs, taken] = [new Map<FunctionSource, FunctionSource>(), new Set<FunctionSource>()];
  for (const [left, right] of [...fits(a, b), ...fits(b, a).map(([right, left]) => [left, right])]) {
    if (!pairs.has(left) && !taken.has(right)) pairs.set(left, right);
    taken.add(right);
  }
  return pairs;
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
    const timelines = both((side) => pair.sources[side] && this.traces[side].peek(pair.sources[side]));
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

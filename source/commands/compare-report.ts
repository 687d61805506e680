import { type Comparison, isComparable, totalOf } from '../compare/comparison.js';
import { printDifference } from '../compare/difference.js';
import { type Both, SIDE_NAMES } from '../compare/sides.js';
import type { FunctionPair } from '../compare/trace-pair.js';
import { focusOf, isExact, type Suspect, type Verdict } from '../compare/verdict.js';
import type { Pass } from '../ir/pass.js';
import { abbreviate } from '../text/abbreviate.js';
import {
  pointCells,
  pointName,
  pointNumbers,
  pointStatus,
  uncomparedNames,
  verdictCaveats,
  verdictLine,
} from '../text/comparison.js';
import { differenceLines } from '../text/difference.js';
import { dim, type Line, span, strong } from '../text/span.js';
import { table, WIDEST } from '../text/table.js';
import { readableName } from '../trace/demangle.js';

/** A function that has been compared, and the point that `--at` names in it. */
export interface Compared {
  readonly pair: FunctionPair;
  readonly comparison: Comparison;
  readonly verdict: Verdict;
  readonly at: number | undefined;
}

/** The length of the bar for the largest difference. With the other columns it fits a terminal of 120. */
const BAR_WIDTH = 20;

function passFields(passes: Both<Pass | undefined>): object {
  const [a, b] = passes.map((pass) => (pass && !pass.unnamed ? { index: pass.index, name: pass.name } : null));
  return { a, b };
}

function suspectFields(suspect: Suspect): object {
  const { passes, others, unprinted, assumed } = suspect;
  return {
    ...passFields(passes),
    exact: isExact(suspect),
    covers: others.length > 0 ? others.map(({ name }) => name) : undefined,
    unprinted: unprinted || undefined,
    assumed: assumed || undefined,
  };
}

export function comparedFields({ pair, comparison, verdict, at }: Compared, withPasses: boolean): object {
  const changesAt = (point: number | undefined): unknown[] =>
    point === undefined ? [] : printDifference(comparison.differenceAt(point));
  const pointFields = (point: number): object => ({
    ...passFields(comparison.points[point].passes),
    differing: isComparable(comparison.points[point]) ? totalOf(comparison.countsAt(point)) : null,
  });
  const [caveats, uncompared] = [verdictCaveats(verdict), uncomparedNames(verdict)];
  return {
    function: pair.name,
    same: verdict.kind === 'same',
    ...(verdict.kind === 'pass' ? suspectFields(verdict.suspect) : { a: null, b: null }),
    outcome: verdict.kind,
    only: verdict.kind === 'one-sided' ? SIDE_NAMES[verdict.side].toLowerCase() : undefined,
    changes: verdict.kind === 'one-sided' ? [] : changesAt(at ?? verdict.point),
    ...(verdict.kind === 'start' && {
      growth: verdict.growth.map(({ point }) => pointFields(point)),
      peak: verdict.peak ? suspectFields(verdict.peak) : null,
    }),
    uncompared: uncompared.length > 0 ? uncompared : undefined,
    caveats: caveats.length > 0 ? caveats : undefined,
    passes: withPasses ? comparison.points.map((_, point) => pointFields(point)) : undefined,
  };
}

/** A pass's name, cut to fit its column. The short name that options take is kept. */
function fitted(name: string): string {
  const short = abbreviate(name, WIDEST);
  if (short.length <= WIDEST) return short;
  const end = `...${/ \([\w-]{1,36}\)$/.exec(short)?.[0] ?? ''}`;
  return short.slice(0, WIDEST - end.length) + end;
}

/** Some points as a table, with a bar for the size of the difference at each. */
function pointTable(comparison: Comparison, points: readonly number[], marked: number | undefined): Line[] {
  const sizes = points.map((point) =>
    isComparable(comparison.points[point]) ? totalOf(comparison.countsAt(point)) : 0,
  );
  const largest = sizes.reduce((most, size) => Math.max(most, size), 1);
  const rows = points.map((point, at) => [
    [strong(point === marked ? '>' : ' ')],
    ...pointCells(comparison, point, fitted),
    [span('#'.repeat(Math.ceil((sizes[at] / largest) * BAR_WIDTH)), 'changed')],
  ]);
  const heading = ['', 'A', 'B', 'pass', '', 'difference', ''].map((word) => [dim(word)]);
  return table([heading, ...rows], 'lrrlll');
}

/** All about one function: the verdict, how the difference grows or with `all` every pass, and the differing lines. */
export function* comparedLines({ pair, comparison, verdict, at }: Compared, all: boolean): Generator<Line> {
  yield [strong(readableName(pair.name)), span('  '), ...verdictLine(verdict)];
  for (const caveat of verdictCaveats(verdict)) yield [span(caveat, 'changed')];
  const shown = at ?? (verdict.kind === 'one-sided' ? undefined : focusOf(verdict));
  const growth = verdict.kind === 'start' && at === undefined ? verdict.growth.map(({ point }) => point) : [];
  const listed = all ? [...comparison.points.keys()] : growth;
  if (listed.length > 1) yield* [[], ...pointTable(comparison, listed, shown)];
  if (shown === undefined) return;
  const { passes } = comparison.points[shown];
  const place = shown === 0 ? [span('at the start')] : [span('after '), strong(pointName(passes))];
  yield [];
  yield [...place, dim(shown === 0 ? '  ' : `  ${pointNumbers(passes)}  `), ...pointStatus(comparison, shown)];
  yield* differenceLines(comparison.differenceAt(shown));
}

import { onlySide, SIDE_NAMES, SIDES } from '../../compare/sides.js';
import type { FunctionPair } from '../../compare/trace-pair.js';
import type { Verdict } from '../../compare/verdict.js';
import { describeProblem } from '../../ir/problems.js';
import { abbreviate } from '../../text/abbreviate.js';
import { pointCells, pointName, verdictLine } from '../../text/comparison.js';
import { dim, span, strong, textOf } from '../../text/span.js';
import { demangledNames } from '../../trace/demangle.js';
import { showMessage } from '../actions/message.js';
import { MAX_NAME_WIDTH, MIN_FOLDED_PASSES, runsOf } from '../actions/pick-pass.js';
import { openPicker } from '../actions/picker.js';
import type { Action, Choice, Fold } from '../state/ui-state.js';
import { fitLine, wrap } from '../view/fit.js';
import { glyphsOf } from '../view/glyphs.js';
import { pickerColumn } from '../view/picker.js';
import { bodyArea } from '../view/screen-layout.js';
import { comparedOf } from './listing.js';
import { switchFunction } from './open.js';
import { goToPoint, isEventful } from './time.js';

/** The names leave most of the row to the verdicts, and to the columns of the passes. */
const NAME_SHARE = 0.4;
/** Fits "changes both" and a gap. */
const EFFECT_WIDTH = 14;

/** Every function with its verdict, those that differ first. The filter also looks at the verdicts. */
export const pickComparedFunction: Action = function* (state) {
  const { traces, pair: current } = comparedOf(state);
  const verdicts = new Map<FunctionPair, Verdict>();
  for (const pair of traces.functions) verdicts.set(pair, yield* traces.verdict(pair));
  const isSame = (pair: FunctionPair): boolean => verdicts.get(pair)?.kind === 'same';
  const differing = traces.functions.filter((pair) => !isSame(pair));
  const pairs = [...differing, ...traces.functions.filter(isSame)];
  const demangled = demangledNames(traces.functions);
  const titleOf = (pair: FunctionPair): string => demangled.get(pair) ?? pair.name;
  const column = pickerColumn(state, pairs.map(titleOf), NAME_SHARE);
  const choiceOf = (pair: FunctionPair): Choice => {
    const verdict = verdictLine(verdicts.get(pair) as Verdict);
    return {
      names: [pair.name, titleOf(pair), textOf(verdict)],
      lines() {
        const room = Math.floor(bodyArea(state).width * NAME_SHARE);
        const name = demangled.has(pair) ? abbreviate(titleOf(pair), room) : pair.name;
        return [[...column([isSame(pair) ? dim(name) : strong(name)]), ...verdict]];
      },
      choose: (chosen) => (pair === current ? chosen : switchFunction(chosen, { traces, pair })),
    };
  };
  return openPicker(state, `Functions (${differing.length} differ)`, pairs.map(choiceOf), {
    filters: true,
    selected: pairs.indexOf(current),
  });
};

/** The passes of both sides, lined up. Runs that both have and that change neither are folded. */
export const pickPoint: Action = (state) => {
  const { comparison, point: current } = comparedOf(state);
  const { points } = comparison;
  const names = points.map(({ passes }) => pointName(passes));
  const digits = String(points.length).length;
  const column = pickerColumn(
    state,
    names.map((name) => name.slice(0, MAX_NAME_WIDTH)),
    NAME_SHARE,
  );
  const choiceOf = (point: number): Choice => ({
    names: [names[point], ...points[point].passes.map((pass) => String(pass?.index ?? ''))],
    lines() {
      const [a, b, name, effect, status] = pointCells(comparison, point);
      const numbers = [a, b].map((cell) => dim(`${textOf(cell).padStart(digits)} `));
      return [[...numbers, span(' '), ...column(name), ...fitLine(effect, EFFECT_WIDTH, state.look), ...status]];
    },
    choose: (chosen) => goToPoint(chosen, point),
  });
  const foldOf = (run: readonly number[]): Fold => ({
    folded: run.map(choiceOf),
    lines: () => [[dim(`${glyphsOf(state.look).fold.padStart(2 * digits + 1)}  ${run.length} show no change`)]],
  });
  const isQuiet = (point: number): boolean =>
    point !== 0 && point !== current && !isEventful(points[point]) && onlySide(points[point].passes) === undefined;
  const runs = runsOf([...points.keys()], isQuiet);
  const choices = runs.map((run) => (run.length < MIN_FOLDED_PASSES ? choiceOf(run[0]) : foldOf(run)));
  return openPicker(state, 'Passes of A and B', choices, {
    filters: true,
    selected: runs.findIndex(([point]) => point === current),
  });
};

export const showComparedWarnings: Action = (state) => {
  const { traces } = comparedOf(state).traces;
  const texts = SIDES.flatMap((side) =>
    traces[side].problems.map((each) => `${SIDE_NAMES[side]}: ${describeProblem(each)}`),
  );
  if (texts.length === 0) return showMessage(state, 'no warnings in what has been read');
  const choiceOf = (text: string): Choice => ({
    names: [],
    lines: (width) => wrap([span(text)], width, state.look),
    choose: (chosen) => showMessage(chosen, text),
  });
  return openPicker(state, 'Warnings', texts.map(choiceOf), { rowsPerChoice: 2 });
};

import type { Pass } from '../../ir/pass.js';
import { hasChangingStep, listRuns, summaryOf } from '../../queries/passes.js';
import { countSpans } from '../../text/changes.js';
import { passStatus } from '../../text/describe.js';
import { dim, span, strong } from '../../text/span.js';
import type { Action, Choice, Fold } from '../state/ui-state.js';
import { fitLine } from '../view/fit.js';
import { glyphsOf } from '../view/glyphs.js';
import { pickerColumn } from '../view/picker.js';
import { showMessage } from './message.js';
import { openPicker } from './picker.js';
import { goTo } from './time.js';

/** The names leave half the row to the other columns. */
const NAME_SHARE = 0.5;
/** A few names with template arguments would otherwise push the counts far from all the others. */
export const MAX_NAME_WIDTH = 60;
/** Fits the counts of a typical pass, or its status. */
const EFFECT_WIDTH = 17;
/** A fold takes a row itself, so it hides at least two. */
export const MIN_FOLDED_PASSES = 2;

/** Each run of foldable passes as one list, and each other pass as a list of its own. */
export function runsOf<Each>(passes: readonly Each[], isFoldable: (pass: Each) => boolean): Each[][] {
  const runs: Each[][] = [];
  let isInRun = false;
  for (const pass of passes) {
    const folds = isFoldable(pass);
    if (folds && isInRun) runs[runs.length - 1].push(pass);
    else runs.push([pass]);
    isInRun = folds;
  }
  return runs;
}

export const pickPass: Action = function* (state, session) {
  const { timeline } = state;
  yield* session.read(timeline);
  const { passes } = timeline;
  if (passes.length === 0) return showMessage(state, 'no pass ran on this function');
  const column = pickerColumn(
    state,
    passes.map(({ name }) => name.slice(0, MAX_NAME_WIDTH)),
    NAME_SHARE,
  );
  const choiceOf = (pass: Pass): Choice => ({
    names: [pass.name, String(pass.index)],
    lines() {
      const summary = summaryOf(timeline, pass);
      const effect = summary.differs ? countSpans(summary) : [span(passStatus(pass), pass.partial ? 'changed' : 'dim')];
      const number = dim(`${String(pass.index ?? '-').padStart(String(passes.length).length)}  `);
      const others = [pass.covers && `  covers ${pass.covers.length} partial`, pass.unprinted && '  or unprinted'];
      const covers = span(others.filter(Boolean).join(''), 'changed');
      return [
        [
          number,
          ...column([summary.differs ? strong(pass.name) : dim(pass.name)]),
          ...fitLine(effect, EFFECT_WIDTH, state.look),
          dim(`size ${summary.size}`),
          covers,
        ],
      ];
    },
    choose: (chosen) => goTo(chosen, pass.to, pass),
  });
  const foldOf = (run: readonly Pass[]): Fold => ({
    folded: run.map(choiceOf),
    lines: () => [
      [
        dim(`${glyphsOf(state.look).fold.padStart(String(passes.length).length)}  ${run.length} unchanged: `),
        dim(listRuns(run.map(({ name }) => name))),
      ],
    ],
  });
  const current = timeline.passAt(state.step);
  const runs = runsOf(
    passes,
    (pass) => pass !== current && passStatus(pass) === 'unchanged' && !hasChangingStep(timeline, pass),
  );
  const choices = runs.map((run) => (run.length < MIN_FOLDED_PASSES ? choiceOf(run[0]) : foldOf(run)));
  return openPicker(state, 'Passes', choices, {
    filters: true,
    selected: runs.findIndex(([pass]) => pass === current),
  });
};

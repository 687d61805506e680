import { basename } from 'node:path';
import { describeLocation, type Location } from '../../ir/location.js';
import type { Pass } from '../../ir/pass.js';
import { callersOf, instructionAt, type PlacedRemark, remarksOf } from '../../queries/remarks.js';
import { callersSpan, kindSpan, messageSpans, passSpan, placeSpan, remarkLine } from '../../text/remarks.js';
import { dim, type Line, span } from '../../text/span.js';
import type { Action, Choice, UiState } from '../state/ui-state.js';
import { wrap } from '../view/fit.js';
import { showMessage } from './message.js';
import { focusMain } from './panes.js';
import { openPicker } from './picker.js';
import { pinToId } from './pin.js';
import { goTo } from './time.js';

/** One for the pass and the place. What to do about a loop ends its message, which takes four more on 80 columns. */
const MOST_ROWS = 5;
/** The picker's borders and cursor, the indent, and what wrapping at words leaves empty. */
const MARGIN = 16;
const NONE = 'no remarks; for those of LLVM, use irstep run, or clang -Rpass=. -Rpass-missed=. -Rpass-analysis=.';
const INDENT: Line = [span('    ')];

/** These are said of nearly every load, store and loop, and would bury the reasons that people come for. */
const ROUTINE = ['gvn', 'licm', 'regalloc', 'slp-vectorizer', 'sdagisel'];

/** Why a loop was left comes first, then what else was missed, and last what was done. */
function rankOf({ kind, name = '' }: PlacedRemark): number {
  if (kind === 'passed') return 3;
  if (ROUTINE.includes(name)) return 2;
  return /^loop-|^transform-warning$/.test(name) ? 0 : 1;
}

/** Puts the cursor on an instruction from a place. One that the pass removed is there again a step back. */
function pinToPlace(state: UiState, place: Location, pass: Pass | undefined): UiState | undefined {
  const { timeline, step } = state;
  const instruction =
    instructionAt(timeline.stateAt(step), place) ?? (pass && instructionAt(timeline.stateAt(pass.from), place));
  return instruction && pinToId(state, instruction.id);
}

function showRemark(state: UiState, remark: PlacedRemark): UiState {
  const { pass, location } = remark;
  const there = pass
    ? goTo(
        { ...focusMain(state), pinnedLine: undefined, trackedValue: undefined, watchedLine: undefined },
        pass.to,
        pass,
      )
    : state;
  const pinned = location && pinToPlace(focusMain(there), location, pass);
  const caveat = pass ? [] : [dim('(its pass is not known) ')];
  return showMessage(pinned ?? there, [...caveat, ...remarkLine(remark)]);
}

export const pickRemark: Action = function* (state, session) {
  const { timeline } = state;
  const { trace } = session;
  yield* session.read(timeline);
  const choiceOf = (remark: PlacedRemark, aside: string): Choice => {
    const { pass, name = '', kind = '', location, message } = remark;
    // The file's name says enough, and a library's path would fill the row.
    const brief = location && { ...location, file: basename(location.file) };
    return {
      names: [pass?.name ?? '', name, kind, location ? describeLocation(location) : '', message],
      lines: (width) => [
        [
          kindSpan(remark),
          span('  '),
          placeSpan({ ...remark, location: brief }),
          callersSpan(callersOf(timeline, remark)),
          span(brief ? '  ' : ''),
          passSpan(remark),
          dim(aside),
        ],
        ...wrap([...INDENT, ...messageSpans(remark)], width, state.look, INDENT),
      ],
      choose: (chosen) => showRemark(chosen, remark),
    };
  };
  const ranked = (remarks: readonly PlacedRemark[]): PlacedRemark[] =>
    remarks.toSorted((a, b) => rankOf(a) - rankOf(b));
  const own = remarksOf(timeline);
  const choices = [
    ...ranked(own).map((remark) => choiceOf(remark, remark.pass ? `  pass ${remark.pass.index}` : '  run not known')),
    ...ranked(trace.otherRemarks ?? []).map((remark) => choiceOf(remark, '  function not known')),
  ];
  const longest = own.reduce((most, each) => Math.max(most, rankOf(each) === 0 ? each.message.length : 0), 1);
  const rowsPerChoice = Math.min(MOST_ROWS, 1 + Math.ceil(longest / Math.max(1, state.size.columns - MARGIN)));
  if (choices.length > 0) return openPicker(state, 'Remarks', choices, { filters: true, rowsPerChoice });
  const wereAsked = trace.compiler !== undefined || trace.functions.some(({ hasRemarks }) => hasRemarks);
  return showMessage(state, wereAsked ? 'no pass made a remark about this function' : NONE);
};

/** The lists of functions (`f`), passes (`p`), warnings (`W`) and optimization remarks (`r`). */

import { basename } from 'node:path';
import { describeLocation, type Location } from '../../ir/location.js';
import type { Pass } from '../../ir/pass.js';
import { describeProblem, type Problem } from '../../ir/problems.js';
import type { FunctionSource } from '../../ir/source.js';
import { hasChangingStep, listRuns, summaryOf } from '../../queries/passes.js';
import { callersOf, instructionAt, type PlacedRemark, remarksOf } from '../../queries/remarks.js';
import { countSpans } from '../../text/changes.js';
import { abbreviate, passStatus } from '../../text/describe.js';
import { callersSpan, kindSpan, messageSpans, passSpan, placeSpan, remarkLine } from '../../text/remarks.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { demangledNames } from '../../trace/demangle.js';
import { fitLine, glyphsOf, widthOfLine, wrap } from '../shared/fit.js';
import type { Choice } from '../shared/overlay.js';
import { focusMain } from '../shared/panes.js';
import { MAX_PASS_NAME_WIDTH, openPassPicker, openPicker, pickerColumn } from '../shared/picker.js';
import type { Session } from '../shared/session.js';
import { type Action, showMessage, showWarning } from '../shared/view.js';
import { pinToId, unpin } from './cursor.js';
import { goTo, openFunction } from './navigation.js';
import type { SingleState } from './state.js';

export function pickFunction(state: SingleState, { trace }: Session): SingleState {
  const demangled = demangledNames(trace.functions);
  const choiceOf = (source: FunctionSource): Choice<SingleState> => {
    const title = demangled.get(source) ?? source.name;
    return {
      names: [source.name, title],
      lines: (width) => {
        const tags = [
          span(source.present ? '' : '  (removed)', 'changed'),
          dim(source.module ? `  ${source.module}` : ''),
        ];
        const shown = demangled.has(source) ? abbreviate(title, width - widthOfLine(tags, state.look)) : title;
        const name = [span(shown, source.present ? 'plain' : 'dim')];
        // A long module name may not squeeze the name to less than half the row.
        const room = Math.min(
          widthOfLine(name, state.look),
          Math.max(width / 2, width - widthOfLine(tags, state.look)),
        );
        return [[...fitLine(name, Math.floor(room), state.look), ...tags]];
      },
      choose: (chosen, session) => openFunction(chosen, source, session),
    };
  };
  const title = trace.scanned ? 'Functions' : 'Functions found so far';
  return openPicker(state, title, trace.functions.map(choiceOf), {
    filters: true,
    selected: trace.functions.indexOf(state.timeline.source),
  });
}

/** Pass names get at most half the row. */
const NAME_SHARE = 0.5;
/** Fits the counts of a typical pass, or its status. */
const EFFECT_WIDTH = 17;

export const pickPass: Action<SingleState> = function* (state, session) {
  const { timeline } = state;
  yield* session.read(timeline);
  const { passes } = timeline;
  if (passes.length === 0) return showMessage(state, 'no pass ran on this function');
  const names = passes.map(({ name }) => name);
  const column = pickerColumn(state, names, NAME_SHARE, MAX_PASS_NAME_WIDTH);
  const choiceOf = (pass: Pass): Choice<SingleState> => ({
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
  return openPassPicker(state, 'Passes', {
    passes,
    current: timeline.passAt(state.step),
    isQuiet: (pass) => passStatus(pass) === 'unchanged' && !hasChangingStep(timeline, pass),
    choiceOf,
    foldRow: (run) => [
      dim(`${glyphsOf(state.look).fold.padStart(String(passes.length).length)}  ${run.length} unchanged: `),
      dim(listRuns(run.map(({ name }) => name))),
    ],
  });
};

/** An input up to this size is quick to parse whole for its warnings. A larger one lists those of functions visited. */
const PARSE_ALL_BYTES = 16 * 1024 * 1024;

/** The picker's borders and its cursor. */
const PICKER_MARGIN = 5;

export const showWarnings: Action<SingleState> = function* (state, session) {
  const { trace } = session;
  const isSmall =
    trace.scanned &&
    !trace.compiler?.activity &&
    trace.functions.reduce((sum, { bytes }) => sum + bytes, 0) <= PARSE_ALL_BYTES;
  for (const source of isSmall ? trace.functions : [])
    if (source !== state.timeline.source && source.bytes > 0) yield* session.read(trace.peek(source));
  const choiceOf = (problem: Problem, source: FunctionSource | undefined): Choice<SingleState> => ({
    lines: (width) => wrap([span(describeProblem(problem))], width, state.look),
    *choose(chosen) {
      const target = source ?? (problem.code === 'compiler-crash' ? trace.crashedIn : undefined);
      if (!target) return showWarning(chosen, describeProblem(problem));
      const there = yield* openFunction(chosen, target, session);
      yield* session.read(there.timeline);
      const { length } = there.timeline;
      return showWarning(goTo(there, Math.min(problem.place.step ?? length, length)), describeProblem(problem));
    },
  });
  const choices = [undefined, ...trace.functions].flatMap((source) =>
    trace.problemsOf(source).map((problem) => choiceOf(problem, source)),
  );
  // Each choice has two rows. Short lines are paired, so that a diagnostic's caret stays under its source line.
  const pairs: string[][] = [];
  const fits = (text: string): boolean => text.length < state.size.columns - PICKER_MARGIN;
  for (const text of trace.messages.map((each) => each.replaceAll('\t', '  '))) {
    const last = pairs.at(-1);
    if (last?.length === 1 && fits(last[0]) && fits(text)) last.push(text);
    else pairs.push([text]);
  }
  const messages = pairs.map(
    (pair): Choice<SingleState> => ({
      lines: (width) => pair.flatMap((text) => wrap([dim(text)], width, state.look)),
      choose: (chosen) => showMessage(chosen, pair.join(' ')),
    }),
  );
  if (choices.length + messages.length === 0)
    return showMessage(state, isSmall ? 'no warnings' : 'no warnings in what has been read');
  return openPicker(
    state,
    messages.length > 0 ? "Warnings, and the compiler's messages" : 'Warnings',
    [...choices, ...messages],
    { rowsPerChoice: 2 },
  );
};

/**
 * One row for the pass and location, and four for the message: at 80 columns, a vectorizer's advice ends on the fourth.
 */
const MAX_REMARK_ROWS = 5;
/** The picker's borders and cursor, the indent, and what wrapping at words leaves empty. */
const REMARK_MARGIN = 16;
const NO_REMARKS = 'no remarks; for those of LLVM, use irstep run, or clang -Rpass=. -Rpass-missed=. -Rpass-analysis=.';
const INDENT: Line = [span('    ')];

/** These passes remark on nearly every load, store and loop, which would bury the useful remarks. */
const NOISY_PASSES = ['gvn', 'licm', 'regalloc', 'slp-vectorizer', 'sdagisel'];

/** Missed loop optimizations come first, then other missed ones, then those that were applied. */
function rankOf({ kind, name = '' }: PlacedRemark): number {
  if (kind === 'passed') return 3;
  if (NOISY_PASSES.includes(name)) return 2;
  return /^loop-|^transform-warning$/.test(name) ? 0 : 1;
}

/** Puts the cursor on an instruction at a source location. If the pass removed it, stepping back shows it. */
function pinToPlace(state: SingleState, place: Location, pass: Pass | undefined): SingleState | undefined {
  const { timeline, step } = state;
  const instruction =
    instructionAt(timeline.stateAt(step), place) ?? (pass && instructionAt(timeline.stateAt(pass.from), place));
  return instruction && pinToId(state, instruction.id);
}

function showRemark(state: SingleState, remark: PlacedRemark): SingleState {
  const { pass, location } = remark;
  const there = pass ? goTo({ ...unpin(focusMain(state)), watchedLine: undefined }, pass.to, pass) : state;
  const pinned = location && pinToPlace(focusMain(there), location, pass);
  const caveat = pass ? [] : [dim('(its pass is not known) ')];
  return showMessage(pinned ?? there, [...caveat, ...remarkLine(remark)]);
}

export const pickRemark: Action<SingleState> = function* (state, session) {
  const { timeline } = state;
  const { trace } = session;
  yield* session.read(timeline);
  const choiceOf = (remark: PlacedRemark, aside: string): Choice<SingleState> => {
    const { pass, name = '', kind = '', location, message } = remark;
    // The base name is enough, and a library's path would fill the row.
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
    ...ranked(own).map((remark) => choiceOf(remark, remark.pass ? `  pass ${remark.pass.index}` : '  pass not known')),
    ...ranked(trace.otherRemarks ?? []).map((remark) => choiceOf(remark, '  function not known')),
  ];
  const longest = own.reduce((most, each) => Math.max(most, rankOf(each) === 0 ? each.message.length : 0), 1);
  const rowsPerChoice = Math.min(
    MAX_REMARK_ROWS,
    1 + Math.ceil(longest / Math.max(1, state.size.columns - REMARK_MARGIN)),
  );
  if (choices.length > 0) return openPicker(state, 'Remarks', choices, { filters: true, rowsPerChoice });
  const wereAsked = trace.compiler !== undefined || trace.functions.some(({ hasRemarks }) => hasRemarks);
  return showMessage(state, wereAsked ? 'no pass made a remark about this function' : NO_REMARKS);
};

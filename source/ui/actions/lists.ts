import type { Id } from '../../ir/ids.js';
import type { Pass } from '../../ir/pass.js';
import { namingOf } from '../../ir/print.js';
import { describeProblem, type Problem } from '../../ir/problems.js';
import type { FunctionSource } from '../../ir/source.js';
import { historyOf } from '../../queries/history.js';
import type { Hit } from '../../queries/hit.js';
import { summaryOf } from '../../queries/passes.js';
import { type Site, usersOf } from '../../queries/uses.js';
import { abbreviate } from '../../text/abbreviate.js';
import { countSpans } from '../../text/changes.js';
import { codeRows } from '../../text/code.js';
import { oneLine, passLabel, passStatus, roleSpan } from '../../text/describe.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { demangledNames } from '../../trace/demangle.js';
import type { Action, Entry, UiState } from '../state.js';
import { fitted, widthOfLine, wrap } from '../view/fit.js';
import { valueUnderCursor } from '../view/function-pane.js';
import { layoutOf } from '../view/layout.js';
import { momentOf } from '../view/listing.js';
import { visit } from './functions.js';
import { describeHit, labelOf, showHit } from './hits.js';
import { openPicker } from './picker.js';
import { goTo, leaving, pinTo, say } from './place.js';

/** Up to this size, the warning list looks into every function, and not only those visited. */
const SEARCHED_FOR_WARNINGS = 16 * 1024 * 1024;

/** A column as wide as its longest text, within a share of the screen. */
function columnOf(state: UiState, texts: readonly string[], share: number): (line: Line) => Line {
  const width = Math.min(
    Math.floor(layoutOf(state).whole.width * share),
    texts.reduce((most, { length }) => Math.max(most, length), 0),
  );
  return (line) => [...fitted(line, width, state.look), span('  ')];
}

export const pickFunction: Action = (state, { trace }) => {
  const demangled = demangledNames(trace.functions);
  const entryOf = (source: FunctionSource): Entry => {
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
        const room = Math.min(
          widthOfLine(name, state.look),
          Math.max(width / 2, width - widthOfLine(tags, state.look)),
        );
        return [[...fitted(name, Math.floor(room), state.look), ...tags]];
      },
      choose: (chosen, session) => (source === chosen.timeline.source ? chosen : visit(chosen, source, session)),
    };
  };
  const title = trace.scanned ? 'Functions' : 'Functions found so far';
  return openPicker(state, title, trace.functions.map(entryOf), {
    filters: true,
    selected: trace.functions.indexOf(state.timeline.source),
  });
};

export const pickPass: Action = function* (state, session) {
  const { timeline } = state;
  yield* session.read(timeline);
  const { passes } = timeline;
  if (passes.length === 0) return say(state, 'no pass ran on this function');
  const column = columnOf(
    state,
    passes.map(({ name }) => name),
    0.5,
  );
  const entryOf = (pass: Pass): Entry => ({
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
          ...fitted(effect, 17, state.look),
          dim(`size ${summary.size}`),
          covers,
        ],
      ];
    },
    choose: (chosen) => goTo(chosen, pass.to, pass),
  });
  return openPicker(state, 'Passes', passes.map(entryOf), {
    filters: true,
    selected: timeline.passPositionAt(state.step),
  });
};

export const showHistory: Action = function* (state, session) {
  const { timeline } = state;
  const id = valueUnderCursor(state);
  yield* session.read(timeline);
  const hits = historyOf(timeline, id);
  if (hits.length === 0) return say(state, `${labelOf(state, id)} has no history`);
  const digits = String(timeline.length).length;
  const entryOf = (hit: Hit): Entry => ({
    names: [],
    lines: () => [
      [
        dim(`step ${String(hit.step).padEnd(digits)}  `),
        roleSpan(hit),
        span(hit.pass ? ' by ' : ' '),
        strong(passLabel(hit.pass)),
        span(hit.note ? `; ${hit.note}` : ''),
      ],
      [span(`  ${oneLine(hit.text)}`, 'value')],
    ],
    choose: (chosen) => say(showHit(leaving(chosen), hit, id), describeHit(hit)),
  });
  const selected = hits.findLastIndex(({ step }) => step <= state.step);
  return openPicker(state, `History of ${labelOf(state, id)}`, hits.map(entryOf), { selected, rowsEach: 2 });
};

/** A list of lines of the function, to go to. */
export function siteList(state: UiState, title: string, sites: readonly Site[], subject?: Id): UiState {
  const naming = namingOf(momentOf(state).listing.state);
  const blockOf = ({ block }: Site): string => (block === undefined ? '' : `${naming(block)}:`);
  const column = columnOf(state, sites.map(blockOf), 0.3);
  const entryOf = (site: Site): Entry => ({
    names: [],
    lines: () => [
      [
        ...column([span(blockOf(site), 'label')]),
        ...codeRows(site.body, momentOf(state).listing.state, { highlight: true }).flat(),
      ],
    ],
    choose: (chosen) => pinTo({ ...leaving(chosen), focus: 'function' }, site.id, subject),
  });
  return openPicker(state, title, sites.map(entryOf));
}

export const showUsers: Action = (state) => {
  const id = valueUnderCursor(state);
  const users = usersOf(momentOf(state).listing.state, id);
  return users.length > 0
    ? siteList(state, `Users of ${labelOf(state, id)}`, users)
    : say(state, `${labelOf(state, id)} has no users at this step`);
};

export const showWarnings: Action = function* (state, session) {
  const { trace } = session;
  const isSmall = trace.scanned && trace.functions.reduce((sum, { bytes }) => sum + bytes, 0) <= SEARCHED_FOR_WARNINGS;
  for (const source of isSmall ? trace.functions : [])
    if (source !== state.timeline.source) yield* session.read(trace.peek(source));
  const entryOf = (problem: Problem, source: FunctionSource | undefined): Entry => ({
    names: [],
    lines: (width) => wrap([span(describeProblem(problem))], width, state.look),
    *choose(chosen) {
      const target = source ?? (problem.code === 'compiler-crash' ? trace.crashedIn : undefined);
      const there = target && target !== chosen.timeline.source ? yield* visit(chosen, target, session) : chosen;
      if (target) yield* session.read(there.timeline);
      const { length } = there.timeline;
      return say(target ? goTo(there, Math.min(problem.place.step ?? length, length)) : there, [
        span(describeProblem(problem), 'changed'),
      ]);
    },
  });
  const entries = [undefined, ...trace.functions].flatMap((source) =>
    trace.problemsOf(source).map((problem) => entryOf(problem, source)),
  );
  const messages = trace.messages.map(
    (text): Entry => ({
      names: [],
      lines: (width) => wrap([dim(text.replaceAll('\t', '  '))], width, state.look),
      choose: (chosen) => say(chosen, text),
    }),
  );
  if (entries.length + messages.length === 0)
    return say(state, isSmall ? 'no warnings' : 'no warnings in what has been read');
  return openPicker(
    state,
    messages.length > 0 ? "Warnings, and the compiler's messages" : 'Warnings',
    [...entries, ...messages],
    { rowsEach: 2 },
  );
};

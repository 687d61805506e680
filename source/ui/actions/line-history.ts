import { describeLocation } from '../../ir/location.js';
import type { FunctionSource } from '../../ir/source.js';
import type { Hit } from '../../queries/hit.js';
import { filesOf, hasGapsInLocations, lineHistoryOf } from '../../queries/line-history.js';
import type { SourceLine } from '../../queries/source-line.js';
import type { Timeline } from '../../replay/timeline.js';
import { oneLine, passLabel, roleSpan } from '../../text/describe.js';
import { describeEmptyLine } from '../../text/source-line.js';
import { dim, span, strong } from '../../text/span.js';
import { demangledNames } from '../../trace/demangle.js';
import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Choice, UiState } from '../state/ui-state.js';
import { pushBackStack } from './back-stack.js';
import { openFunction } from './functions.js';
import { describeHit, showHit } from './hits.js';
import { showMessage } from './message.js';
import { openPicker } from './picker.js';

/** An input up to this size takes a second or two to search whole. In a larger one, only this function is searched. */
const SEARCH_ALL_BYTES = 32 * 1024 * 1024;

interface Found {
  readonly source: FunctionSource;
  readonly hits: readonly Hit[];
}

/** The other functions that can be searched at no great cost; and the one that the line is written in, if that is known. */
function othersToSearch({ timeline }: UiState, { trace }: Session, line: SourceLine): FunctionSource[] {
  const logged = trace.functions.filter(({ bytes }) => bytes > 0);
  const isSmall = logged.reduce((sum, { bytes }) => sum + bytes, 0) <= SEARCH_ALL_BYTES;
  const home = trace.compiler?.functionAt(line.file, line.line);
  return [...new Set([...(home ? [home] : []), ...(isSmall ? logged : [])])].filter((each) => each !== timeline.source);
}

function searchOf(timeline: Timeline, label: string, hits: readonly Hit[], index: number): UiState['search'] {
  return {
    timeline,
    label,
    steps: hits.map(({ step }) => step),
    index,
    hit: (at) => hits[at],
    trackedValue: undefined,
  };
}

function choicesOf({ source, hits }: Found, label: string, name: string | undefined): Choice[] {
  return hits.map((hit, index) => ({
    names: [],
    lines: () => [
      [
        ...(hit.pass ? [roleSpan(hit), span(' by '), strong(passLabel(hit.pass))] : [dim('there before any pass')]),
        span(hit.pass && hit.note ? `; ${hit.note}` : ''),
        dim(name === undefined ? '' : `  in ${name}`),
      ],
      [span(`  ${oneLine(hit.text)}`, 'value')],
    ],
    *choose(chosen, session) {
      const from = pushBackStack(chosen);
      const there = source === chosen.timeline.source ? from : yield* openFunction(from, source, session);
      yield* session.read(there.timeline);
      const search = searchOf(there.timeline, label, hits, index);
      return showMessage(showHit({ ...there, search }, hit, undefined), [strong(`${label} `), ...describeHit(hit)]);
    },
  }));
}

/** Lists what became of a source line: in this function, and then in the others that it is in. */
export function* showLineHistory(state: UiState, session: Session, line: SourceLine): Job<UiState> {
  const { trace } = session;
  const label = describeLocation({ ...line, file: line.file.split('/').at(-1) as string });
  const others = othersToSearch(state, session, line);
  const found: Found[] = [];
  const files = new Set<string>();
  for (const source of [state.timeline.source, ...others]) {
    const timeline = source === state.timeline.source ? state.timeline : yield* session.timelineOf(source);
    yield* session.read(timeline);
    const hits = yield* lineHistoryOf(timeline, line);
    if (hits.length > 0) found.push({ source, hits });
    else if (found.length === 0) for (const file of filesOf(timeline)) files.add(file);
  }
  const unsearched = trace.functions.filter((source) => source !== state.timeline.source && !others.includes(source));
  const scope = unsearched.length > 0 ? ` (${unsearched.length} other functions were not searched)` : '';
  if (found.length === 0)
    return showMessage(state, describeEmptyLine(line, files, state.timeline.source) + (files.size > 0 ? scope : ''));
  const names = demangledNames(found.map(({ source }) => source));
  const choices = found.flatMap((each) =>
    choicesOf(
      each,
      label,
      each.source === state.timeline.source ? undefined : (names.get(each.source) ?? each.source.name),
    ),
  );
  const own = found[0].source === state.timeline.source ? found[0].hits : [];
  const search = own.length > 0 ? searchOf(state.timeline, label, own, 0) : state.search;
  // Of a line that is gone, the user is after what took the place of its last value. Otherwise, after what comes next.
  const { hits: focused } = found[0];
  const isGone = focused.at(-1)?.role === 'removed';
  const telling = isGone
    ? focused.findLastIndex(({ replacedBy }) => replacedBy?.length)
    : focused.findIndex(({ step, pass }) => (own.length > 0 ? step > state.step : pass !== undefined));
  const selected = telling < 0 ? focused.length - 1 : telling;
  const gaps = own.length > 0 && hasGapsInLocations(state.timeline) ? ', incomplete: some dumps have no locations' : '';
  return openPicker({ ...state, search }, `History of ${label}${gaps}${scope}`, choices, {
    selected,
    rowsPerChoice: 2,
  });
}

import { describeProblem } from '../ir/problems.js';
import type { FunctionSource } from '../ir/source.js';
import { resolvePosition } from '../replay/position.js';
import { type Look, span } from '../text/span.js';
import { initialViewpoint } from './actions/functions.js';
import { showMessage } from './actions/message.js';
import { goTo, readUpTo } from './actions/time.js';
import { PANES } from './panes/table.js';
import type { Job } from './state/job.js';
import type { Session } from './state/session.js';
import { initialState, type UiState } from './state/ui-state.js';
import type { Size } from './terminal/size.js';

/**
 * An input up to this size is quick to scan whole before the first frame. Its end may say that a function was removed.
 */
const SCAN_FIRST_BYTES = 4 * 1024 * 1024;
/** Time for a short pipe to end, and so be treated like a small file, without a noticeable wait for a long one. */
const PIPE_MILLISECONDS = 250;

export interface StartOptions {
  readonly function: string | undefined;
  readonly at: string | undefined;
  readonly look: Look;
}

function* chooseFunction({ trace }: Session, name: string | undefined): Job<FunctionSource> {
  const deadline = Date.now() + PIPE_MILLISECONDS;
  while (!trace.scanned) {
    const hasWaited =
      (trace.size ?? trace.bytesRead) > SCAN_FIRST_BYTES || (trace.size === undefined && Date.now() > deadline);
    // Only an exact name is safe before the scan ends: a partial one may also match a later function.
    const source = trace.functions.find(
      (each) => each.bytes > 0 && (name === undefined ? each.present : each.name === name),
    );
    if (source && hasWaited) return source;
    yield 'wait';
  }
  return (name === undefined && trace.crashedIn) || trace.select(name);
}

/** The first state of the stepper, as soon as enough has been read for it. */
export function* open(session: Session, { function: name, at, look }: StartOptions, size: () => Size): Job<UiState> {
  const { trace } = session;
  const source = yield* chooseFunction(session, name);
  const viewpoint = yield* initialViewpoint(source, session);
  const { timeline } = viewpoint;
  const crash =
    source === trace.crashedIn ? trace.problemsOf().find(({ code }) => code === 'compiler-crash') : undefined;
  const position = at ?? (crash && 'end');
  if (position !== undefined) yield* readUpTo(timeline, session, position, true);
  let state = initialState(viewpoint, PANES, size(), look);
  if (position !== undefined) {
    const { step, pass } = resolvePosition(timeline, position);
    state = goTo(state, step, pass);
  }
  const problem = crash ?? trace.problemsOf()[0];
  return problem ? showMessage(state, [span(describeProblem(problem), 'changed')]) : state;
}

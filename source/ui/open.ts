import { describeProblem } from '../ir/problems.js';
import type { FunctionSource } from '../ir/source.js';
import { resolvePosition } from '../replay/position.js';
import { type Look, span } from '../text/span.js';
import { opening } from './actions/functions.js';
import { goTo, say } from './actions/place.js';
import { readUpTo } from './actions/time.js';
import type { Session } from './session.js';
import { initialState, type Job, type Size, type UiState } from './state.js';

/** An input up to this size is scanned whole first, as only its end may say which functions are present. */
const SCANNED_FIRST = 4 * 1024 * 1024;
/** A pipe is given this long to come to its end. */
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
      (trace.size ?? trace.bytesRead) > SCANNED_FIRST || (trace.size === undefined && Date.now() > deadline);
    // A part of a name could yet turn out to fit another function; a whole name cannot.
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
  const place = yield* opening(source, session);
  const { timeline } = place;
  const crash =
    source === trace.crashedIn ? trace.problemsOf().find(({ code }) => code === 'compiler-crash') : undefined;
  const position = at ?? (crash && 'end');
  if (position !== undefined) yield* readUpTo(timeline, session, position, true);
  let state = initialState(place, size(), look);
  if (position !== undefined) {
    const { step, pass } = resolvePosition(timeline, position);
    state = goTo(state, step, pass);
  }
  const problem = crash ?? trace.problemsOf()[0];
  return problem ? say(state, [span(describeProblem(problem), 'changed')]) : state;
}

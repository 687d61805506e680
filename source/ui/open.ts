import type { CompareRequest } from '../compare/trace-pair.js';
import { describeProblem } from '../ir/problems.js';
import type { FunctionSource } from '../ir/source.js';
import { resolvePosition } from '../replay/position.js';
import { type Look, span } from '../text/span.js';
import type { Origin } from '../trace/origin.js';
import { SourceFiles } from '../trace/source-files.js';
import { goToFault } from './actions/faults.js';
import { initialViewpoint } from './actions/functions.js';
import { showMessage } from './actions/message.js';
import { announceNewDiff } from './actions/panes.js';
import { pickFunction } from './actions/pick-function.js';
import { goTo, readUpTo } from './actions/time.js';
import { openCompared } from './compare/open.js';
import { PANES } from './panes/table.js';
import type { Job } from './state/job.js';
import { NO_FUNCTION } from './state/no-function.js';
import type { Session } from './state/session.js';
import { initialState, type UiState } from './state/ui-state.js';
import { type Viewpoint, viewpointAt } from './state/viewpoint.js';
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
  readonly follow?: boolean;
  readonly message?: string;
  readonly showsSource?: boolean;
  readonly sources?: SourceFiles;
  readonly mouse?: boolean;
  readonly origin?: Origin;
  readonly compared?: CompareRequest;
  readonly look: Look;
}

/** Undefined if the user is to choose. */
function* chooseFunction({ trace }: Session, name: string | undefined): Job<FunctionSource | undefined> {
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
  if (name !== undefined) return trace.select(name);
  return trace.crashedIn ?? (trace.compiler?.needsChoice ? undefined : trace.select());
}

/** The first state of the stepper, as soon as enough has been read for it. */
export function* open(session: Session, options: StartOptions, size: () => Size): Job<UiState> {
  const { function: name, at, look, follow, sources = new SourceFiles() } = options;
  if (options.compared) return yield* openCompared(options.compared, at, size(), look);
  const { trace } = session;
  const source = yield* chooseFunction(session, name);
  const stateAt = (viewpoint: Viewpoint): UiState => ({ ...initialState(viewpoint, PANES, size(), look), sources });
  if (!source) return pickFunction(stateAt(viewpointAt(NO_FUNCTION, 0)), session);
  const viewpoint = yield* initialViewpoint(source, session);
  const { timeline } = viewpoint;
  const crashes = source === trace.crashedIn;
  const position = at ?? (crashes ? 'end' : undefined);
  if (position !== undefined) yield* readUpTo(timeline, session, position, !follow);
  const crash = crashes ? trace.problemsOf().find(({ code }) => code === 'compiler-crash') : undefined;
  const following = follow === true && name === undefined && at === undefined;
  let state = announceNewDiff({ ...stateAt(viewpoint), following, showsSource: options.showsSource === true });
  if (position !== undefined) {
    const { step, pass } = resolvePosition(timeline, position);
    state = goTo(state, step, pass);
  }
  if (options.message !== undefined) return showMessage(state, [span(options.message, 'changed')]);
  const problem = crash ?? trace.problemsOf()[0];
  if (crashes && at === undefined) {
    // A verifier stops the compile some passes after the one that is to blame.
    yield* session.checkAll(timeline);
    const fault = session.checker(timeline).faults.findIndex(({ resolvedAt }) => resolvedAt === null);
    if (fault >= 0) return goToFault(state, session, fault);
  }
  return problem ? showMessage(state, [span(describeProblem(problem), 'changed')]) : state;
}

import type { Hit } from '../../queries/hit.js';
import type { Callees } from '../../queries/origins/inlined.js';
import type { Origin } from '../../queries/origins/origin.js';
import { originsOf, possibleCallees } from '../../queries/origins/origins.js';
import type { Timeline } from '../../replay/timeline.js';
import { oneLine } from '../../text/describe.js';
import { describeOrigin } from '../../text/origins.js';
import { dim, span, strong } from '../../text/span.js';
import type { Job } from '../state/job.js';
import type { Session } from '../state/session.js';
import type { Choice, UiState } from '../state/ui-state.js';
import { viewpointAt } from '../state/viewpoint.js';
import { pushBackStack } from './back-stack.js';
import { switchTo } from './functions.js';
import { showMessage } from './message.js';
import { focusMain } from './panes.js';
import { pinToId } from './pin.js';
import { goTo } from './time.js';

/** An origin stands under the entry that it belongs to. */
const INDENT = span('    ');

/** The callees, and the timelines that have been read of them: an origin's ids hold only in the one it was found in. */
class CalleeLogs implements Callees<unknown> {
  readonly timelines = new Map<string, Timeline>();
  readonly functions: Callees<unknown>['functions'];
  readonly logsApart: boolean;

  /** Unless it `compiles`, it knows only the functions that are in a log already. */
  constructor(
    private readonly session: Session,
    compiles: boolean,
  ) {
    const { compiler, functions } = session.trace;
    this.functions = compiler && !compiles ? functions.filter(({ bytes }) => bytes > 0) : functions;
    this.logsApart = compiler?.logsApart ?? false;
  }

  *read(source: Timeline['source']): Job<Timeline> {
    const timeline = yield* this.session.timelineOf(source);
    const languageAt = (step: number): string => timeline.stateAt(step).traits.language;
    // Nothing is inlined from machine code, so that part of the compile is not waited for.
    const isLowered = (): boolean => timeline.length > 1 && languageAt(timeline.length) !== languageAt(1);
    yield* this.logsApart ? this.session.read(timeline, isLowered) : this.session.catchUp(timeline);
    this.timelines.set(timeline.name, timeline);
    return timeline;
  }
}

function goToOrigin(state: UiState, origin: Origin, callees: CalleeLogs, session: Session): UiState {
  const timeline = origin.kind === 'inlined' ? (callees.timelines.get(origin.function) as Timeline) : state.timeline;
  const saved = pushBackStack(state);
  const there =
    timeline === state.timeline
      ? goTo({ ...focusMain(saved), pinnedLine: undefined, trackedValue: undefined }, origin.step)
      : switchTo(saved, viewpointAt(timeline, origin.step), session);
  const message = [...describeOrigin(origin, state.timeline.name), dim('; H goes on, Backspace goes back')];
  return showMessage(pinToId(there, origin.line, origin.value), message);
}

/** An origin in a function that has yet to be compiled. It is looked for only when it is chosen. */
function deferredChoice(timeline: Timeline, hit: Hit, names: string): Choice {
  return {
    names: [],
    lines: () => [
      [INDENT, span('perhaps inlined from ', 'changed'), strong(names)],
      [INDENT, dim('  Enter logs that too, and looks for the instruction in it')],
    ],
    *choose(state, session) {
      const callees = new CalleeLogs(session, true);
      const origin = (yield* originsOf(timeline, hit, callees)).find(({ kind }) => kind === 'inlined');
      return origin
        ? goToOrigin(state, origin, callees, session)
        : showMessage(state, `no single instruction of ${names} can be told to be its origin`);
    },
  };
}

/** The rows of the history list that say where the instruction of an entry came from. It starts no compile. */
export function* originChoices(timeline: Timeline, hit: Hit, session: Session): Job<Choice[]> {
  const { compiler, functions } = session.trace;
  const possible = compiler ? possibleCallees(timeline, hit, functions) : [];
  const isDeferred = possible.some(({ bytes }) => compiler?.logsApart || bytes === 0);
  const callees = new CalleeLogs(session, false);
  const origins = yield* originsOf(timeline, hit, isDeferred ? undefined : callees);
  const choiceOf = (origin: Origin): Choice => ({
    names: [],
    lines: () => [
      [INDENT, ...describeOrigin(origin, timeline.name)],
      [INDENT, span(`  ${oneLine(origin.text)}`, 'value')],
    ],
    choose: (state) => goToOrigin(state, origin, callees, session),
  });
  const deferred = isDeferred ? [deferredChoice(timeline, hit, possible.map(({ name }) => name).join(' or '))] : [];
  return [...deferred, ...origins.map(choiceOf)];
}

import { idOf } from '../../ir/body.js';
import type { Id } from '../../ir/ids.js';
import { spell } from '../../ir/print.js';
import { definitionsOf } from '../../queries/uses.js';
import type { Session } from '../session.js';
import { type Action, type Job, placeOf, type UiState } from '../state.js';
import { changeList } from '../view/changes-pane.js';
import { followable } from '../view/function-pane.js';
import { momentOf } from '../view/listing.js';
import { arrive, visit } from './functions.js';
import { siteList } from './lists.js';
import { leaving, lineOfChange, pinAt, pinTo, refit, say } from './place.js';

function toDefinition(state: UiState, id: Id): UiState {
  const shown = momentOf(state).listing.state;
  const sites = definitionsOf(state.timeline, shown, id);
  if (sites.length === 0) return say(state, `${spell(shown, id)} is not defined at this step; H shows its history`);
  return sites.length === 1
    ? pinTo(leaving(state), sites[0].id, id)
    : siteList(state, `Definitions of ${spell(shown, id)}`, sites, id);
}

function* toFunction(state: UiState, name: string, session: Session): Job<UiState> {
  const { timeline } = state;
  const named = session.trace.functions.filter(
    (source) => source.name === name || source.name.replace(/#\d+$/, '') === name,
  );
  const source = named.find(({ module }) => module === timeline.source.module) ?? named[0];
  if (!source) return say(state, `${name} is not a function of this trace${session.trace.scanned ? '' : ', so far'}`);
  if (source === timeline.source) return pinAt(leaving(state), 0);
  return yield* visit(leaving(state), source, session, timeline.passAt(state.step)?.sequence);
}

/** With no operand selected: the function that the line calls, if the trace has it, else its first operand. */
export const follow: Action = (state, session) => {
  if (state.focus === 'edges') return refit({ ...state, focus: 'function' });
  if (state.focus === 'changes') {
    const change = changeList(state).changeAt(state.changes.cursor.item);
    return change ? pinAt({ ...state, focus: 'function' }, lineOfChange(state, change)) : state;
  }
  const parts = followable(state);
  const isKnown = (name: string): boolean => session.trace.functions.some((source) => source.name === name);
  const callee = parts.find((part) => typeof part === 'object' && part.kind === 'link' && isKnown(part.target));
  const part =
    state.operand === undefined
      ? (callee ?? parts.find((each) => typeof each === 'number') ?? parts[0])
      : parts[state.operand];
  if (typeof part === 'number') return toDefinition(state, idOf(part));
  if (typeof part === 'object' && part.kind === 'link') return toFunction(state, part.target, session);
  return say(state, 'this line has no operand to follow');
};

export const goBack: Action = (state, session) => {
  const place = state.trail.at(-1);
  return place
    ? arrive({ ...state, trail: state.trail.slice(0, -1) }, placeOf(place), session)
    : say(state, 'nothing to go back to');
};

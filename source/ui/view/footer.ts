import { count } from '../../text/describe.js';
import { dim, type Line, type Look, type Span, span, strong } from '../../text/span.js';
import type { KeyGroup } from '../state/binding.js';
import type { Progress, Session } from '../state/session.js';
import type { UiState } from '../state/ui-state.js';
import { justify, widthOfLine, wrap } from './fit.js';
import { glyphsOf } from './glyphs.js';
import { hintLine, hintsOf } from './hints.js';
import { promptRows } from './prompt.js';

/** One cell for each tenth. */
const BAR_WIDTH = 10;
/** A long message covers the panes, so it is cut off after this many rows. */
const MESSAGE_ROWS = 3;
/** On a narrower screen the status would leave no room for hints and messages. */
const STATUS_FROM_COLUMNS = 50;

export function progressSpans({ label, fraction }: Progress, look: Look): Span[] {
  const { done, todo } = glyphsOf(look);
  const filled = Math.round((fraction ?? 0) * BAR_WIDTH);
  return [
    dim(` ${label} `),
    ...(fraction === undefined ? [] : [span(done.repeat(filled), 'value'), dim(`${todo.repeat(BAR_WIDTH - filled)} `)]),
  ];
}

function status(state: UiState, session: Session, busy: boolean): Span[] {
  const { compared, timeline } = state;
  const progress = compared ? undefined : session.progress(timeline, busy);
  const warnings = (compared?.traces.traces ?? [session.trace]).flatMap(({ problems }) => problems).length;
  const faults = compared ? 0 : session.checker(timeline).faults.length;
  return [
    ...(state.count ? [strong(` ${state.count} `)] : []),
    ...(state.following ? [span(' F following ', 'value')] : []),
    ...(warnings > 0 ? [span(` W ${count(warnings, 'warning')} `, 'changed')] : []),
    ...(faults > 0 ? [span(` ! ${count(faults, 'fault')} `, 'fault')] : []),
    ...(progress ? progressSpans(progress, state.look) : []),
  ];
}

/** Where a compiler that has fallen silent is. It gives way to the hints once the user has moved from there. */
function hangMessage({ timeline, step }: UiState, { isHanging, trace: { latest } }: Session): Line | undefined {
  if (!isHanging || !latest || (latest.source ?? timeline.source) !== timeline.source || step !== timeline.length)
    return undefined;
  return [span(latest.isRunning ? `${latest.pass} is running` : `no pass has ended since ${latest.pass}`, 'changed')];
}

/** The bottom of the screen. All rows but the last lie over the panes. */
export function footerRows(state: UiState, session: Session, keyGroups: readonly KeyGroup[], busy: boolean): Line[] {
  const { overlay, look, size } = state;
  const message = state.message ?? (overlay ? undefined : hangMessage(state, session));
  if (overlay?.kind === 'prompt' && !busy) return promptRows(state, overlay);
  const right = size.columns < STATUS_FROM_COLUMNS ? [] : status(state, session, busy);
  const room = size.columns - widthOfLine(right, look);
  if (busy) return [justify([span(' working'), dim('  Esc cancels')], right, size.columns, look)];
  if (!message) return [justify(hintLine(hintsOf(state, keyGroups), room, look), right, size.columns, look)];
  const line = [span(' '), ...message];
  if (widthOfLine(line, look) <= room) return [justify(line, right, size.columns, look)];
  // It leaves the header and the first two rows of the body uncovered.
  return wrap(line, size.columns, look, [span(' ')]).slice(0, Math.max(1, Math.min(MESSAGE_ROWS, size.rows - 4)));
}

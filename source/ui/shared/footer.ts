/** The bottom of the screen: hints or a message, the status, or the prompt. */

import { count } from '../../text/describe.js';
import { dim, type Line, type Look, type Span, span, strong } from '../../text/span.js';
import { glyphsOf, justify, widthOfLine, wrap } from './fit.js';
import { keyGroupsOf } from './help.js';
import type { Hint } from './keys.js';
import { promptRows } from './prompt.js';
import type { Progress, Session } from './session.js';
import { hasFunction, type Status, type UiState } from './view.js';

/** One cell for each tenth. */
const BAR_WIDTH = 10;

/** A long message covers the panes, so it is cut off after this many rows. */
const MESSAGE_ROWS = 3;

/** On a narrower screen the status would leave no room for hints and messages. */
const STATUS_FROM_COLUMNS = 50;

const HELP_AND_QUIT: readonly Hint[] = [
  ['?', 'help'],
  ['q', 'quit'],
];

function hintsOf(state: UiState): Hint[] {
  const { overlay } = state;
  if (overlay?.kind === 'help')
    return [
      ['j k', 'scroll'],
      ['Esc', 'close'],
      ['q', 'quit'],
    ];
  if (!overlay && !hasFunction(state)) return [['f', 'function'], ...HELP_AND_QUIT];
  if (overlay?.kind !== 'picker')
    return [...keyGroupsOf(state).flatMap(({ rows }) => rows.flatMap(({ hints = [] }) => hints)), ...HELP_AND_QUIT];
  const moving: Hint[] =
    overlay.filter === undefined
      ? [['j k', 'move']]
      : [
          ['type', 'to filter'],
          ['Up Down', 'move'],
        ];
  const isOnFold = 'folded' in (overlay.matching[overlay.selected] ?? {});
  return [...moving, ['Enter', isOnFold ? 'unfold' : 'go there'], ['Esc', 'close']];
}

/** As many hints as fit. The last two say how to get help or to leave, and are always kept. */
function hintLine(all: readonly Hint[], width: number, look: Look): Line {
  const spans = (shown: typeof all): Span[] =>
    shown.flatMap(([key, meaning]) => [strong(` ${key}`), dim(` ${meaning} `)]);
  let kept = all.length - 2;
  while (kept > 0 && widthOfLine(spans([...all.slice(0, kept), ...all.slice(-2)]), look) > width) kept--;
  return spans([...all.slice(0, kept), ...all.slice(-2)]);
}

export function progressSpans({ label, fraction }: Progress, look: Look): Span[] {
  const { done, todo } = glyphsOf(look);
  const filled = Math.round((fraction ?? 0) * BAR_WIDTH);
  return [
    dim(` ${label} `),
    ...(fraction === undefined ? [] : [span(done.repeat(filled), 'value'), dim(`${todo.repeat(BAR_WIDTH - filled)} `)]),
  ];
}

function statusSpans(state: UiState, { warnings, faults = 0, progress }: Status): Span[] {
  return [
    ...(state.count ? [strong(` ${state.count} `)] : []),
    ...(state.following ? [span(' F following ', 'value')] : []),
    ...(warnings > 0 ? [span(` W ${count(warnings, 'warning')} `, 'changed')] : []),
    ...(faults > 0 ? [span(` ! ${count(faults, 'fault')} `, 'fault')] : []),
    ...(progress ? progressSpans(progress, state.look) : []),
  ];
}

/** The bottom of the screen. All rows but the last lie over the panes. */
export function footerRows(state: UiState, session: Session, busy: boolean): Line[] {
  const { overlay, look, size } = state;
  const status = state.view.status(state, session, busy);
  const message = state.message ?? (overlay ? undefined : status.notice);
  if (overlay?.kind === 'prompt' && !busy) return promptRows(state, overlay);
  const right = size.columns < STATUS_FROM_COLUMNS ? [] : statusSpans(state, status);
  const room = size.columns - widthOfLine(right, look);
  if (busy) return [justify([span(' working'), dim('  Esc cancels')], right, size.columns, look)];
  if (!message) return [justify(hintLine(hintsOf(state), room, look), right, size.columns, look)];
  const line = [span(' '), ...message];
  if (widthOfLine(line, look) <= room) return [justify(line, right, size.columns, look)];
  // It leaves the header and the first two rows of the body uncovered.
  return wrap(line, size.columns, look, [span(' ')]).slice(0, Math.max(1, Math.min(MESSAGE_ROWS, size.rows - 4)));
}

import { count } from '../../text/describe.js';
import { dim, type Line, type Look, type Span, span, strong } from '../../text/span.js';
import { suggestionsOf } from '../actions/suggestions.js';
import { hintsOf } from '../keys.js';
import type { Progress, Session } from '../session.js';
import type { Overlay, UiState } from '../state.js';
import { spread, widthOfLine, wrap } from './fit.js';
import { glyphsOf } from './glyphs.js';

const BAR_WIDTH = 10;
const SUGGESTIONS_SHOWN = 5;
const MESSAGE_ROWS = 3;

export function progressSpans({ label, share }: Progress, look: Look): Span[] {
  const { done, todo } = glyphsOf(look);
  const filled = Math.round((share ?? 0) * BAR_WIDTH);
  return [
    dim(` ${label} `),
    ...(share === undefined ? [] : [span(done.repeat(filled), 'value'), dim(`${todo.repeat(BAR_WIDTH - filled)} `)]),
  ];
}

function status(state: UiState, session: Session, busy: boolean): Span[] {
  const progress = session.progress(state.timeline, busy);
  const warnings = session.trace.problems.length;
  const { length: faults } = session.checker(state.timeline).faults;
  return [
    ...(state.count ? [strong(` ${state.count} `)] : []),
    ...(warnings > 0 ? [span(` W ${count(warnings, 'warning')} `, 'changed')] : []),
    ...(faults > 0 ? [span(` ! ${count(faults, 'fault')} `, 'fault')] : []),
    ...(progress ? progressSpans(progress, state.look) : []),
  ];
}

/** As many hints as fit; the last two always do. */
function hints(all: readonly (readonly [string, string])[], width: number, look: Look): Line {
  const spans = (shown: typeof all): Span[] =>
    shown.flatMap(([key, meaning]) => [strong(` ${key}`), dim(` ${meaning} `)]);
  let kept = all.length - 2;
  while (kept > 0 && widthOfLine(spans([...all.slice(0, kept), ...all.slice(-2)]), look) > width) kept--;
  return spans([...all.slice(0, kept), ...all.slice(-2)]);
}

function promptRows(state: UiState, { sign, text, selected }: Extract<Overlay, { kind: 'prompt' }>): Line[] {
  const { columns, rows } = state.size;
  const typed = [...text].slice(-Math.max(1, columns - 4)).join('');
  const help =
    sign === ':'
      ? 'a step, start, end, pass:K, pass:NAME or pass:NAME#2'
      : 'a name (Tab completes), or text, or /a pattern';
  const prompt = [strong(` ${sign}`), span(typed), { text: ' ', inverse: true }, dim(text === '' ? ` ${help}` : '')];
  const all = suggestionsOf(state);
  const height = Math.min(SUGGESTIONS_SHOWN, rows - 4, all.length);
  const first = Math.max(0, (selected ?? 0) - height + 1);
  const suggestions = all
    .slice(first, first + Math.max(0, height))
    .map(
      ({ lines }, index): Line => [
        strong(first + index === selected ? ` ${glyphsOf(state.look).cursor} ` : '   '),
        ...lines(columns)[0],
      ],
    );
  const more = all.length - first - suggestions.length;
  const rule = suggestions.length > 0 ? [[dim(glyphsOf(state.look).future.repeat(columns))]] : [];
  return [
    ...rule,
    ...suggestions,
    spread(prompt, more > 0 && text !== '' ? [dim(` ${more} more `)] : [], columns, state.look),
  ];
}

/** The bottom of the screen. All rows but the last lie over the panes. */
export function footerRows(state: UiState, session: Session, busy: boolean): Line[] {
  const { overlay, message, look, size } = state;
  if (overlay?.kind === 'prompt' && !busy) return promptRows(state, overlay);
  const right = size.columns < 50 ? [] : status(state, session, busy);
  const room = size.columns - widthOfLine(right, look);
  if (busy) return [spread([span(' working'), dim('  Esc cancels')], right, size.columns, look)];
  if (!message) return [spread(hints(hintsOf(state), room, look), right, size.columns, look)];
  const line = [span(' '), ...message];
  if (widthOfLine(line, look) <= room) return [spread(line, right, size.columns, look)];
  return wrap(line, size.columns, look, [span(' ')]).slice(0, Math.max(1, Math.min(MESSAGE_ROWS, size.rows - 4)));
}

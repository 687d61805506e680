import { dim, type Line, span, strong } from '../../text/span.js';
import type { PromptOverlay, UiState } from '../state/ui-state.js';
import { justify } from './fit.js';
import { glyphsOf } from './glyphs.js';
import { suggestionsOf } from './suggestions.js';

/** Few enough that the panes stay readable behind them. */
export const SUGGESTIONS_SHOWN = 5;

/** The suggestions, and below them the line that is being typed. */
export function promptRows(state: UiState, { sign, text, selected }: PromptOverlay): Line[] {
  const { columns, rows } = state.size;
  // The sign, the caret and a space at each end take four columns.
  const typed = [...text].slice(-Math.max(1, columns - 4)).join('');
  const help =
    sign === ':'
      ? 'a step, start, end, pass:K, pass:NAME or pass:NAME#2'
      : 'a name (Tab completes), or text, or /a pattern';
  const prompt = [strong(` ${sign}`), span(typed), { text: ' ', inverse: true }, dim(text === '' ? ` ${help}` : '')];
  const all = suggestionsOf(state);
  // The header, the rule and the prompt take four rows.
  const height = Math.min(SUGGESTIONS_SHOWN, rows - 4, all.length);
  const first = Math.max(0, (selected ?? 0) - height + 1);
  const suggestions = all
    .slice(first, first + Math.max(0, height))
    .map(
      ({ line }, index): Line => [
        strong(first + index === selected ? ` ${glyphsOf(state.look).cursor} ` : '   '),
        ...line(),
      ],
    );
  const more = all.length - first - suggestions.length;
  const rule = suggestions.length > 0 ? [[dim(glyphsOf(state.look).future.repeat(columns))]] : [];
  return [
    ...rule,
    ...suggestions,
    justify(prompt, more > 0 && text !== '' ? [dim(` ${more} more `)] : [], columns, state.look),
  ];
}

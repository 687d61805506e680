/** The prompts of `/` and `:`, with their suggestions and Tab completion. */

import { touchesOf } from '../../queries/find.js';
import { hitOf } from '../../queries/hit.js';
import { completions, holdersOf, type NameHolder, resolveTypedName } from '../../queries/names.js';
import type { Timeline } from '../../replay/timeline.js';
import { oneLine } from '../../text/describe.js';
import { dim, type Line, span, strong } from '../../text/span.js';
import { glyphsOf, justify } from './fit.js';
import type { PromptOverlay } from './overlay.js';
import { editText, scrollDistance } from './picker.js';
import { type NamedValue, readFunctions, searchAgain, searchFor, searchValues } from './search.js';
import type { Job, Session } from './session.js';
import { asJob, cached, type SharedAction, type ShownFunction, type UiState } from './view.js';

export interface Suggestion {
  /** The name or position that it stands for, which Tab completes to. */
  readonly text: string;
  /** The value that is meant, since several may have had the name. Undefined for a completion of a longer name. */
  readonly value?: NamedValue;
  /** Called only when it is on screen. */
  line(): Line;
}

/** More than anyone scrolls through; a short prefix in a large function matches many thousands. */
const MAX_SUGGESTIONS = 500;

/** Few enough that the panes stay readable behind them. */
const SUGGESTIONS_SHOWN = 5;

function describeHolder(timeline: Timeline, name: string, { id, current, step }: NameHolder): Line {
  const changes = timeline.touches.changesOf(id);
  const touch = changes.findLast((each) => each.step <= step) ?? changes[0] ?? touchesOf(timeline, id)[0];
  const text = touch ? oneLine(hitOf(timeline, touch, id, step).text) : '';
  return [span(name.padEnd(8), 'value'), dim(`  ${(current ? 'now' : `at step ${step}`).padEnd(14)}`), span(text)];
}

function nameSuggestions(functions: readonly ShownFunction[], typed: string): Suggestion[] {
  const exact: Suggestion[] = [];
  const longer = new Map<string, Suggestion>();
  for (const { timeline, step, side } of functions) {
    const shown = timeline.stateAt(step);
    const name = resolveTypedName(timeline, typed);
    const row = (text: string, holder: NameHolder): Line => [
      dim(side ? `${side}  ` : ''),
      ...describeHolder(timeline, text, holder),
    ];
    for (const holder of holdersOf(timeline, shown, name))
      exact.push({ text: name, value: { timeline, id: holder.id, name }, line: () => row(name, holder) });
    const names = completions(timeline, typed).filter((text) => text !== name && !longer.has(text));
    for (const text of names.slice(0, MAX_SUGGESTIONS))
      longer.set(text, { text, line: () => row(text, holdersOf(timeline, shown, text)[0]) });
  }
  return [...exact, ...longer.values()];
}

function positionSuggestions(functions: readonly ShownFunction[], typed: string): Suggestion[] {
  const passes = functions.flatMap(({ timeline }) => timeline.passes.map(({ name }) => `pass:${name}`));
  const matching = [...new Set(['start', 'end', ...passes])].filter((each) =>
    each.toLowerCase().startsWith(typed.toLowerCase()),
  );
  return matching.map((text) => ({ text, line: () => [span(text)] }));
}

/** For `/`: each value that ever had the typed name, the current one first, then longer names. For `:`: positions. */
export const suggestionsOf = cached(
  (state: UiState) => [
    state.overlay?.kind === 'prompt' && state.overlay.sign + state.overlay.text,
    ...state.view.functions(state).flatMap(({ timeline, step }) => [timeline, step, timeline.complete]),
  ],
  (state): Suggestion[] => {
    const { overlay } = state;
    if (overlay?.kind !== 'prompt' || overlay.text === '') return [];
    return (overlay.sign === '/' ? nameSuggestions : positionSuggestions)(state.view.functions(state), overlay.text);
  },
);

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

export const openPrompt =
  (sign: PromptOverlay['sign']): SharedAction =>
  (state) => ({ ...state, overlay: { kind: 'prompt', sign, text: '', selected: undefined } });

function commonPrefix(names: readonly string[]): string {
  let common = names[0] ?? '';
  for (const name of names) while (!name.startsWith(common)) common = common.slice(0, -1);
  return common;
}

function* submit<S extends UiState>(
  state: S,
  sign: PromptOverlay['sign'],
  typed: string,
  suggestion: Suggestion | undefined,
  session: Session,
): Job<S> {
  if (sign === ':') return yield* asJob(state.view.goToPosition(state, suggestion?.text ?? typed, session));
  if (!suggestion?.value) return yield* searchFor(state, suggestion ? `%${suggestion.text}` : typed, session);
  yield* readFunctions(state, session);
  return searchValues(state, [suggestion.value]);
}

export function promptKey<S extends UiState>(
  state: S,
  prompt: PromptOverlay,
  key: string,
  session: Session,
): S | Job<S> {
  const closed = { ...state, overlay: undefined };
  const { sign, text, selected } = prompt;
  if (key === 'Enter') {
    const typed = text.trim();
    const suggestion = selected === undefined ? undefined : suggestionsOf(state)[selected];
    if (typed === '') return sign === '/' && state.search ? searchAgain(1)(closed, session, 1) : closed;
    return submit(closed, sign, typed, suggestion, session);
  }
  if (key === 'Backspace' && text === '') return closed;
  const changed = editText(text, key);
  if (changed !== undefined) return { ...state, overlay: { ...prompt, text: changed, selected: undefined } };
  const suggestions = suggestionsOf(state);
  const common = key === 'Tab' ? commonPrefix(suggestions.map((each) => each.text)) : '';
  const bare = state.view.functions(state)[0]?.timeline.syntax.bare(text) ?? text;
  if (common.length > bare.length) return { ...state, overlay: { ...prompt, text: common, selected: undefined } };
  const distance = key === 'Tab' ? 1 : key === 'Shift+Tab' ? -1 : scrollDistance(key, SUGGESTIONS_SHOWN, false);
  if (distance === undefined || suggestions.length === 0) return state;
  const next = key === 'Tab' ? ((selected ?? -1) + 1) % suggestions.length : (selected ?? -1) + distance;
  return { ...state, overlay: { ...prompt, selected: Math.max(0, Math.min(suggestions.length - 1, next)) } };
}

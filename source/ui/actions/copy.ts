import { aliasesOf, printAlias } from '../../ir/aliases.js';
import { namingOf, printBody } from '../../ir/print.js';
import { textLines } from '../../queries/nesting.js';
import { count } from '../../text/describe.js';
import { dim, span, textOf } from '../../text/span.js';
import { visible } from '../../text/visible.js';
import type { Action, Copied, UiState } from '../state/ui-state.js';
import { MAX_COPIED_BYTES } from '../terminal/clipboard.js';
import { stepViewOf } from '../view/step-view.js';
import { showMessage } from './message.js';

type Scope = Exclude<Copied['what'], 'command'>;

function* cursorLine(state: UiState): Generator<string> {
  const { listing, diff } = stepViewOf(state);
  const { body, before } = listing.at(state.cursor.item);
  yield* printBody(body, namingOf(before ? diff.from : diff.to)).split('\n');
}

function* diffLines(state: UiState): Generator<string> {
  const { diff, printer } = stepViewOf(state);
  yield* printer.aliasSection().map(textOf);
  for (const index of diff.changes.keys()) yield* [...printer.heading(index), ...printer.rows(index)].map(textOf);
}

/** As `irstep show` prints it. */
function* functionLines(state: UiState): Generator<string> {
  const shown = stepViewOf(state).diff.to;
  const { traits, signature } = shown;
  const naming = namingOf(shown);
  for (const definition of aliasesOf(shown)) yield* printAlias(definition).split('\n');
  for (const { id, block, body, piece, level } of textLines(shown)) {
    if (id === block && body.kind === 'unlabelled') continue;
    const code = printBody(body, naming);
    const isHead = block === undefined && piece === 0;
    const words = isHead ? [signature.named ? '' : state.timeline.name, code, traits.braces ? '{' : ''] : [code];
    for (const row of words.filter(Boolean).join(' ').split('\n')) yield traits.indent.repeat(level) + row;
  }
  if (traits.braces) yield '}';
}

const LINES: Readonly<Record<Scope, (state: UiState) => Iterable<string>>> = {
  line: cursorLine,
  diff: diffLines,
  function: functionLines,
};

/** As many lines as a terminal takes, with control characters escaped so that a paste is only text. */
function bounded(lines: Iterable<string>): { kept: string[]; isCut: boolean } {
  const kept: string[] = [];
  let room = MAX_COPIED_BYTES;
  for (const line of lines) {
    const text = visible(line.slice(0, MAX_COPIED_BYTES), false);
    room -= Buffer.byteLength(text) + 1;
    // A UTF-16 unit takes at most three bytes.
    if (room < 0) return { kept: kept.length > 0 ? kept : [text.slice(0, MAX_COPIED_BYTES / 3)], isCut: true };
    kept.push(text);
  }
  return { kept, isCut: false };
}

/** Copies the cursor's line, or in the Changes pane the diff. Each `y` right after it copies the next larger thing. */
export const copy: Action = (state) => {
  const { listing, diff } = stepViewOf(state);
  const scopes: Scope[] = [
    ...(listing.at(state.cursor.item).fold ? [] : ['line' as const]),
    ...(diff.changes.length > 0 ? ['diff' as const] : []),
    'function',
  ];
  const last = (scopes as readonly string[]).indexOf(state.copied?.what ?? '');
  const first = state.focus.name === 'changes' ? Math.max(0, scopes.indexOf('diff')) : 0;
  const at = last < 0 ? first : (last + 1) % scopes.length;
  const [what, next] = [scopes[at], scopes[(at + 1) % scopes.length]];
  const { kept, isCut } = bounded(LINES[what](state));
  const text = what === 'line' ? kept.join('\n') : `${kept.join('\n')}\n`;
  const size = what === 'line' ? '' : ` (${count(kept.length, 'line')})`;
  const said = isCut
    ? span(`copied only the start of the ${what}${size}: terminals take no more`, 'changed')
    : span(`copied the ${what}${size}`);
  return showMessage({ ...state, copied: { what, text } }, [said, dim(`; y again copies the ${next}`)]);
};

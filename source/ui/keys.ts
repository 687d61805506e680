import type { Look } from '../text/span.js';
import { changePane, moveCursor, selectOperand, toggle } from './actions/cursor.js';
import { follow, goBack } from './actions/follow.js';
import { valueChangeBy } from './actions/hits.js';
import { pickFunction, pickPass, showHistory, showUsers, showWarnings } from './actions/lists.js';
import { openPrompt } from './actions/prompt.js';
import { searchAgain } from './actions/search.js';
import { goToPosition, nextFault, passBy, stepBy, toggleMark } from './actions/time.js';
import type { Action, UiState } from './state.js';
import { glyphsOf } from './view/glyphs.js';

/** A row of the help. Keys that are each other's opposite share one. */
export interface Binding {
  readonly actions: Readonly<Record<string, Action>>;
  /** The keys as the help shows them, where that is not simply all of them. */
  readonly label?: string;
  readonly help: string;
  /** Its word in the line of hints, if it has one. */
  readonly hint?: readonly [keys: string, meaning: string];
}

const both = (keys: readonly string[], action: Action): Record<string, Action> =>
  Object.fromEntries(keys.map((key) => [key, action]));

/** The one table of keys: the reducer, the help and the hints all read it. */
export const KEYS: readonly Binding[] = [
  { actions: both(['Right', 'l'], stepBy(1)), help: 'next change', hint: ['h l', 'step'] },
  { actions: both(['Left', 'h'], stepBy(-1)), help: 'previous change' },
  {
    actions: { '.': toggle('raw', 'stepping by every raw event', 'stepping by changes') },
    help: 'step by every raw event',
  },
  { actions: { ']': passBy(1), '[': passBy(-1) }, help: 'next, previous changing pass', hint: ['[ ]', 'pass'] },
  { actions: both(['g', 'Home'], goToPosition('start')), help: 'start' },
  { actions: both(['G', 'End'], goToPosition('end')), help: 'end' },
  { actions: { ':': openPrompt(':') }, help: 'go to a step or pass:NAME' },
  { actions: { m: toggleMark }, help: 'mark a step to diff against' },
  { actions: { '/': openPrompt('/') }, help: 'find a name, text or pattern', hint: ['/', 'find'] },
  { actions: { n: searchAgain(1), N: searchAgain(-1) }, help: 'next, previous found event' },
  { actions: { f: pickFunction }, help: 'pick a function', hint: ['f', 'function'] },
  { actions: { p: pickPass }, help: 'pick a pass' },
  { actions: { H: showHistory }, help: 'history of the value', hint: ['H', 'history'] },
  { actions: { '>': valueChangeBy(1), '<': valueChangeBy(-1) }, help: 'next, previous change to it' },
  { actions: { u: showUsers }, help: 'users of the value', hint: ['u', 'users'] },
  { actions: { '!': nextFault }, help: 'next fault that check finds' },
  { actions: { W: showWarnings }, help: 'warnings about the input' },
  { actions: both(['Down', 'j'], moveCursor(1, 'row')), help: 'cursor down' },
  { actions: both(['Up', 'k'], moveCursor(-1, 'row')), help: 'cursor up' },
  { actions: { PgDn: moveCursor(1, 'page'), PgUp: moveCursor(-1, 'page') }, help: 'a page down, up' },
  {
    actions: { Tab: changePane(1), 'Shift+Tab': changePane(-1) },
    label: 'Tab',
    help: 'next pane',
    hint: ['Tab', 'pane'],
  },
  { actions: { ',': selectOperand(-1), ';': selectOperand(1) }, help: 'select an operand' },
  { actions: { Enter: follow }, help: 'follow an operand or call', hint: ['Enter', 'follow'] },
  { actions: { Backspace: goBack }, help: 'go back' },
  { actions: { w: toggle('wrap', 'long lines wrap', 'long lines are cut off') }, help: 'wrap long lines' },
  {
    actions: { b: toggle('blame', 'showing the pass that last changed each line', 'passes hidden') },
    help: "each line's last pass",
  },
  { actions: { a: toggle('arrows', 'jump arrows on', 'jump arrows off') }, help: 'jump arrows' },
  {
    actions: { d: toggle('dominators', 'showing the dominator tree', 'showing the edges') },
    help: 'dominator tree or edges',
  },
  {
    actions: { Esc: (state) => ({ ...state, operand: undefined, pinned: undefined, subject: undefined }) },
    help: 'close; let go of the value',
  },
  {
    actions: { '?': (state) => ({ ...state, overlay: { kind: 'help', top: 0 } }) },
    help: 'this help',
    hint: ['?', 'help'],
  },
  { actions: { q: (state) => ({ ...state, quit: true }) }, help: 'quit', hint: ['q', 'quit'] },
];

export const ACTIONS: ReadonlyMap<string, Action> = new Map(KEYS.flatMap(({ actions }) => Object.entries(actions)));

export function labelOf({ actions, label }: Binding, look: Look): string {
  const { left, right, up, down } = glyphsOf(look);
  const arrows = new Map(
    look.ascii
      ? []
      : [
          ['Left', left],
          ['Right', right],
          ['Up', up],
          ['Down', down],
        ],
  );
  return (
    label ??
    Object.keys(actions)
      .map((key) => arrows.get(key) ?? key)
      .join(' ')
  );
}

export function hintsOf({ overlay }: UiState): (readonly [string, string])[] {
  if (overlay?.kind === 'help')
    return [
      ['j k', 'scroll'],
      ['Esc', 'close'],
      ['q', 'quit'],
    ];
  if (overlay?.kind !== 'picker') return KEYS.flatMap(({ hint }) => (hint ? [hint] : []));
  const moving: [string, string][] =
    overlay.filter === undefined
      ? [['j k', 'move']]
      : [
          ['type', 'to filter'],
          ['Up Down', 'move'],
        ];
  return [...moving, ['Enter', 'go there'], ['Esc', 'close']];
}

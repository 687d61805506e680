import { goBack } from './actions/back-stack.js';
import { nextFault } from './actions/faults.js';
import { toggleFollowing } from './actions/follow.js';
import { openHelp } from './actions/help.js';
import { showHistory } from './actions/history.js';
import { valueChangeBy } from './actions/hits.js';
import { selectOperand } from './actions/operands.js';
import { changePane, enterPane, moveCursor } from './actions/panes.js';
import { pickFunction } from './actions/pick-function.js';
import { pickPass } from './actions/pick-pass.js';
import { openPrompt } from './actions/prompt.js';
import { searchAgain } from './actions/search.js';
import { showUsers } from './actions/sites.js';
import { goToPosition, passBy, stepBy, toggleMark } from './actions/time.js';
import { toggle } from './actions/toggle.js';
import { showWarnings } from './actions/warnings.js';
import type { Binding } from './state/binding.js';
import type { Action } from './state/ui-state.js';

const synonyms = (keys: readonly string[], action: Action): Record<string, Action> =>
  Object.fromEntries(keys.map((key) => [key, action]));

/** The one table of keys: the reducer, the help and the hints all read it. */
export const KEYS: readonly Binding[] = [
  { actions: synonyms(['Right', 'l'], stepBy(1)), help: 'next change', hint: ['h l', 'step'] },
  { actions: synonyms(['Left', 'h'], stepBy(-1)), help: 'previous change' },
  {
    actions: { '.': toggle('raw', 'stepping by every raw event', 'stepping by changes') },
    help: 'step by every raw event',
  },
  { actions: { ']': passBy(1), '[': passBy(-1) }, help: 'next, previous changing pass', hint: ['[ ]', 'pass'] },
  { actions: synonyms(['g', 'Home'], goToPosition('start')), help: 'start' },
  { actions: synonyms(['G', 'End'], goToPosition('end')), help: 'end' },
  { actions: { F: toggleFollowing }, help: 'keep to the end as it grows' },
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
  { actions: synonyms(['Down', 'j'], moveCursor(1, 'row')), help: 'cursor down' },
  { actions: synonyms(['Up', 'k'], moveCursor(-1, 'row')), help: 'cursor up' },
  { actions: { PgDn: moveCursor(1, 'page'), PgUp: moveCursor(-1, 'page') }, help: 'a page down, up' },
  {
    actions: { Tab: changePane(1), 'Shift+Tab': changePane(-1) },
    label: 'Tab',
    help: 'next pane',
    hint: ['Tab', 'pane'],
  },
  { actions: { ',': selectOperand(-1), ';': selectOperand(1) }, help: 'select an operand' },
  { actions: { Enter: enterPane }, help: 'follow an operand or call', hint: ['Enter', 'follow'] },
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
    actions: { Esc: (state) => ({ ...state, operand: undefined, pinnedLine: undefined, trackedValue: undefined }) },
    help: 'close; let go of the value',
  },
  {
    actions: { '?': openHelp },
    help: 'this help',
    hint: ['?', 'help'],
  },
  { actions: { q: (state) => ({ ...state, quit: true }) }, help: 'quit', hint: ['q', 'quit'] },
];

export const ACTIONS: ReadonlyMap<string, Action> = new Map(KEYS.flatMap(({ actions }) => Object.entries(actions)));

import { goBack } from './actions/back-stack.js';
import { copy } from './actions/copy.js';
import { copyCommand } from './actions/copy-command.js';
import { nextFault } from './actions/faults.js';
import { toggleFollowing } from './actions/follow.js';
import { openHelp } from './actions/help.js';
import { showHistory } from './actions/history.js';
import { valueChangeBy } from './actions/hits.js';
import { onValue, toggleInline } from './actions/inline.js';
import { selectOperand } from './actions/operands.js';
import { changePane, enterPane, moveCursor, toggleZoom } from './actions/panes.js';
import { pickFunction } from './actions/pick-function.js';
import { pickPass } from './actions/pick-pass.js';
import { openPrompt } from './actions/prompt.js';
import { toggleAllRegions, toggleRegion } from './actions/regions.js';
import { pickRemark } from './actions/remarks.js';
import { saveModule } from './actions/save-module.js';
import { searchAgain } from './actions/search.js';
import { scrollSideways } from './actions/sideways.js';
import { showUsers } from './actions/sites.js';
import { goToEnd, goToPosition, passBy, stepBy, toggleMark } from './actions/time.js';
import { toggle } from './actions/toggle.js';
import { showWarnings } from './actions/warnings.js';
import { toggleAliases } from './panes/aliases.js';
import { toggleInlined, toggleSource } from './panes/source.js';
import type { KeyGroup } from './state/binding.js';
import type { Action } from './state/ui-state.js';

const synonyms = (keys: readonly string[], action: Action): Record<string, Action> =>
  Object.fromEntries(keys.map((key) => [key, action]));

/** The one table of keys, by task: the reducer, the help and the hints all read it. */
export const KEY_GROUPS: readonly KeyGroup[] = [
  {
    title: 'Move in time',
    bindings: [
      {
        actions: { ...synonyms(['Right', 'l'], stepBy(1)), ...synonyms(['Left', 'h'], stepBy(-1)) },
        help: 'next, previous change',
        hint: ['h l', 'step'],
      },
      { actions: { ']': passBy(1), '[': passBy(-1) }, help: 'next, previous changing pass', hint: ['[ ]', 'pass'] },
      {
        actions: { ...synonyms(['g', 'Home'], goToPosition('start')), ...synonyms(['G', 'End'], goToEnd) },
        label: 'g G',
        help: 'start, last changing pass',
      },
      { actions: { ':': openPrompt(':') }, help: 'go to a step or pass:NAME' },
      {
        actions: { '.': toggle('raw', 'stepping by every raw event', 'stepping by changes') },
        help: 'step by every raw event',
      },
      { actions: { m: toggleMark }, help: 'mark a step to diff against' },
      { actions: { F: toggleFollowing }, help: 'keep to the end as it grows' },
    ],
  },
  {
    title: 'Find',
    bindings: [
      {
        actions: { '/': openPrompt('/'), n: searchAgain(1), N: searchAgain(-1) },
        help: 'name, text, x.c:9; again',
        hint: ['/', 'find'],
      },
      { actions: { f: pickFunction, p: pickPass }, help: 'pick a function, a pass', hint: ['f', 'function'] },
      { actions: { r: pickRemark }, help: 'remarks: what passes said' },
      { actions: { '!': nextFault }, help: 'next fault that check finds' },
      { actions: { W: showWarnings }, help: 'warnings about the input' },
    ],
  },
  {
    title: 'Move on the screen',
    bindings: [
      {
        actions: { ...synonyms(['Down', 'j'], moveCursor(1, 'row')), ...synonyms(['Up', 'k'], moveCursor(-1, 'row')) },
        help: 'cursor down, up',
      },
      { actions: { PgDn: moveCursor(1, 'page'), PgUp: moveCursor(-1, 'page') }, help: 'a page down, up' },
      {
        actions: {
          ...synonyms(['{', 'Shift+Left'], scrollSideways(-1)),
          ...synonyms(['}', 'Shift+Right'], scrollSideways(1)),
        },
        label: '{ }',
        help: 'scroll left, right',
      },
      {
        actions: { Tab: changePane(1), 'Shift+Tab': changePane(-1) },
        label: 'Tab',
        help: 'next pane',
        hint: ['Tab', 'pane'],
      },
    ],
  },
  {
    title: 'Follow a value',
    bindings: [
      { actions: { H: onValue(showHistory) }, help: 'history of the value', hint: ['H', 'history'] },
      {
        actions: { '>': onValue(valueChangeBy(1)), '<': onValue(valueChangeBy(-1)) },
        help: 'next, previous change to it',
      },
      { actions: { u: onValue(showUsers) }, help: 'users of the value', hint: ['u', 'users'] },
      { actions: { ',': selectOperand(-1), ';': selectOperand(1) }, help: 'select an operand' },
      { actions: { Enter: enterPane }, help: 'follow an operand or call', hint: ['Enter', 'follow'] },
      { actions: { Backspace: goBack }, help: 'go back' },
      {
        actions: {
          Esc: (state) => ({
            ...state,
            operand: undefined,
            pinnedLine: undefined,
            trackedValue: undefined,
            watchedLine: undefined,
          }),
        },
        help: 'close; let go of the value',
      },
    ],
  },
  {
    title: 'Show',
    bindings: [
      { actions: { i: toggleInline }, help: 'old lines in place, folded' },
      { actions: { s: toggleSource, S: toggleInlined }, help: 'source; that of inlined code', hint: ['s', 'source'] },
      { actions: { o: toggleRegion, O: toggleAllRegions }, help: 'fold a region, all regions' },
      {
        actions: { z: toggleZoom, w: toggle('wrap', 'long lines wrap', 'long lines are cut off') },
        help: 'this pane alone; wrap lines',
      },
      {
        actions: { b: toggle('blame', 'showing the pass that last changed each line', 'passes hidden') },
        help: "each line's last pass",
      },
      {
        actions: { a: toggle('arrows', 'jump arrows on', 'jump arrows off'), '#': toggleAliases },
        help: 'jump arrows; aliases',
      },
      {
        actions: { d: toggle('dominators', 'showing the dominator tree', 'showing the edges') },
        help: 'dominator tree or edges',
      },
    ],
  },
  {
    title: 'Other',
    bindings: [
      { actions: { y: copy, Y: copyCommand, e: saveModule }, help: 'copy text, command; extract' },
      { actions: { '?': openHelp, q: (state) => ({ ...state, quit: true }) }, help: 'this help, quit' },
    ],
  },
];

export const ACTIONS: ReadonlyMap<string, Action> = new Map(
  KEY_GROUPS.flatMap(({ bindings }) => bindings).flatMap(({ actions }) => Object.entries(actions)),
);

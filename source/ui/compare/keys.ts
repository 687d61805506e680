import { openHelp } from '../actions/help.js';
import { showMessage } from '../actions/message.js';
import { changePane, moveCursor, toggleZoom } from '../actions/panes.js';
import { shiftPane } from '../actions/sideways.js';
import { toggle } from '../actions/toggle.js';
import type { KeyGroup } from '../state/binding.js';
import type { Action } from '../state/ui-state.js';
import { paneColumns } from '../view/pane-layout.js';
import { differenceBy } from './cursor.js';
import { withCompared } from './listing.js';
import { pickComparedFunction, pickPoint, showComparedWarnings } from './pickers.js';
import { goToLast, goToStart, goToVerdict, growthBy, pointBy } from './time.js';

/** Scrolls both sides sideways, as far as the one with the longer lines goes. */
const shiftBoth =
  (direction: 1 | -1): Action =>
  (state, _session, count) => {
    const placed = paneColumns(state).flat();
    const shift = Math.max(
      ...placed.map(({ pane, area }) => shiftPane(state, pane, area, direction * count).shifts[pane.name]),
    );
    const shifted = { ...state, shifts: Object.fromEntries(state.panes.map(({ name }) => [name, shift])) };
    return shift === 0 && direction > 0 ? showMessage(shifted, 'no line is cut off') : shifted;
  };

const [later, earlier] = [pointBy(1), pointBy(-1)];
const [down, up] = [moveCursor(1, 'row'), moveCursor(-1, 'row')];

/** The keys of the stepper on two traces. One that the stepper on one trace has means the same here, or the nearest thing. */
export const COMPARE_KEY_GROUPS: readonly KeyGroup[] = [
  {
    title: 'Move both in time',
    bindings: [
      {
        actions: { Right: later, l: later, Left: earlier, h: earlier },
        help: 'next, previous changing pass',
        hint: ['h l', 'pass'],
      },
      { actions: { ']': later, '[': earlier }, help: 'the same' },
      { actions: { '>': growthBy(1), '<': growthBy(-1) }, help: 'where more or less differs' },
      { actions: { '=': goToVerdict }, help: 'the pass where they part', hint: ['=', 'parting'] },
      { actions: { g: goToStart, Home: goToStart, G: goToLast, End: goToLast }, label: 'g G', help: 'start, end' },
      {
        actions: { '.': toggle('raw', 'stepping by every pass', 'stepping by changing passes') },
        help: 'step by every pass',
      },
    ],
  },
  {
    title: 'Find',
    bindings: [
      {
        actions: { n: differenceBy(1), Enter: differenceBy(1), N: differenceBy(-1) },
        label: 'n N',
        help: 'next, previous difference',
        hint: ['n N', 'difference'],
      },
      { actions: { f: pickComparedFunction }, help: 'functions, and which differ', hint: ['f', 'functions'] },
      { actions: { p: pickPoint }, help: 'the passes of both, lined up', hint: ['p', 'passes'] },
      { actions: { W: showComparedWarnings }, help: 'warnings about the inputs' },
    ],
  },
  {
    title: 'Move on the screen',
    bindings: [
      { actions: { Down: down, j: down, Up: up, k: up }, help: 'cursor down, up' },
      { actions: { PgDn: moveCursor(1, 'page'), PgUp: moveCursor(-1, 'page') }, help: 'a page down, up' },
      {
        actions: { '{': shiftBoth(-1), 'Shift+Left': shiftBoth(-1), '}': shiftBoth(1), 'Shift+Right': shiftBoth(1) },
        label: '{ }',
        help: 'scroll left, right',
      },
      {
        actions: { Tab: changePane(1), 'Shift+Tab': changePane(-1) },
        label: 'Tab',
        help: 'the other side',
        hint: ['Tab', 'side'],
      },
      { actions: { Esc: (state) => withCompared(state, { pinned: undefined }) }, help: 'close; let go of the line' },
    ],
  },
  {
    title: 'Other',
    bindings: [
      { actions: { z: toggleZoom }, help: 'this side alone' },
      { actions: { w: toggle('wrap', 'long lines wrap', 'long lines are cut off') }, help: 'wrap long lines' },
      { actions: { '?': openHelp, q: (state) => ({ ...state, quit: true }) }, help: 'this help, quit' },
    ],
  },
];

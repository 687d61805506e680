import { expect, test } from 'vitest';
import { keyGroupsOf } from '../../source/ui/shared/help.js';
import { Headless } from '../support/headless.js';
import { define, dumpAfter } from '../support/logs.js';
import { open } from '../support/traces.js';

/** Only Fold and Last change the function. */
const LOG = Object.entries({ First: 0, IdleA: 0, IdleB: 0, IdleC: 0, Fold: 1, Lone: 1, Last: 2, TailA: 2, TailB: 2 })
  .map(([name, result]) => dumpAfter(name) + define([`ret i32 ${result}`]))
  .join('');

test('G shows the whole diff of the last pass that changes something, and :end goes further', async () => {
  const ui = new Headless(await open(LOG));
  ui.press('G');
  expect(ui.frame).toMatch(/Last +pass 7\/9[\s\S]*- +ret i32 1[\s\S]*\+ +ret i32 2/);
  ui.press(...':end', 'Enter');
  expect(ui.frame).toMatch(/TailB +pass 9\/9/);
});

test('the pass picker folds runs of unchanged passes, and Enter opens one', async () => {
  const ui = new Headless(await open(LOG));
  ui.press('G', 'p');
  expect(ui.frame).toMatch(
    /3 unchanged: IdleA, IdleB, IdleC.*\n.*5 +Fold.*\n.*6 +Lone.*\n.*› 7 +Last.*\n.*2 unchanged/,
  );
  ui.press('Up', 'Up', 'Up', 'Enter');
  expect(ui.frame).toMatch(/› 2 +IdleA.*\n.*3 +IdleB[\s\S]*2 unchanged/);
  ui.press('Down', 'Enter');
  expect(ui.state.pass?.name).toBe('IdleB');
});

test('the filter finds a folded pass', async () => {
  const ui = new Headless(await open(LOG));
  expect(ui.press('p', ...'tailb', 'Enter').pass?.name).toBe('TailB');
});

test('every task and key of the help is on the first screen at 80x24', async () => {
  const ui = new Headless(await open(LOG));
  ui.press('?');
  for (const { title, rows } of keyGroupsOf(ui.state))
    for (const text of [title, ...rows.map(({ help }) => help)]) expect(ui.frame).toContain(text);
});

import { render } from 'ink-testing-library';
import { expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { abbreviate } from '../../source/text/describe.js';
import { PaneBox } from '../../source/ui/components.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { furnace, open } from '../support/traces.js';

const frameOf = (element) => (render(element).lastFrame() ?? '').replace(/\p{Cc}\[[\d;]*m/gu, '');
const stepper = async (path = 'samples/loop.json') => new Headless(await openTrace(path));

test('a pane keeps its frame around wide, long and hostile text', () => {
  const rows = ['界'.repeat(9), 'x'.repeat(100_000), 'a\x1b[2J', 'e\u0301'].map((text) => [{ text }]);
  const pane = (
    <PaneBox
      title={[{ text: 'T' }]}
      rows={rows}
      area={{ width: 8, height: 4 }}
      look={{ color: false, ascii: false }}
      bordered
      focused={false}
    />
  );
  expect(frameOf(pane).split('\n')).toEqual([
    '┌ T ─────┐',
    '│界界界 …│',
    '│xxxxxxx…│',
    '│a\\x1b[2J│',
    '│é       │',
    '└────────┘',
  ]);
});

test('a picker with nothing to pick stays open on Enter', async () => {
  const ui = await stepper();
  ui.press(...'fzzz', 'Enter');
  expect(frameOf(ui.element)).toContain('nothing matches');
});

test('a void instruction shows its name only while it has users', async () => {
  const { define, place, remove, value, pass } = furnace;
  const ui = new Headless(
    await open(
      furnace.function(
        define('x', 'load', [], 0),
        place('x'),
        define('y', 'use', [value('x')], 0),
        place('y', 1),
        pass('P'),
        remove('y'),
      ),
    ),
  );
  expect(frameOf(ui.element)).toMatch(/ {3}%x = load[\s\S]* {3}use %x/);
  ui.press('l');
  expect(frameOf(ui.element)).not.toContain('%x = load');
});

test('the cursor stays on its value through renumbering', async () => {
  const ui = await stepper('samples/score.llvm.log');
  ui.press(...'/switch', 'Enter', ...':pass:InstCombinePass', 'Enter', ']', ']', ']');
  expect(frameOf(ui.element)).not.toMatch(/was removed|does not exist yet/);
  ui.press('w');
  expect(frameOf(ui.element)).toMatch(/› +switch i32/);
});

test('the title tells a value that was removed from one that is yet to be added', async () => {
  const ui = new Headless(await open(logOfBodies(['ret i32 0'], ['%x = add i32 %0, 1', 'ret i32 0'], ['ret i32 0'])));
  ui.press('/', 'x', 'Enter', 'G');
  expect(ui.frame).toContain('%x was removed');
  ui.press('g');
  expect(ui.frame).toMatch(/Function +.* does not exist yet/);
});

test('a slow pattern ends in a message', async () => {
  const ui = new Headless(await open(furnace.function(furnace.define('x', 'a'.repeat(60)), furnace.place('x'))));
  ui.press(...'//(a+)+b', 'Enter');
  expect(frameOf(ui.element)).toContain('takes too long');
});

test('a function that starts empty opens after the pass that fills it', async () => {
  const ui = new Headless(
    await open(
      furnace.function(
        furnace.pass('Build'),
        furnace.define('x', 'one'),
        furnace.place('x'),
        furnace.pass('Later'),
        furnace.remove('x'),
      ),
    ),
  );
  expect(ui.state.step).toBe(7);
});

test.each([
  ['f(map<int, vector<pair<a, b>>>)', 99, 'f(map<int, vector<pair<a, b>>>)'],
  ['f(map<int, vector<pair<a, b>>>)', 25, 'f(map<int, vector<...>>)'],
  ['set<long long>::operator<(int)', 5, 'set<...>::operator<(int)'],
  ['<Vec<String> as Drop>::drop', 5, '<Vec<...> as Drop>::drop'],
])('%s in %i columns', (name, length, wanted) => {
  expect(abbreviate(name, length)).toBe(wanted);
});

import { beforeAll, describe, expect, test } from 'vitest';
import type { AssemblyLine } from '../../source/ir/assembly.js';
import { instructionsOf, type State } from '../../source/ir/state.js';
import { diffSteps } from '../../source/queries/diff.js';
import { Timeline } from '../../source/replay/timeline.js';
import { textOf } from '../../source/text/span.js';
import { assemblyPane } from '../../source/ui/single/assembly-pane.js';
import { contentsOf } from '../../source/ui/single/contents.js';
import { cursorItem } from '../../source/ui/single/cursor.js';
import * as cli from '../support/cli.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { canAsk, Recording } from '../support/recording.js';
import { open } from '../support/traces.js';

const recording = new Recording(import.meta.url);
const savedLog = recording.of(cli.savedLog);

const SIZE = { columns: 200, rows: 60 };
const COMPILE = '--target=x86_64-linux-gnu -O1 -fdebug-compilation-dir=. -c test/programs/sevenths.c -o /dev/null';

const opcodeAtCursor = ({ state }: Headless) => cursorItem(state).body.opcode;

/** The mnemonics of the lines that have a mark before their number. */
const marked = ({ frame }: Headless, mark: string) =>
  [...frame.matchAll(/│[ ?-][ ›]([=*?]) *\d+ {3}([a-z]+)/g)].flatMap((match) => (match[1] === mark ? match[2] : []));

function moveUntil(stepper: Headless, isThere: () => boolean) {
  for (let moves = 0; !isThere(); moves++) {
    expect(moves).toBeLessThan(60);
    stepper.press('j');
  }
}

describe.runIf(canAsk('clang-19'))('the Assembly pane', () => {
  let log: string;
  beforeAll(async () => {
    log = await savedLog('--', 'clang-19', ...COMPILE.split(' '));
  }, 300_000);

  async function onMultiplication() {
    const stepper = new Headless(await open(log), SIZE, { function: 'sevenths' });
    stepper.press('A');
    const at = stepper.state.timeline.source.assembly?.(stepper.state.timeline.stateAt(stepper.state.timeline.length));
    stepper.press(...String(at?.findIndex(({ text }) => text.includes('imul'))), 'j');
    return stepper;
  }

  test('puts the cursor on the ancestor of its line, at each step', async () => {
    const stepper = await onMultiplication();
    expect(opcodeAtCursor(stepper)).toBe('sdiv');
    stepper.press(':', ...'end', 'Enter');
    expect(opcodeAtCursor(stepper)).toBe('IMUL64rri32');
    stepper.press(':', ...'start', 'Enter');
    expect(opcodeAtCursor(stepper)).toBe('sdiv');
  });

  test('goes to the last state on Enter, and back on Backspace', async () => {
    const stepper = await onMultiplication();
    const { step } = stepper.state;
    const there = stepper.press('Enter');
    expect(opcodeAtCursor(stepper)).toBe('IMUL64rri32');
    expect(contentsOf(there).diff.changes).not.toEqual([]);
    expect(diffSteps(there.timeline, there.step, there.timeline.length).changes).toEqual([]);
    expect(marked(stepper, '=')).toEqual(['imulq']);
    expect(stepper.press('Backspace').step).toBe(step);
  });

  test('lights what the instruction under the cursor became, and the rest of its source line', async () => {
    const stepper = new Headless(await open(log), SIZE, { function: 'sevenths' });
    stepper.press('A');
    while (stepper.state.focus.name !== 'function') stepper.press('Tab');
    moveUntil(stepper, () => opcodeAtCursor(stepper) === 'sdiv');
    expect(marked(stepper, '=')).toEqual(expect.arrayContaining(['imulq', 'shrq', 'sarl']));
    expect(marked(stepper, '*')).toContain('addl');
    expect([...marked(stepper, '='), ...marked(stepper, '*')]).not.toContain('retq');
  });

  test('lights the lines of a source line', async () => {
    const stepper = new Headless(await open(log), SIZE, { function: 'sevenths' });
    stepper.press('A', 's');
    moveUntil(stepper, () => stepper.state.watchedLine?.line === 5);
    expect(new Set(marked(stepper, '*'))).toEqual(new Set(['retq']));
  });

  test('lists the life of a line on H, and opens on the sdiv', async () => {
    const stepper = await onMultiplication();
    stepper.press('H');
    expect(stepper.frame).toMatch(
      /History of imulq [^#\n]*, from s \+= a.*source .*s \+= a\[i\] \/ 7;.*selected from.*sdiv.*emitted as line/s,
    );
    stepper.press('Enter');
    expect(opcodeAtCursor(stepper)).toBe('sdiv');
    // The last change before instruction selection has nothing to do with the division.
    expect(stepper.frame).not.toMatch(/Changes of|\+0 -0 ~0/);
  });

  test('is searched while it has the focus, and n and N go round its matches', async () => {
    const stepper = new Headless(await open(log), SIZE, { function: 'sevenths' });
    stepper.press('A', '/', ...'imul', 'Enter');
    expect(stepper.frame).toMatch(/›. *\d+ +imulq/);
    stepper.press('/', ...'addl', 'Enter');
    const line = () => /›. *(\d+) +addl/.exec(stepper.frame)?.[1];
    const first = line();
    stepper.press('n');
    expect([undefined, first]).not.toContain(line());
    stepper.press('N');
    expect(line()).toBe(first);
  });

  test('keeps the ancestor of its line in sight through passes that change other lines', async () => {
    const stepper = new Headless(await open(log), { columns: 80, rows: 24 }, { function: 'sevenths' });
    stepper.press('A', '/', ...'imul', 'Enter');
    for (let pass = 0; pass < 5; pass++) {
      stepper.press(']');
      expect(stepper.frame).toMatch(/= sdiv/);
    }
  });

  test('is drawn at any size', async () => {
    for (const size of [
      { columns: 1, rows: 1 },
      { columns: 20, rows: 6 },
    ]) {
      const stepper = new Headless(await open(log), size, { function: 'sevenths' });
      for (const key of ['A', 'PgDn', 'j', 'H', 'Enter']) {
        stepper.press(key);
        expect(stepper.frame.split('\n').length).toBeLessThanOrEqual(size.rows);
      }
    }
  });
});

const WRITTEN = logOfBodies(['%a = add i32 %0, 1', 'ret i32 %a']);

test('guesses and untied lines are marked and counted, and an untied line has no history', async () => {
  const trace = await open(WRITTEN);
  const assembly = (last: State): AssemblyLine[] => [
    { kind: 'instruction', text: '\tnop' },
    { kind: 'instruction', text: '\tinc\tr0', id: instructionsOf(last)[0].id, isGuess: true },
  ];
  Object.assign(trace.functions[0], { assembly });
  const stepper = new Headless(trace, SIZE);
  stepper.press('A', 'H');
  expect(stepper.frame).toMatch(
    /1 line of guessed origin \(\?\) {2}1 line of unkn.*│-. 1 +nop.*│\?. 2 +inc +r0.*tied to no instruction/s,
  );
});

test('the pane says how to get the assembly', async () => {
  const stepper = new Headless(await open(WRITTEN), SIZE);
  stepper.press('A');
  expect(stepper.frame).toMatch(/the log has no assembly/);
});

test('the pane says that it is waiting while the function is being read', async () => {
  const { state } = new Headless(await open(WRITTEN), SIZE);
  const unread = { ...state, timeline: new Timeline(state.timeline.source) };
  expect(assemblyPane.rows(unread, { width: 80, height: 3 }).map(textOf).join('')).toMatch(/waiting/);
});

import type { CompareRequest } from '../../source/compare/trace-pair.js';
import type { Trace } from '../../source/index.js';
import { Renderer } from '../../source/ui/components.js';
import { COMMAND_OF_KEY } from '../../source/ui/shared/keys.js';
import { cellsOf } from '../../source/ui/terminal/cells.js';
import { Headless } from '../support/headless.js';
import type { Random } from '../support/random.js';

const KEYS = [
  ...COMMAND_OF_KEY.keys(),
  ...'lll]]]jj;;1257v%',
  'Enter',
  'Enter',
  'Enter',
  'Esc',
  'Esc',
  'Ctrl+U',
  'Ctrl+W',
  '界',
  ...['Click 9 6', 'Click 9 6', 'Click 70 1', 'Click 120 40', 'Click 12 19', 'WheelDown 5 5', 'WheelUp 90 5'],
  // `e` would write files in the working directory.
].filter((key) => key !== 'q' && key !== 'e');
const SIZES = [
  [80, 24],
  [160, 50],
  [100, 14],
  [20, 5],
  [1, 1],
  [24, 8],
  [30, 100],
  [61, 13],
].map(([columns, rows]) => ({ columns, rows }));

let failure: unknown;
const renderer = new Renderer((error) => {
  failure = error;
});

/** Presses random keys at random sizes, and draws a frame after about one in `every`. Each must fit its screen. */
export async function pressRandomKeys(
  trace: Trace,
  random: Random,
  count: number,
  every: number,
  compared?: CompareRequest,
) {
  const stepper = new Headless(trace, random.pick(SIZES), { ascii: random.below(4) === 0, compared });
  const pressed: string[] = [];
  for (let done = 0; done < count; done++) {
    if (random.below(40) === 0) stepper.driver.resize(random.pick(SIZES));
    pressed.push(random.pick(KEYS));
    const { size } = stepper.press(pressed[done]);
    if (random.below(every) > 0) continue;
    const rows = renderer.draw(stepper.element, size).split('\n');
    await new Promise((resolve) => setImmediate(resolve));
    if (failure) throw failure;
    const overflows = rows.some((row) => cellsOf(row, size.columns + 1)[size.columns] !== cellsOf('', 1)[0]);
    if (rows.length !== size.rows || overflows)
      throw new Error(
        `the frame does not fit ${size.columns}x${size.rows} after ${pressed.slice(-20)}:\n${rows.join('\n')}`,
      );
  }
  return pressed.length;
}

import { expect, test } from 'vitest';
import { DiskRoom } from '../../source/drive/recording.js';

/** The megabytes that are free when a compile is stopped, as they fall through `steps`; undefined if it never is. */
function stoppedAt(...steps: number[]) {
  let at = 0;
  const room = new DiskRoom(() => steps[at] * 1e6);
  for (at = 1; at < steps.length; at++) {
    try {
      room.check();
    } catch (error) {
      expect((error as Error).message).toContain(`it had ${steps[0]} MB free`);
      return steps[at];
    }
  }
  return undefined;
}

test('a compile is stopped before the disk is full', () => {
  expect(stoppedAt(...Array.from({ length: 101 }, (_, at) => 500 - 5 * at))).toBeGreaterThan(5);
  expect(stoppedAt(0, 0)).toBe(0);
});

test('a small log fits on a disk that is nearly full, and any on one with no size', () => {
  expect(stoppedAt(8, 8, 7, 7, 6)).toBeUndefined();
  expect(stoppedAt(Infinity, Infinity, Infinity)).toBeUndefined();
});

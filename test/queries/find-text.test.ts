import { expect, test } from 'vitest';
import type { Replay } from '../../source/index.js';
import { logOfBodies } from '../support/logs.js';
import { furnace, replayOf } from '../support/traces.js';

const { define, place, remove, rename, value, label } = furnace;
const found = (replay: Replay, pattern: string) =>
  replay.findText(pattern).map(({ role, text, note }) => `${role} ${text} (${note})`);

test('a rename shows in the instruction and in its users, but not in one that is gone', async () => {
  const replay = await replayOf(
    furnace.function(
      define('x', 'one'),
      place('x'),
      define('y', 'use', [value('x'), label('entry')]),
      place('y', 1),
      define('z', 'use', [value('x')]),
      place('z', 2),
      remove('z'),
      rename('x', 'sum'),
      { event: 'rename_basic_block', name: 'entry', new_name: 'top' },
      { event: 'set_arguments', arguments: [] },
    ),
  );
  expect(found(replay, '%sum')).toEqual([
    'renamed int %sum = one (appears)',
    'renamed int %y = use %sum, label %entry (appears)',
  ]);
  expect(found(replay, '%entry')).toEqual([
    'added int %y = use %x, label %entry (appears)',
    'renamed int %y = use %sum, label %top (disappears)',
  ]);
});

test('a hit caused by renumbering is marked, and a deleted value disappears at its removal', async () => {
  const replay = await replayOf(
    logOfBodies(['%2 = add i32 %0, 1', '%3 = mul i32 %0, 7', 'ret i32 %3'], ['%2 = mul i32 %0, 7', 'ret i32 %2']),
  );
  expect(found(replay, '%2 = mul')).toEqual(['renamed %2 = mul i32 %0, 7 (appears, only by renumbering)']);
  expect(found(replay, '%2 = add')).toEqual([
    'added %2 = add i32 %0, 1 (appears)',
    'removed %2 = add i32 %0, 1 (disappears)',
  ]);
});

import { expect, test } from 'vitest';
import { briefPassName, commonPrefixes, skippedPrefix } from '../../source/text/pass-name.js';

test.each([
  ['Greedy Register Allocator (greedy)', 'greedy'],
  ['CSEPass (cse)', 'cse'],
  ['expand (rtl)', 'expand'],
  ['SROAPass', 'SROA'],
  ['llvm::coro::SplitPass<llvm::Module>', 'Split<Module>'],
  ['PassManager<Function>', 'PassManager<Function>'],
  ['early deadcode', 'early deadcode'],
  ['(between dumps)', 'between dumps'],
])('%s is %s in brief', (name, brief) => {
  expect(briefPassName(name)).toBe(brief);
});

test('a name loses only what it shares with others, or what precedes its target, and only if it is too long', () => {
  const common = commonPrefixes(['x-hal-one', 'x-hal-two', 'X (x-hal-three)', 'x-vm-one', 'y-one', 'y-one', 'y-one']);
  const short = (name: string, length: number) => name.slice(skippedPrefix(name, length, common).length);
  expect([11, 10, 9, 3].map((length) => short('x-hal-three', length))).toEqual([
    'x-hal-three',
    'hal-three',
    'three',
    'three',
  ]);
  expect([short('x-vm-one', 3), short('y-one', 3)]).toEqual(['vm-one', 'y-one']);
  expect([short('convert-scf-to-cf', 9), short('translation to LLVM IR', 12)]).toEqual(['to-cf', 'to LLVM IR']);
});

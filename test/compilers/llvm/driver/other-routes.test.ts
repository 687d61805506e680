import { expect, test } from 'vitest';
import { countUndefined, SELECTION } from '../../../../source/compilers/llvm/driver/other-routes.js';

test.each([
  ['ret i32 poison', 1],
  ['store i32 undef, ptr %p\nunreachable', 2],
  ['%s = insertelement <4 x i32> poison, i32 %x, i64 0', 0],
  ['%v = shufflevector <4 x i32> %s, <4 x i32> poison, <4 x i32> zeroinitializer', 0],
  ['#dbg_value(i32 poison, !12, !DIExpression(), !13)', 0],
])('counts the undefined values that the program may use: %s', (text, count) => {
  expect(countUndefined(text)).toBe(count);
});

test.each([
  ['x86-isel on function (main)', true],
  ['AArch64 Instruction Selection (aarch64-isel)', true],
  ['Finalize ISel and expand pseudo-instructions (finalize-isel)', false],
  ['Pre-ISel Intrinsic Lowering (pre-isel-intrinsic-lowering)', false],
])('recognizes the instruction selector: %s', (name, isSelector) => {
  expect(SELECTION.test(name)).toBe(isSelector);
});

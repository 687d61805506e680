import { expect, test } from 'vitest';
import { hasLto } from '../../../../source/compilers/gcc/driver/flags.js';

test.each([
  ['-O2', false],
  ['-flto', true],
  ['-flto=auto', true],
  ['-flto-partition=one', false],
  ['-flto -fno-lto', false],
  ['-fno-lto -flto', true],
])('the last of -flto and -fno-lto decides: %s', (options, expected) => {
  expect(hasLto(options.split(' '))).toBe(expected);
});

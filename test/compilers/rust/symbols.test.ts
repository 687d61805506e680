import { expect, test } from 'vitest';
import { rust } from '../../../source/compilers/rust/index.js';
import { withoutSuffix } from '../../../source/trace/demangle.js';

const HASH = '::h0123456789abcdef';

test.each([
  [`_$LT$alloc..Vec$u20$as$u20$Drop$GT$::drop${HASH}`, `<alloc::Vec as Drop>::drop${HASH}`],
  ['printf(char const*, ...)', 'printf(char const*, ...)'],
])('the demangled name %s is shown as %s', (demangled, shown) => {
  expect(rust.format.symbols?.tidy(demangled)).toBe(shown);
});

test("a name is matched without Rust's hash or C++'s parameters", () => {
  expect([`shop::total${HASH}`, 'shop::total(int) const'].map(withoutSuffix)).toEqual(['shop::total', 'shop::total']);
});

import { expect, test } from 'vitest';
import { firstReport } from '../../../source/drive/bisect/sanitizers.js';

const report = (text: string) => firstReport(text.split('\n'));

test('a runtime error gives its place and its message', () => {
  expect(report('a b/x.c:5:41: runtime error: shift exponent 40 is too large')).toEqual({
    tool: 'UndefinedBehaviorSanitizer',
    message: 'shift exponent 40 is too large',
    location: { file: 'a b/x.c', line: 5, column: 41 },
  });
});

test("the place of a bad access is its first frame outside the sanitizer's runtime", () => {
  const text = `==7==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x6020 at pc 0x55 bp 0x7f sp 0x7f
READ of size 9 at 0x6020 thread T0
    #0 0x7f1 in __interceptor_memcpy ../../../../src/libsanitizer/sanitizer_common/interceptors.inc:827
    #1 0x551 in copy(char const*, int) /src/x.cpp:12

allocated by thread T0 here:
    #0 0x552 in main /src/x.cpp:30:3`;
  expect(report(text)).toEqual({
    tool: 'AddressSanitizer',
    message: 'heap-buffer-overflow',
    location: { file: '/src/x.cpp', line: 12, column: 0 },
  });
});

test('a report whose frames have no lines has no place, and does not take that of the allocation', () => {
  const text = `==7==ERROR: AddressSanitizer: heap-use-after-free on address 0x6020 at pc 0x55
    #0 0x551  (/tmp/a.out+0x11)

    #0 0x552 in main /src/x.c:30:3`;
  expect(report(text)).toMatchObject({ message: 'heap-use-after-free', location: undefined });
});

test.each([
  '==7==Shadow memory range interleaves with an existing memory mapping. ASan cannot proceed correctly. ABORTING.',
  '==7==ERROR: AddressSanitizer failed to allocate 0xdfff0001000 bytes at address 2008fff7000',
  '==7==WARNING: AddressSanitizer failed to allocate 0x10000000000 bytes',
  '==7==ERROR: LeakSanitizer: detected memory leaks',
])('a sanitizer that cannot run, or a leak, is not undefined behaviour: %s', (text) => {
  expect(report(text)).toBeUndefined();
});

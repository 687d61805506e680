import fc from 'fast-check';
import { Box, Text } from 'ink';
import { render } from 'ink-testing-library';
import { expect, test } from 'vitest';
// By path, since the names of these packages lead to the shims.
import * as original from '../../node_modules/@alcalzone/ansi-tokenize/build/index.js';
import originalWidth from '../../node_modules/string-width/index.js';
import { paint } from '../../source/text/span.js';
import * as shim from '../../source/ui/ink-shims/ansi-tokenize.js';
import shimWidth from '../../source/ui/ink-shims/string-width.js';

const TONES = ['plain', 'dim', 'strong', 'value', 'label', 'link', 'constant', 'added', 'removed', 'fault'] as const;
const spans = fc.record({
  text: fc.string({ unit: fc.constantFrom(...'am[;1 %é界한Ａ𠮷😀┌─│…›→') }),
  tone: fc.constantFrom(...TONES),
  inverse: fc.boolean(),
  underline: fc.boolean(),
});
const rows = fc.array(spans).map((row) => row.map((span) => paint(span.text, span, true)).join(''));

/** Each character with its styles, as the original package reads them. */
const read = (row: string) =>
  original
    .styledCharsFromTokens(original.tokenize(row))
    .map(({ value, styles }) => [value, styles.map(({ code }) => code).sort()]);

test('the width of a styled row is what string-width says', () => {
  expect(originalWidth).not.toBe(shimWidth);
  fc.assert(fc.property(rows, (row) => void expect(shimWidth(row)).toBe(originalWidth(row))));
});

test('any slice of a row has the characters and styles that ansi-tokenize gives it', () => {
  expect(original.tokenize).not.toBe(shim.tokenize);
  fc.assert(
    fc.property(rows, fc.nat(20), fc.nat(60), (row, from, to) => {
      const written = shim.styledCharsToString(shim.styledCharsFromTokens(shim.tokenize(row)).slice(from, to));
      // The original does not read the short form of a reset, which terminals do.
      expect(read(`${written.replaceAll('\x1b[m', '\x1b[0m')}.`)).toEqual([...read(row).slice(from, to), ['.', []]]);
    }),
  );
});

const red = (text: string) => `\x1b[31m${text}\x1b[39m`;

test('the tests draw with the shims', () => {
  // Only the shim starts each style with a reset.
  expect(render(<Text>{red('x')}</Text>).lastFrame()).toBe('\x1b[0;31mx\x1b[m');
});

test.each([
  ['wrap', 'one two |\nthree'],
  ['truncate', 'one two…|'],
] as const)('Ink can %s styled text', (wrap, wanted) => {
  const { lastFrame } = render(
    <Box>
      <Box width={8}>
        <Text wrap={wrap}>{red('one two three')}</Text>
      </Box>
      <Text>|</Text>
    </Box>,
  );
  expect(lastFrame()?.replace(/\p{Cc}\[[\d;]*m/gu, '')).toBe(wanted);
});

/** Leaves out of a row of code what its language calls noise. This is for the screen only. */

import type { Body } from '../../ir/body.js';
import { type Naming, printBody } from '../../ir/print.js';
import type { State } from '../../ir/state.js';
import type { Range } from '../../ir/syntax.js';
import { type Line, type Span, textOf } from '../../text/span.js';
import { changedRanges, noiseIn } from '../../text/words.js';

/** The stretches of noise in a row, but for those that hold a changed word. */
export function unchangedNoise(line: Line, state: State): readonly Range[] {
  const changes = changedRanges(line);
  return noiseIn(textOf(line), state).filter(
    ({ start, end }) => !changes.some((each) => each.start < end && each.end > start),
  );
}

/** A line without some stretches of its text, which are in order. */
export function without(line: Line, dropped: readonly Range[]): Line {
  if (dropped.length === 0) return line;
  let offset = 0;
  return line.flatMap((each): Span[] => {
    const first = offset;
    offset += each.text.length;
    const text = dropped.reduceRight(
      (rest, { start, end }) =>
        start < offset && end > first ? rest.slice(0, Math.max(0, start - first)) + rest.slice(end - first) : rest,
      each.text,
    );
    return text === each.text ? [each] : text === '' ? [] : [{ ...each, text }];
  });
}

/** A row of the state's code without its noise, but for that in which a word has changed. */
export const withoutNoise = (line: Line, state: State): Line => without(line, unchangedNoise(line, state));

/** The length of a body's longest row, without noise. It builds no spans, so it is cheap. */
export function widthWithoutNoise(body: Body, state: State, naming: Naming): number {
  const lengthOf = (row: string): number =>
    noiseIn(row, state).reduce((length, { start, end }) => length - (end - start), row.length);
  return printBody(body, naming)
    .split('\n')
    .reduce((most, row) => Math.max(most, lengthOf(row)), 0);
}

/** Printed code of any number of rows, without its noise. */
export const textWithoutNoise = (code: string, state: State): string =>
  code
    .split('\n')
    .map((row) => textOf(withoutNoise([{ text: row }], state)))
    .join('\n');

import { expect, test } from 'vitest';
import { alignStops } from '../../source/compare/align.js';

/** `GVN=2` is a run of GVN that leaves the function in state 2. The first word is the state before any pass. */
function stopsOf(runs: string[]) {
  const states = runs.map((run) => Number(run.split('=')[1]));
  return runs.map((run, at) => ({
    pass: at === 0 ? undefined : { name: run.split('=')[0], index: at, from: at - 1, to: at },
    step: at,
    version: at,
    changes: at > 0 && states[at] !== states[at - 1],
    digest: states[at],
    language: '',
    isOrdered: true,
    isKnown: true,
  }));
}

/** The rows after the start, such as `2:1` for A's second pass with B's first, or `2:-` if B lacks it. */
const rowsOf = (a: string[], b: string[]) =>
  alignStops([stopsOf(a), stopsOf(b)])
    .slice(1)
    .map((row) => row.map((index) => index ?? '-').join(':'));

test.each([
  ['the run that leaves the same state is paired', '=0,P=1,P=2', '=9,P=2', '1:- 2:1'],
  ['failing that, a run that changes the function is paired with one that does', '=0,P=0,P=1', '=9,P=8', '1:- 2:1'],
  ['of equally good runs, the first is paired', '=0,P=0,P=0', '=9,P=9', '1:1 2:-'],
  ["passes that only A ran come before B's", '=0,P=0,Q=0,Z=0', '=0,R=0,Z=0', '1:- 2:- -:1 3:2'],
  ['of two swapped passes, the one that B runs first is paired', '=0,P=0,Q=0', '=0,Q=0,P=0', '1:- 2:1 -:2'],
  ['a pass is recognized by its flag when its title changes', '=0,Early CSE (cse)=1', '=0,EarlyCSE (cse)=1', '1:1'],
])('%s', (_, a, b, rows) => {
  expect(rowsOf(a.split(','), b.split(',')).join(' ')).toBe(rows);
});

test('lists too long for the scoring table are aligned by name', () => {
  const common = Array.from({ length: 5000 }, (_, at) => `P${at}=0`);
  const rows = rowsOf(['=0', 'Extra=0', ...common], ['=0', ...common]);
  expect(rows).toEqual(['1:-', ...common.map((_, at) => `${at + 2}:${at + 1}`)]);
});

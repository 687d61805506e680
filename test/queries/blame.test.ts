import { expect, test } from 'vitest';
import { wrongBlames } from '../support/blame.js';
import { define, dumpAfter } from '../support/logs.js';
import { open } from '../support/traces.js';

const returning = (value: string) => define([`ret i32 ${value}`]);

/** `A=1` is a pass A that leaves the function returning 1; `L` a loop pass that shows nothing; `=1` a dump before B. */
function logOf(runs: string) {
  const dumps = runs.split(' ').map((run) => {
    const [name, value] = run.split('=');
    if (name === '') return `; *** IR Dump Before B on f ***\n${returning(value)}`;
    return value ? dumpAfter(name) + returning(value) : dumpAfter(name, 'loop %x in function f (invalidated)');
  });
  // An analysis is printed only in a log of every pass.
  return dumpAfter('RequireAnalysisPass', 'g') + define(['ret i32 0'], 'g') + dumps.join('');
}

test.each([
  ['the same runs under other numbers', 'S=0 N=0 A=1 N=1 B=2', 'S=0 A=1 B=2', []],
  ["another pass's change", 'S=0 A=1 B=1', 'S=0 B=1', ['2 B']],
  ["its own change and another's", 'S=0 A=1 B=2', 'S=0 B=2', ['2 B']],
  ['a pass that changes something, but in another run', 'S=0 A=1 B=2 A=2 B=3', 'S=0 A=1 A=2 B=3', ['3 A']],
  ['a change that names the passes it covers', 'S=0 L=1 B=2', 'S=0 L B=2', []],
  ['a change between dumps', 'S=0 A=1 B=2', 'S=0 =1 B=2', []],
  ['passes that the reference covers', 'S=0 L L B=3', 'S=0 L=1 L=2 B=3', []],
  ['a pass that it does not cover', 'S=0 L B=2', 'S=0 A=1 B=2', ['2 A']],
  ['a pass that it covers somewhere else', 'S=0 A=1 L=2 L L L B=3', 'S=0 L=2 L B=3', ['2 L']],
  ['passes that the reference does not name', 'S=0 =2 B=3', 'S=0 A=1 C=2 B=3', []],
  ['the pass of its first dump', 'A=1 B=2', 'S=0 A=1 B=2', []],
])('wrongBlames compares each run with the reference log: %s', async (_, reference, tried, wanted) => {
  const [full, other] = await Promise.all([open(logOf(reference)), open(logOf(tried))]);
  const wrong = wrongBlames(full.timeline('f'), other.timeline('f'));
  expect(wrong.map(({ pass }) => `${pass.index} ${pass.name}`)).toEqual(wanted);
});

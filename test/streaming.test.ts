import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Replay, type Timeline } from '../source/index.js';
import { Trace } from '../source/trace/trace.js';
import { define, dumpAfter } from './support/logs.js';
import { Random } from './support/random.js';
import { open, SAMPLES } from './support/traces.js';

const ROUNDS = 12;

/** A log with every kind of section in a random order, so that each follows each. */
function shuffledLog(random: Random) {
  const body = () => define([`%2 = add i32 %0, ${random.below(3)}`, 'ret i32 %2']);
  const loop = '; Preheader:\n  br label %2\n\n; Loop:\n2:\n  br label %2\n';
  const sections = [
    (pass: string) => dumpAfter(pass) + body(),
    (pass: string) => dumpAfter(pass).replace('After', 'Before') + body(),
    (pass: string) => dumpAfter(pass, 'loop %2 in function f') + loop,
    (pass: string) => dumpAfter(pass, 'loop %2 in function f').replace('After', 'Before') + loop,
    (pass: string) => `*** IR Dump After ${pass} on f omitted because no change ***\n`,
    (pass: string) => `*** IR Pass Loop${pass} invalidated ***\n`,
  ].filter((_, at) => at === 2 || random.below(4) > 0);
  return Array.from({ length: 25 }, () => random.pick(sections)(`P${random.below(10)}`)).join('');
}

const contentsOf = (timeline: Timeline) => ({
  name: timeline.name,
  events: timeline.events.length,
  passes: timeline.passes.map(({ fragment, ...pass }) => [
    pass,
    fragment?.(),
    new Replay(timeline).seek(pass.to).show(),
  ]),
});

/** Reads a text in pieces of random sizes, and at random pauses reads every function as far as it then can. */
async function readWithPauses(text: string, random: Random) {
  const bytes = Buffer.from(text);
  const most = random.pick([40, 400, 4000]) + Math.floor(bytes.length / 300);
  async function* pieces() {
    for (let at = 0, size = 0; at < bytes.length; at += size) {
      size = 1 + random.below(most);
      yield bytes.subarray(at, at + size);
    }
  }
  const trace = await Trace.begin(pieces());
  while (await trace.scanMore()) {
    for (const source of random.below(2) === 0 ? trace.functions : []) while (trace.peek(source).read(false));
  }
  return trace;
}

async function expectAsFromFile(text: string, random: Random) {
  const [whole, piped] = [await open(text), await readWithPauses(text, random)].map((trace) => [
    trace.functions.map((source) => contentsOf(trace.timeline(source))),
    trace.problems,
  ]);
  expect(piped).toEqual(whole);
}

const CASES = readdirSync('test/cases/llvm')
  .filter((name) => name !== 'changed-diff.log')
  .map((name) => `test/cases/llvm/${name}`);

test.each([...SAMPLES, ...CASES])('%s gives one timeline however it is cut and paused', async (path) => {
  const random = new Random(8);
  for (let round = 0; round < (path.startsWith('samples') ? 3 : ROUNDS); round++)
    await expectAsFromFile(readFileSync(path, 'utf8'), random);
});

test('so does a log of any sections in any order', async () => {
  const random = new Random(9);
  for (let round = 0; round < 200; round++) await expectAsFromFile(shuffledLog(random), random);
});

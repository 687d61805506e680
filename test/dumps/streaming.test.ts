import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Replay, type Timeline } from '../../source/index.js';
import { Trace } from '../../source/trace/trace.js';
import { byBreadth } from '../support/breadth.js';
import { Feed } from '../support/feed.js';
import { define, dumpAfter, moduleOf } from '../support/logs.js';
import { Random } from '../support/random.js';
import { open, SAMPLES } from '../support/traces.js';

/** A quarter of the sweep's rounds still reads every input both ways, and a sample in under a second. */
const scaled = (rounds: number) => byBreadth(Math.ceil(rounds / 4), rounds);
/** The first bytes tell the encoding, and are read together. */
const HEAD = 16;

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

/** Lets the input stall at each of some offsets, and reads every function as far as it then can. */
async function readWithStalls(text: string, offsets: number[]) {
  const bytes = Buffer.from(text);
  const feed = await Feed.begin();
  for (const [index, offset] of offsets.entries()) {
    await feed.write(bytes.subarray(offsets[index - 1] ?? 0, offset));
    for (const source of feed.trace.functions) while (feed.trace.peek(source).read(false));
  }
  return feed.end(bytes.subarray(offsets.at(-1) ?? 0));
}

/** At most about `most` offsets: any byte, but above all those where something may seem to have ended. */
function stallsIn(text: string, most: number, random: Random) {
  const bytes = Buffer.from(text).toString('latin1');
  const ends = Array.from(bytes.matchAll(/^(?:\S.*| {4}[A-Z].*)\n|\}/gm), (found) => found.index + found[0].length);
  const anywhere = Array.from({ length: most / 10 }, () => HEAD + random.below(bytes.length - HEAD));
  return [...new Set([...ends.filter((end) => end >= HEAD && random.below(ends.length) < most), ...anywhere])].sort(
    (a, b) => a - b,
  );
}

async function expectAsFromFile(text: string, random: Random, stalls?: number) {
  const live = stalls ? readWithStalls(text, stallsIn(text, stalls, random)) : readWithPauses(text, random);
  const [whole, piped] = [await open(text), await live].map((trace) => [
    trace.functions.map((source) => contentsOf(trace.timeline(source))),
    trace.functions.map((source) => [source.present, source.countPasses()]),
    trace.problems,
  ]);
  expect(piped).toEqual(whole);
}

const CASES = readdirSync('test/cases/llvm')
  .filter((name) => name !== 'changed-diff.log')
  .map((name) => `test/cases/llvm/${name}`);

test.each([...SAMPLES, ...CASES])('%s gives one timeline however it is cut and paused', async (path) => {
  const random = new Random(8);
  for (let round = 0; round < scaled(path.startsWith('samples') ? 3 : 12); round++)
    await expectAsFromFile(readFileSync(path, 'utf8'), random);
});

test('a log of random sections gives one timeline however it is cut and paused', async () => {
  const random = new Random(9);
  for (let round = 0; round < scaled(200); round++) await expectAsFromFile(shuffledLog(random), random);
});

test.each([...SAMPLES, ...CASES])('%s gives one timeline wherever it stalls', async (path) => {
  await expectAsFromFile(readFileSync(path, 'utf8'), new Random(10), path.startsWith('samples') ? scaled(500) : 500);
});

/** Dumps of modules whose functions come and go, with and without definitions after them. */
function logOfModules(random: Random) {
  const body = (name: string) => define([`%2 = add i32 %0, ${random.below(2)}`, 'ret i32 %2'], name);
  const some = () => ['f', 'g', 'h'].filter((name) => name === 'f' || random.below(4) > 0).map(body);
  const module = () => moduleOf('m', ...some());
  const attributed = () =>
    `${module().replace(/ \{(?![^{]*\{)/, ' #0 {')}\nattributes #0 = { "a"="${random.below(2)}" }\n`;
  const sections = [
    (pass: string) => dumpAfter(pass, '[module]') + module(),
    (pass: string) => dumpAfter(pass, '[module]') + attributed(),
    (pass: string) => dumpAfter(pass, '[module]') + some().join(''),
    (pass: string) => dumpAfter(pass, '(f, g)') + body('f') + body('g'),
    (pass: string) => dumpAfter(pass) + module(),
    (pass: string) => dumpAfter(pass) + body('f'),
    (pass: string) => dumpAfter(pass, '[module]').replace('After', 'Before') + module(),
    (pass: string) => `*** IR Dump After The ${pass} (${pass}) ***\n${module()}`,
  ];
  return Array.from({ length: 5 }, () => random.pick(sections)(`P${random.below(6)}`)).join('');
}

test('a log of random sections or modules gives one timeline wherever it stalls', async () => {
  const random = new Random(11);
  for (let round = 0; round < scaled(20); round++) await expectAsFromFile(shuffledLog(random), random, 60);
  for (let round = 0; round < scaled(50); round++) await expectAsFromFile(logOfModules(random), random, 60);
});

test("a Go log that crashes in the check of a pass's result gives one timeline wherever it stalls", async () => {
  const log = readFileSync('samples/sum.go.log', 'utf8');
  const text = `${log.slice(0, log.indexOf('  pass early copyelim begin'))}  pass early phielim end crashed\n`;
  expect((await open(text)).timeline().passes.at(-1)).toMatchObject({ name: 'early phielim', crashed: true });
  await expectAsFromFile(text, new Random(12), 500);
});

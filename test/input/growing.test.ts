import { appendFileSync, closeSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Trace } from '../../source/trace/trace.js';
import { Files } from '../support/cli.js';
import { Feed, scanToStall } from '../support/feed.js';
import { define, dumpAfter, logOfBodies, moduleOf } from '../support/logs.js';
import { furnace } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const RETURN = ['ret i32 %0'];
const GO = readFileSync('samples/sum.go.log', 'utf8');
const FOLLOW = { follow: true, stallMilliseconds: 0 };

/** The passes of each function that can be shown now. */
const passesSoFar = (trace: Trace) =>
  trace.functions.map((source) => {
    const timeline = trace.peek(source);
    while (timeline.read(false));
    return `${source.name}: ${timeline.passes.map(({ name }) => name).join(', ')}`;
  });

const stalledAt = async (text: string) => (await Feed.begin()).write(text);

async function scanToEnd(trace: Trace) {
  while (await trace.scanMore());
}

describe('a stalled pipe', () => {
  const overModule = dumpAfter('P', '[module]') + moduleOf('m', define(RETURN), define(RETURN, 'g'));
  const attributed = overModule.replaceAll(' {', ' #0 {');

  test.each([
    ['its first dump', logOfBodies(RETURN), ['f: P1']],
    [
      'a pass with no dump',
      `${logOfBodies(RETURN)}*** IR Dump After Q on f omitted because no change ***\n`,
      ['f: P1, Q'],
    ],
    ['a module with no definitions', overModule, ['f: P', 'g: P']],
    ['a module with its definitions', `${attributed}\nattributes #0 = { cold }\n`, ['f: P', 'g: P']],
    ['nothing of a module that lacks them', attributed, []],
    ['nothing of half a function', logOfBodies(RETURN, RETURN).slice(0, -2), ['f: P1']],
    ['a Go dump', GO.slice(0, GO.indexOf('  pass early phielim begin')), ['sum: number lines']],
    ['an event with no newline', `{"name": "f", "events": [\n${JSON.stringify(furnace.pass('P'))}`, ['f: P']],
  ])('shows %s', async (_, text, expected) => {
    expect(passesSoFar(await stalledAt(text))).toEqual(expected);
  });

  test.each([
    ['', 'f', 'P1', false],
    [dumpAfter('Q').replace('After', 'Before') + define(RETURN), 'f', 'Q', true],
    ['Running pass: Q on f (3 instructions)\nRunning analysis: A on f\n', 'f', 'Q', true],
    ['Running pass: Q on [module]\n', undefined, 'Q', true],
    ['BISECT: running pass (7) Q on loop %3 in function f\n', 'f', 'Q', true],
    ['BISECT: running pass (7) Machine code sinking on function (f)\n', 'f', 'Machine code sinking', true],
    ['BISECT: NOT running pass (7) Q on f\n', 'f', 'P1', false],
    [`*** IR Dump After Long Name (q) ***\n${define(RETURN, 'g')}`, 'g', 'Long Name (q)', false],
  ])('names the latest pass after %j', async (text, name, pass, isRunning) => {
    const { latest } = await stalledAt(logOfBodies(RETURN) + text);
    expect([latest?.source?.name, latest?.pass, latest?.isRunning]).toEqual([name, pass, isRunning]);
  });

  test('names the running pass of Go', async () => {
    const trace = await stalledAt(GO.slice(0, GO.indexOf('  pass opt end')));
    expect(trace.latest).toEqual({ source: trace.functions[0], pass: 'opt', isRunning: true });
  });

  test('stalls once, until the next bytes or until it is closed', async () => {
    const trace = await stalledAt('');
    const pending = trace.scanMore();
    trace.close();
    expect([await pending, trace.isStalled]).toEqual([false, false]);
  });
});

describe('a growing file', () => {
  const log = logOfBodies(RETURN, RETURN);
  const first = logOfBodies(RETURN);

  test('is read to its end once its writer is done, even if that failed', async () => {
    const path = files.write(first);
    const descriptor = openSync(path, 'r');
    let fail = () => {};
    const until = new Promise((_, reject) => {
      fail = reject;
    });
    const trace = await Trace.begin({ descriptor, until }, { stallMilliseconds: 0 });
    await scanToStall(trace, first.length);
    expect([passesSoFar(trace), trace.size]).toEqual([['f: P1'], undefined]);
    appendFileSync(path, log.slice(first.length));
    fail();
    await scanToEnd(trace);
    expect([passesSoFar(trace), trace.isStalled, trace.problems]).toEqual([['f: P1, P2'], false, []]);
    closeSync(descriptor);
  });

  test('is followed from empty until it is closed', async () => {
    const path = files.write('');
    const trace = await Trace.begin(path, FOLLOW);
    await scanToStall(trace, 0);
    appendFileSync(path, log);
    expect([await trace.scanMore(), trace.isStalled]).toEqual([true, false]);
    await scanToStall(trace, log.length);
    expect(passesSoFar(trace)).toEqual(['f: P1, P2']);
    const pending = trace.scanMore();
    trace.close();
    expect(await pending).toBe(false);
  });

  test.each([
    ['truncated', (path: string) => writeFileSync(path, '')],
    ['written over', (path: string) => writeFileSync(path, `a longer log\n${log}`)],
    ['replaced', (path: string) => renameSync(files.write(log), path)],
  ])('is refused once it is %s', async (words, change) => {
    const path = files.write(first);
    const trace = await Trace.begin(path, FOLLOW);
    await scanToStall(trace, first.length);
    change(path);
    await expect(scanToEnd(trace)).rejects.toThrow(words);
    trace.close();
  });
});

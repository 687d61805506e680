import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Replay } from '../../../source/index.js';
import { open } from '../../support/traces.js';

const LOG = readFileSync('samples/sum.go.log', 'utf8');
const END_OF_LOWER = /^ {2}pass lower end.*\n/m;
const [HEAD, REST] = LOG.split(END_OF_LOWER);
const LOWERED = REST.slice(0, REST.indexOf('  pass '));
const END = END_OF_LOWER.exec(LOG)?.[0];

/** The passes that change the function, and the warnings. */
async function read(log: string) {
  const trace = await open(log);
  const replay = new Replay(trace.timeline());
  const changing = replay.timeline.passes.filter(({ from, to }) => replay.seek(to).diff(from).length > 0);
  return { changing, names: changing.map(({ name }) => name), codes: trace.problems.map(({ code }) => code) };
}

describe("Go's SSA where no dump is announced", () => {
  test.each([
    ['inside a pass', `${HEAD}before stackalloc\n${LOWERED}${END}${REST}`],
    ['after an end line of unknown form', `${HEAD}  lower is done\n${REST}`],
  ])('%s, it is a dump of the pass that is running', async (_, log) => {
    const { changing, names, codes } = await read(log);
    expect([names, codes]).toEqual([(await read(LOG)).names, []]);
    expect(changing.find(({ name }) => name === 'lower')?.remark).toContain('while the pass was running');
  });

  test('between two passes, its change is attributed to neither', async () => {
    const { names } = await read(`${HEAD}${END}${LOWERED}${REST.replace('ADDQ', 'SUBQ')}`);
    expect(names[names.indexOf('lower') + 1]).toBe('(between dumps)');
  });

  test('a dump of another function is reported', async () => {
    expect((await read(`${HEAD}${LOWERED.replace('sum', 'other')}${END}${REST}`)).codes).toEqual(['stray-ir']);
  });

  test('a dump that a foreign line breaks off is not taken for the whole function', async () => {
    const { changing, names, codes } = await read(
      `${HEAD}${END}${REST.replace(/^ {2}b2:/m, 'ok  example.com/other\n$&')}`,
    );
    expect([names.includes('lower'), codes]).toEqual([false, ['cut-off', 'stray-ir']]);
    expect(changing.filter(({ covers }) => covers?.includes('lower'))).toHaveLength(1);
  });
});

test('assembly without a file name is not taken for a compiler message', async () => {
  const log = LOG.replace(/^ v\d+\s+00007 /m, '# \n$&');
  expect(log).not.toBe(LOG);
  expect((await open(log)).messages).toEqual([]);
});

import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { InputError, openTrace, Replay } from '../../source/index.js';
import { exercise } from '../fuzz/exercise.js';
import { pressRandomKeys } from '../fuzz/keys.js';
import { mutate } from '../fuzz/mutate.js';
import { byBreadth } from '../support/breadth.js';
import { Random } from '../support/random.js';
import { bodyOf, SAMPLES } from '../support/traces.js';

/** The quick counts keep a 70 KB sample to about a second. The sweep runs the same rounds, and then more. */
const PLACES = byBreadth(20, 1000);
const KEYS = byBreadth(300, 1500);

describe.each(SAMPLES)('%s', (path) => {
  const bytes = readFileSync(path);

  test(`cut at ${PLACES} places, it opens as a prefix of the whole`, async () => {
    const whole = await openTrace(bytes);
    const random = new Random(5);
    let opened = 0;
    for (let round = 0; round < PLACES; round++) {
      const cut = bytes.subarray(0, random.below(bytes.length - 3));
      const trace = await openTrace(cut).catch((error) => void expect(error).toBeInstanceOf(InputError));
      if (!trace) continue;
      opened++;
      const at = random.below(trace.functions.length);
      const [part, all] = [
        new Replay(trace.timeline(trace.functions[at])).seek('end'),
        new Replay(whole.timeline(whole.functions[at])),
      ];
      expect(bodyOf(part), `cut at ${cut.length}`).toEqual(bodyOf(all.seek(part.step)));
      const text = cut.toString();
      const isInsideDump = /^(define |# Machine code )(?![\s\S]*^(\}|# End machine code))/m.test(text);
      if (path.endsWith('.json') || isInsideDump)
        expect(trace.problems[0], `cut at ${cut.length}`).toMatchObject({
          code: 'cut-off',
          place: { line: expect.any(Number) },
        });
    }
    expect(opened).toBeGreaterThan(PLACES / 2);
  });

  test(`mutated at ${PLACES} places, it opens or is refused`, async () => {
    const random = new Random(6);
    let opened = 0;
    for (let round = 0; round < PLACES; round++) {
      opened += Number(
        (await exercise(Buffer.from(mutate(bytes.toString('latin1'), random), 'latin1'), random)) === 'opened',
      );
    }
    expect(opened).toBeGreaterThan(PLACES / 2);
  });

  test(`${KEYS} random keys, at random sizes, leave every frame whole`, async () => {
    expect(await pressRandomKeys(await openTrace(bytes), new Random(7), KEYS, 15)).toBe(KEYS);
  });
});

test('a gzip file that is cut off opens up to there', async () => {
  const trace = await openTrace(gzipSync(readFileSync('samples/loop.json')).subarray(0, 900));
  expect(trace.problems.map(({ code }) => code)).toEqual(['bad-gzip', 'cut-off']);
  expect(trace.timeline().length).toBeGreaterThan(20);
});

test('a cut trace keeps every whole event, and says which is the last', async () => {
  const lines = readFileSync('samples/loop.json', 'utf8').split('\n');
  const trace = await openTrace(Buffer.from(`${lines.slice(0, 42).join('\n')}\n${lines[42].slice(0, 30)}`));
  expect(trace.timeline().length).toBe(40);
  expect(trace.problems[0]).toMatchObject({
    message: 'the JSON is cut off here, after event 40 of total',
    place: { line: 43 },
  });
});

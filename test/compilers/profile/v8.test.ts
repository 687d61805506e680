import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Files, irstep } from '../../support/cli.js';
import { open, replayOf } from '../../support/traces.js';
import { expectV8sOwnReading } from '../../support/v8-judge.js';

const SAMPLE = gunzipSync(readFileSync('samples/total.v8.log.gz')).toString();

test("the sample has V8's own lines, edges, inputs and histories, and no fault", async () => {
  expect(await expectV8sOwnReading(SAMPLE)).toEqual(['total']);
});

const namesIn = async (log: string) => (await open(log)).functions.map(({ name }) => name);

test("the program's own output is no dump, however long it is and whatever its headings", async () => {
  const [notice, ...rest] = SAMPLE.split('\n');
  const output = `----- results -----\n${'one more result\n'.repeat(20_000)}`;
  const trace = await open(`${notice}\n${output}${rest.join('\n')}${output}`);
  expect(trace.functions.map(({ name }) => name)).toEqual(['total']);
  expect(trace.timeline('total').passes.map(({ name }) => name)).not.toContain('results');
});

test('a function with no name is listed as anonymous', async () => {
  expect(await namesIn(SAMPLE.replaceAll('method total using', 'method  using'))).toEqual(['(anonymous)']);
});

test('addresses, which differ from run to run, are no difference', async () => {
  const files = new Files();
  const moved = files.write(SAMPLE.replace(/\b0x[0-9a-f]{3}(?=[0-9a-f]{4})/g, '0x777'));
  const other = files.write(SAMPLE.replaceAll('X64Imul32', 'X64Add32'));
  const statusOf = async (path: string) => (await irstep(['compare', 'samples/total.v8.log.gz', path])).status;
  expect([await statusOf(moved), await statusOf(other)]).toEqual([0, 1]);
  files.remove();
});

test('check finds an input that is no node', async () => {
  const faults = (await replayOf(SAMPLE.replace('Parameter[1](#0:Start)', 'Parameter[1](#999:Start)'))).check();
  expect(faults).toMatchObject([{ code: 'undefined-value' }]);
});

test('compiles that overlap, as those of two threads do, get a warning', async () => {
  const files = new Files();
  const overlapping = SAMPLE.replace('----- schedule', 'Begin compiling method price using TurboFan\n$&');
  const { stderr } = await irstep(['list', files.write(overlapping)]);
  files.remove();
  expect(stderr).toMatch(/overlaps another.*--single-threaded/);
});

/** Logs that xDSL 0.75 printed, and variants of them. The sweep makes them with the installed tool. */
import { afterAll, expect, test } from 'vitest';
import { Files } from '../../support/cli.js';
import { keptLog } from '../../support/kept-logs.js';
import { open } from '../../support/traces.js';
import { judgeXdsl, XDSL_PASSES } from '../../support/xdsl.js';

const files = new Files();
afterAll(() => files.remove());

const LOG = keptLog('xdsl-custom');
const PASSES = XDSL_PASSES.with(-1, '(last pass)');

/** The passes of each function, and the warnings. */
async function read(log: string) {
  const trace = await open(log);
  const passesOf = (name: string) => trace.timeline(name).passes.map((pass) => pass.name);
  const listed = trace.functions.map(({ name }) => name).filter((name) => !name.startsWith('(module)'));
  const passes = Object.fromEntries(listed.map((name) => [name, passesOf(name)]));
  return { passes, warnings: trace.problems.map(({ message }) => message) };
}

test.each([
  ['xdsl-custom', PASSES],
  ['xdsl-generic', XDSL_PASSES],
])('%s has its own lines after each pass, and each change under its pass', async (name, passes) => {
  const path = files.write(keptLog(name));
  expect(await judgeXdsl(path, 'total', passes)).toEqual(['cse', 'licm', passes.at(-1)]);
  expect(await judgeXdsl(path, 'five', passes)).toEqual(['canonicalize']);
});

test.each([
  ['CRLF', LOG.replaceAll('\n', '\r\n')],
  ['an indent', LOG.replace(/^(?=.)/gm, '    ')],
  ['quote marks', LOG.replace(/^(?=.|\n)/gm, '> ')],
])('a log with %s reads the same', async (_, log) => {
  expect(await read(log)).toEqual({ passes: { total: PASSES, five: PASSES }, warnings: [] });
});

test.each(['', '// -----\n'])('two logs joined by %j are two compiles', async (between) => {
  const passes = { total: PASSES, five: PASSES, 'total#2': PASSES, 'five#2': PASSES };
  expect(await read(LOG + between + LOG)).toEqual({ passes, warnings: [] });
});

test('so are two logs with timings', async () => {
  const { passes } = await read(keptLog('xdsl-generic').repeat(2));
  expect([passes.total, passes['total#2']]).toEqual([XDSL_PASSES, XDSL_PASSES]);
});

test('a module with no function has its last pass too', async () => {
  const module = (n: number) => `builtin.module {\n  %0 = arith.constant ${n} : i32\n}\n`;
  const { passes } = (await open(`IR after cse:\n${module(1)}\n\n${module(2)}`)).timeline('(module)');
  expect(passes.map(({ name }) => name)).toEqual(['cse', '(last pass)']);
});

test('a log without the result has no last pass, and an exception is a crash', async () => {
  const dumps = LOG.slice(0, LOG.lastIndexOf('builtin.module'));
  const passes = { total: PASSES.slice(0, -1), five: PASSES.slice(0, -1) };
  expect(await read(`${dumps}.text\ntotal:\n    ret\n`)).toEqual({ passes, warnings: [] });
  expect(await read(`${dumps}Traceback (most recent call last):\n  File "a.py", line 1\nValueError\n`)).toEqual({
    passes,
    warnings: ['the compiler crashed after the dump at canonicalize'],
  });
});

test('a log that is cut off says in which dump', async () => {
  const { warnings } = await read(LOG.slice(0, LOG.indexOf('scf.yield', LOG.indexOf('IR after licm'))));
  expect(warnings).toEqual([expect.stringMatching(/cut off here at licm/)]);
});

test("among MLIR's banners, the same line is the title of a pass's own dump", async () => {
  const module = (n: number) => `module {\n  func.func @f() {\n    x.op ${n}\n    return\n  }\n}\n`;
  const banner = (side: string) => `// -----// IR Dump ${side} Fuse (fuse) //----- //\n`;
  const { passes } = await read(
    `${banner('Before')}${module(1)}IR after tiling:\n${module(2)}${banner('After')}${module(3)}`,
  );
  expect(new Set(passes.f)).toEqual(new Set(['Fuse (fuse)']));
});

test("a log that begins with xDSL's banner gets no note that the banner is unknown", async () => {
  const trace = await open(LOG.slice(LOG.indexOf('IR after')));
  expect(trace.problems.map(({ code }) => code)).not.toContain('unknown-banner');
});

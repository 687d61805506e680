/** `check` on dialects that irstep does not know, and on syntax that defines values in unusual places. */
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import { Headless } from '../../support/headless.js';
import { logOf } from '../../support/mlir-written.js';
import { open, replayOf } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const CASES = 'test/cases/mlir';

const func = (body: string, opcode = 'func.func') => `${opcode} @f(%a: i32) {\n${body.replace(/^/gm, '  ')}\n}\n`;

/** Each fault with its pass, and the operation of each place that is not checked. */
async function verdict(...dumps: string[]) {
  const replay = await replayOf(logOf(...dumps), 'f');
  expect(replay.timeline.problems.all).toEqual([]);
  return {
    faults: replay.check().map(({ code, pass }) => `${code} ${pass?.name}`),
    unchecked: replay.unchecked().map(({ opcode }) => opcode),
  };
}

describe('sound input', () => {
  test.each(['import-arguments.log', 'named-declaration.mlir', 'while-regions.mlir', 'produced-arguments.mlir'])(
    '%s is checked whole, and has no fault',
    async (name) => {
      expect(await irstep(['check', `${CASES}/${name}`])).toEqual({
        status: 0,
        stdout: expect.stringMatching(/^no faults in \d functions?\n$/),
        stderr: '',
      });
    },
  );

  test.each([
    ['a graph region', `${CASES}/graph-region.mlir`, 'handshake.func'],
    ['a terminator that makes arguments', files.write(func('x.await ^bb1\n^bb1(%p: i32):')), 'x.await'],
  ])('%s has no fault, and one place that is not checked', async (_, path, operation) => {
    const summary = `not checked: 1 place, because irstep does not know the rules of ${operation}; --all lists each\n`;
    expect(await irstep(['check', path])).toEqual({ status: 0, stdout: expect.stringContaining(summary), stderr: '' });
    expect(await irstep(['check', path, '--json'])).toEqual({
      status: 0,
      stdout: '[]\n',
      stderr: `irstep: ${summary}`,
    });
    expect(await json('check', path, '--all')).toMatchObject([{ code: 'not-checked', operation }]);
  });

  test('the stepper says what was not checked', async () => {
    const ui = new Headless(await open(func('%0 = x.use %1\n%1 = x.make', 'x.net')), { columns: 120, rows: 24 });
    ui.press('!');
    expect(ui.frame).toContain(
      'no fault in this function; not checked: 1 place, because irstep does not know the rules of x.net',
    );
  });

  test("a declaration's arguments are shown, and are not the values of those names", async () => {
    const text = 'module {\n  %x = y.make\n  y.extern @a(%x: i1, %y: i2)\n  y.import @b(%y : i32, %z : i64 ...)\n}\n';
    const path = files.write(text);
    expect((await irstep(['show', path])).stdout).toBe(text);
    expect((await json('history', path, 'x')).length).toBe(1);
    expect(await json('check', path, '--all')).toEqual([]);
  });

  test.each([
    ['arguments that only the second region uses', 'x.while(%i = %a) {\n} do {\n  x.use %i\n}'],
    [
      'a name that a later region defines anew',
      'x.pair(%i = %a) {\n  x.use %i\n} and {\n  scf.for %i = %a to %a step %a {\n    x.use %i\n  }\n}',
    ],
    [
      'arguments that the label repeats',
      'omp.target map_entries(%a -> %arg1 : i32) {\n^bb0(%arg1: i32):\n  x.use %arg1\n}',
    ],
    ['an argument with no use', 'sparse_tensor.iterate %arg1 in %a {\n}'],
    [
      'a table of successors in braces',
      'vm.br_table %a {\n  default: ^bb1(%a : i32),\n  0: ^bb1(%a : i32)\n}\n^bb1(%0: i32):',
    ],
    ['an attribute that ends like a terminator', 'return {void_return}'],
    ['a region on the line of its operation', '%0 = vector.mask %a { x.read %a {n = 1} : i32 } : i1 -> i32'],
    ['an inner value with the name of an outer group', '%0:2 = x.scope {\n  %0 = x.make\n  x.use %0\n}'],
  ])('%s is shown as printed, and checked whole', async (_, body) => {
    const text = func(body).replace(/^ {2}\^bb1/m, '^bb1');
    expect(await verdict(text)).toEqual({ faults: [], unchecked: [] });
    expect((await irstep(['show', files.write(text)])).stdout).toBe(text);
  });

  test("a loop's variable may have a location of its own", async () => {
    const loop = 'affine.for %arg1 loc("a":1:2) = 0 to 8 {\n  x.use %arg1\n}';
    expect(await verdict(func(loop))).toEqual({ faults: [], unchecked: [] });
  });

  test('a written loop may have its empty body on its line', async () => {
    expect(await verdict(func('scf.for %i = %a to %a step %a {}\nsv.for %k = %a to %a { }'))).toEqual({
      faults: [],
      unchecked: [],
    });
  });

  test('arguments that are not printed, and values of the module, are not reported as undefined', async () => {
    const hidden = func('tosa.cond_if %a {\n  tosa.yield %arg3 : i32\n}');
    expect(await verdict(hidden)).toEqual({ faults: [], unchecked: ['tosa.cond_if'] });
    const outer = 'module {\n  %0 = x.make\n  x.scope {\n    arith.use %0\n  }\n}\n';
    expect(await json('check', files.write(outer))).toEqual([]);
  });
});

const ORDER = ['%0 = x.make\n%1 = x.use %0', '%1 = x.use %0\n%0 = x.make'];
const branch = (opcode: string) => [`${opcode} ^bb1(%a : i32)\n^bb1(%p: i32):`, `${opcode} ^bb1\n^bb1(%p: i32):`];
const call = (opcode: string) => [`%0 = x.make\n${opcode} @g(%0)`, `${opcode} @g(%0)`];
const ending = (opcode: string) => [`x.one\n${opcode} ^bb1\n^bb1:`, `${opcode} ^bb1\nx.one\n^bb1:`];
const nested = (opcode: string) => ORDER.map((body) => `${opcode} %a {\n${body.replace(/^/gm, '  ')}\n}`);

describe('a planted fault', () => {
  test.each([
    ['not-dominated', func(ORDER[1], 'tt.func')],
    ['not-dominated', func(nested('scf.if')[1], 'x.net')],
    ['not-dominated', func(`${ORDER[1]}\nx.jump ^bb1\n^bb1:`, 'x.net')],
    ['block-arguments', func(branch('vm.br')[1], 'vm.func')],
    ['undefined-value', func(call('func.call')[1])],
    ['undefined-value', func('x.plain %gone', 'x.net')],
    ['undefined-value', func('scf.for %i = %a to %a step %a iter_args(%s = %gone) {\n}')],
    ['undefined-value', func('scf.if %gone {\n}')],
    ['early-terminator', func(ending('cf.br')[1])],
  ])('%s is found in a first dump where the rule is known: %j', async (code, text) => {
    expect(await verdict(text)).toEqual({ faults: [`${code} P0 (p0)`], unchecked: [] });
  });

  describe.each([
    ['not-dominated', 'x.net', ORDER.map((body) => func(body, 'x.net'))],
    ['not-dominated', 'x.when', nested('x.when').map((body) => func(body))],
    ['block-arguments', 'x.jump', branch('x.jump').map((body) => func(body))],
    ['undefined-value', 'x.call', call('x.call').map((body) => func(body))],
    ['early-terminator', 'x.jump', ending('x.jump').map((body) => func(body))],
  ])('%s, by a rule of %s', (code, opcode, [sound, broken]) => {
    test('is found if an earlier dump kept the rule', async () => {
      expect(await verdict(sound, broken)).toEqual({ faults: [`${code} P1 (p1)`], unchecked: [] });
    });

    test('is not checked if the first dump broke the rule, whatever follows', async () => {
      const { faults, unchecked } = await verdict(broken, sound, broken);
      expect([faults, unchecked[0]]).toEqual([[], opcode]);
    });
  });

  test('has a message that cites the earlier dumps as evidence', async () => {
    const [{ message }] = (await replayOf(logOf(...ORDER.map((body) => func(body, 'x.net'))), 'f')).check();
    expect(message).toMatch(
      /before it is defined; judging by earlier dumps, x.net requires definitions before uses in its regions$/,
    );
  });
});

describe('earlier dumps do not establish a rule from', () => {
  test('the order inside a region that may be a graph', async () => {
    expect(await verdict(...ORDER.map((body) => func(body, 'hw.module')))).toEqual({
      faults: [],
      unchecked: ['hw.module'],
    });
  });

  test('an edge with no values', async () => {
    const dumps = [func('x.await ^bb1\n^bb1:'), func('x.await ^bb1\n^bb1(%p: i32):')];
    expect(await verdict(...dumps)).toEqual({ faults: [], unchecked: ['x.await'] });
  });

  test('another kind of operation', async () => {
    const dumps = [func(branch('x.jump')[0]), func(branch('x.await')[1])];
    expect(await verdict(...dumps)).toEqual({ faults: [], unchecked: ['x.await'] });
  });

  test('a branch in generic form, which is not checked', async () => {
    expect(await verdict(func('"cf.br"(%a)[^bb1] : (i32) -> ()\n^bb1(%p: i32):'))).toEqual({
      faults: [],
      unchecked: ['cf.br'],
    });
  });
});

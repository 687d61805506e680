import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';

const files = new Files();
afterAll(() => files.remove());

/** Lines inside `depth` regions, one in another. Each opens on a line of its own. */
function nested(opening: string, depth: number, inner: string[]): string[] {
  const levels = Array.from({ length: depth }, (_, level) => '  '.repeat(level));
  return [
    ...levels.map((indent) => `${indent}${opening} {`),
    ...inner.map((line) => '  '.repeat(depth) + line),
    ...levels.toReversed().map((indent) => `${indent}}`),
  ];
}

const func = (name: string, body: string[]) => nested(`func.func @${name}(%c: i1)`, 1, [...body, 'return']);
/** The function's body is the first of its `depth` regions. */
const deep = (depth: number) => func('deep', nested('scf.if %c', depth - 1, ['%0 = arith.addi %c, %c : i1']));
const FLAT = func('flat', ['%0 = arith.muli %c, %c : i1']);
const banner = (pass: string) => `// -----// IR Dump After ${pass} (${pass.toLowerCase()}) //----- //`;
const write = (...lines: string[][]) => files.write(`${lines.flat().join('\n')}\n`);

describe("MLIR's regions", () => {
  test('are read 400 deep', async () => {
    const path = write(deep(400));
    expect(await irstep(['check', path])).toEqual({ status: 0, stdout: 'no faults in 1 function\n', stderr: '' });
    expect((await irstep(['show', path])).stdout).toContain('arith.addi');
  });

  test.each([
    ['check'],
    ['show'],
    ['show', '--json'],
    ['cfg'],
    ['diff'],
    ['passes'],
    ['history', '%0'],
    ['find', '%0'],
  ])('are refused by %s when deeper, with the limit and the line', async (command, ...rest) => {
    const { status, stdout, stderr } = await irstep([command, write(deep(401)), ...rest]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^irstep: .*function deep, line 401: regions are nested more than 400 deep.*limit.*\n$/);
  });

  test('that are too deep leave the other functions usable', async () => {
    const path = write(FLAT, deep(1500));
    expect(await irstep(['show', path, '-f', 'flat'])).toMatchObject({ status: 0, stderr: '' });
    expect(await json('check', path)).toMatchObject([
      { function: 'deep', code: 'too-deep', message: expect.stringContaining('line 405: ') },
    ]);
  });

  test('that are too deep in one dump make its pass partial', async () => {
    const path = write([banner('A')], deep(2), ['', banner('B')], deep(500), ['', banner('C')], deep(3));
    const { stdout, stderr } = await irstep(['passes', path, '--all', '--json']);
    expect(JSON.parse(stdout)).toMatchObject([{ name: 'A (a)' }, { partial: true }, { covers: ['B (b)'] }]);
    expect(stderr).toContain('line 410: regions are nested more than 400 deep');
  });
});

test.each([
  ['a file', [], 102],
  ['a log', [banner('A')], 103],
])('functions in over 100 modules are reported, in %s', async (_, head, line) => {
  const path = (depth: number) => write(head, nested('module', 1, [...FLAT, ...nested('module', depth - 1, deep(1))]));
  expect(await irstep(['list', path(100)])).toMatchObject({ stdout: expect.stringContaining('deep'), stderr: '' });
  const { stdout, stderr } = await irstep(['list', path(101)]);
  expect(stdout).toContain('flat');
  expect(stderr).toContain(`line ${line + FLAT.length}: modules are nested more than 100 deep`);
});

test('other operations outside functions may nest deeper than modules', async () => {
  const path = write(nested('module', 1, nested('x.scope', 150, ['x.end'])));
  expect(await irstep(['check', path])).toMatchObject({ status: 0, stderr: '' });
});

test('too many results are refused, and their uses are not reported as undefined', async () => {
  const path = write(func('wide', ['%0:100002 = "x.many"() : () -> i1', '"x.use"(%0#100001) : (i1) -> ()']));
  const { status, stderr } = await irstep(['check', path]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('line 2: an operation has more than 100000 results')]);
});

test('a banner that is too long is reported', async () => {
  const { stderr } = await irstep(['passes', write([banner('A')], FLAT, ['', banner('B'.repeat(15_000))], FLAT)]);
  expect(stderr).toContain('line 7: a banner is over 20000 bytes long');
});

test.each([
  ['a long type', `{ ${Array(900).fill('i64').join(', ')} }`, ''],
  ['many attributes', 'i32', '"key"="@value" '.repeat(40)],
])("%s before an LLVM function's name does not hide its parameters", async (_, type, attributes) => {
  const path = write([`define ${attributes}${type} @f(i32 %a) {`, '  %b = add i32 %a, 1', `  ret ${type} undef`, '}']);
  expect(await irstep(['check', path])).toEqual({ status: 0, stdout: 'no faults in 1 function\n', stderr: '' });
});

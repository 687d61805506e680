import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import * as compilers from '../../support/compilers.js';
import { dumpAfter, dumpBefore } from '../../support/mlir-written.js';
import { canAsk, Recording } from '../../support/recording.js';
import { replayOf } from '../../support/traces.js';

const recording = new Recording(import.meta.url);
const outputOf = recording.of(compilers.outputOf);

const files = new Files();
afterAll(() => files.remove());

const func = (body: string, head = '%a: i32, %n: index') => `func.func @f(${head}) {\n${body}\n  return\n}\n`;
const logOf = (before: string, after: string) => dumpBefore('P (p)', before) + dumpAfter('P (p)', after);

async function changes(before: string, after: string) {
  const replay = await replayOf(logOf(before, after), 'f');
  return replay.diff(replay.timeline.passes[0].from).map(({ kind, before, after }) => `${kind} ${after ?? before}`);
}

const faults = async (text: string) => (await replayOf(text, 'f')).check().map(({ code }) => code);

const LOOP = `  scf.for %i = %n to %n step %n {
    %x = arith.addi %a, %a : i32
    scf.for %j = %i to %n step %n {
      x.use %x, %j
    }
  }`;

describe('regions', () => {
  test('blocks are one list, each with the operation that holds it', async () => {
    const { blocks } = (await replayOf(func(LOOP), 'f')).show();
    expect(blocks.map(({ parent }) => parent)).toEqual([
      null,
      blocks[0].instructions[0].id,
      blocks[1].instructions[1].id,
    ]);
    expect(blocks[0].instructions[0].text).toBe('scf.for %i = %n to %n step %n { ... }');
  });

  test('a loop that is moved is one change', async () => {
    const others = '  x.first %a\n  x.second %a\n  scf.if %a {\n    x.third\n  }';
    expect(await changes(func(`${LOOP}\n${others}`), func(`${others}\n${LOOP}`))).toEqual([
      'moved scf.for %i = %n to %n step %n { ... }',
    ]);
  });

  test('a loop that is wrapped moves into its wrapper, and its body stays', async () => {
    expect(await changes(func(LOOP), func(`  scf.if %a {\n${LOOP}\n  }`))).toEqual([
      'added scf.if %a { ... }',
      'moved scf.for %i = %n to %n step %n { ... }',
    ]);
  });

  test('two regions that change places are not unchanged', async () => {
    const choice = (a: string, b: string) => func(`  scf.if %a {\n    ${a}\n  } else {\n    ${b}\n  }`);
    expect(await changes(choice('x.one', 'x.two'), choice('x.two', 'x.one'))).not.toEqual([]);
  });

  test('sibling regions that reuse a name have a value each', async () => {
    const arm = (value: number) => `    %0 = arith.constant ${value} : i32\n    x.use %0`;
    const replay = await replayOf(func(`  scf.if %a {\n${arm(1)}\n  } else {\n${arm(2)}\n  }`), 'f');
    expect([replay.check(), replay.timeline.problems.all]).toEqual([[], []]);
  });
});

describe('check', () => {
  test.each([
    ['a region may use what stands before it', LOOP, []],
    ['but not what follows it', '  scf.if %a {\n    x.use %v\n  }\n  %v = x.make', ['not-dominated']],
    ['nor the result of its own operation', '  %v = scf.if %a {\n    x.use %v\n  }', ['not-dominated']],
    ["a region's value is not seen after it", '  scf.if %a {\n    %v = x.make\n  }\n  x.use %v', ['not-dominated']],
    ["nor a loop's variable", '  scf.for %i = %n to %n step %n {\n  }\n  x.use %i', ['not-dominated']],
    ['a bound is an operand', '  scf.for %i = %n to %v step %n {\n  }\n  %v = x.make', ['not-dominated']],
    ['a graph region has no order', '  test.graph_region {\n    x.use %v\n    %v = x.make\n  }', []],
    ['a value that nothing defines', '  x.use %v', ['undefined-value']],
    ['a branch gives a value to each argument', '  cf.br ^bb1(%a : i32)\n^bb1(%p: i32):', []],
    ['and not fewer', '  cf.br ^bb1(%a : i32)\n^bb1(%p: i32, %q: i32):', ['block-arguments']],
    ['on each of two edges to one block', '  cf.cond_br %a, ^bb1(%a : i32), ^bb1\n^bb1(%p: i32):', ['block-arguments']],
    [
      'a block is named in its own region',
      '  scf.if %a {\n    cf.br ^bb1\n  }\n  cf.br ^bb1\n^bb1:',
      ['missing-block'],
    ],
    [
      'a nested use needs a block that dominates',
      '  cf.cond_br %a, ^bb1, ^bb2\n^bb1:\n  %v = x.make\n  cf.br ^bb2\n^bb2:\n  scf.if %a {\n    x.use %v\n  }',
      ['not-dominated'],
    ],
  ])('%s', async (_, body, expected) => expect(await faults(func(body))).toEqual(expected));
});

describe('what is not a change', () => {
  test('the dialect that a call gains inside a region', async () => {
    const found = await changes(
      func('  call @g(%a) : (i32) -> ()'),
      func('  scf.if %a {\n    func.call @g(%a) : (i32) -> ()\n  }'),
    );
    expect(found.map((change) => change.split(' ')[0])).toEqual(['added', 'moved']);
  });
});

test('an operation keeps its printed name, with its dialect in a comment only if nothing else differs', async () => {
  const before = func('  %0 = arith.addi %a, %a : i32\n  x.use %0');
  const after = before.replace('func.func', 'emitc.func').replace('arith.addi', 'add');
  const replay = await replayOf(logOf(before, after), 'f');
  expect(replay.diff(replay.timeline.passes[0].from).slice(1)).toMatchObject([
    { before: '%0 = arith.addi %a, %a : i32', after: '%0 = add %a, %a : i32' },
    { before: 'return ; return = func.return', after: 'return ; return = emitc.return' },
  ]);
});

test('a call does not turn into the first operation of its inlined body', async () => {
  const before = func('  %r = func.call @g(%a) : (i32) -> i32\n  x.use %r');
  const after = func('  %0 = arith.muli %a, %a : i32\n  %1 = arith.addi %0, %0 : i32\n  x.use %1');
  expect(await changes(before, after)).toContain('added %0 = arith.muli %a, %a : i32');
});

test('a lowering rewrites each operation, although casts come between them', async () => {
  const before = func('  %0 = arith.addi %n, %n : index\n  %1 = arith.muli %0, %n : index\n  x.use %1');
  const after = func(`  %0 = builtin.unrealized_conversion_cast %n : index to i64
  %1 = llvm.add %0, %0 : i64
  %2 = llvm.mul %1, %0 : i64
  %3 = builtin.unrealized_conversion_cast %2 : i64 to index
  x.use %3`);
  const replay = await replayOf(logOf(before, after), 'f');
  expect(replay.history('1').map(({ text }) => /= (\S+)/.exec(text)?.[1])).toEqual(['arith.addi', 'llvm.add']);
  expect(replay.history('2').map(({ text }) => /= (\S+)/.exec(text)?.[1])).toEqual(['arith.muli', 'llvm.mul']);
});

test.each([
  ['"a.c":3:4 to :9', { file: 'a.c', line: 3, column: 4 }],
  ['"sum"("a.c":3:4)', { file: 'a.c', line: 3, column: 4 }],
  ['fused<#x.y<(d0) -> (d0)>>[unknown, "b (1).c":5:6, "a.c":3:4]', { file: 'b (1).c', line: 5, column: 6 }],
  [
    'callsite("a.c":3:4 at callsite("b.c":5:6 at "c.c":7:8))',
    { line: 3, inlinedAt: { line: 5, inlinedAt: { line: 7 } } },
  ],
  ['#loc2', { file: 'a.c', line: 9 }],
  ['unknown', null],
])('the location %s', async (written, location) => {
  const text = `#loc1 = loc("a.c":9:1)\n${func(`  x.op loc(${written})`)}#loc2 = loc("n"(#loc1))\n`;
  expect((await replayOf(text, 'f')).show().blocks[0].instructions[0]).toMatchObject({ text: 'x.op', location });
});

describe.runIf(canAsk('mlir-opt-22'))('operations of every syntax', () => {
  const PROGRAM = 'test/programs/odd-syntax.mlir';
  const printed = (...flags: string[]) =>
    outputOf('mlir-opt-22', [PROGRAM, '--allow-unregistered-dialect', '--mlir-print-local-scope', ...flags]);
  const functionIn = (module: string) =>
    `${/^ {2}(?:func\.func @f|"func\.func".*sym_name = "f").*?^ {2}\}[^\n]*/ms.exec(module.replace(/^.*"ext".*\n.*\n/m, ''))?.[0]}\n`.replace(
      /^ {2}| +$/gm,
      '',
    );

  test.each([[[]], [['--mlir-print-op-generic']]])('are shown as printed, and have no fault: %j', async (flags) => {
    const path = files.write(printed(...flags));
    expect((await irstep(['show', path, '-f', 'f'])).stdout).toBe(functionIn(printed(...flags)));
    expect(await json('check', path)).toEqual([]);
  });

  test('are found in the hand-written source just as in the printed form', async () => {
    const opcodes = async (path: string) =>
      (await json('show', path, '-f', 'f')).blocks.flatMap(({ instructions }) =>
        instructions.map(({ text }) => /^(?:%[^=]*= )?([\w."]+)/.exec(text)?.[1]),
      );
    expect(await opcodes(PROGRAM)).toEqual(await opcodes(files.write(printed())));
    expect(await json('check', PROGRAM)).toEqual([]);
  });

  test('keep their identity, and do not change, when the dump turns to generic form', async () => {
    const found = await changes(printed(), printed('--mlir-print-op-generic'));
    // Custom form leaves out an implicit terminator, and prints the default of a switch last, not first.
    expect(
      found.filter((change) => !/^(?:added|removed) "?(?:scf|affine)\.yield\b[^%]*$|^moved \^bb0:$/.test(change)),
    ).toEqual([]);
  });
});

describe('an operation with no result and no dialect', () => {
  test.each([
    ['a clause at the same indent', '%0 = x.loop(%i = %a) : i32\ncond {\n  x.use %i\n} do {\n  x.use %i\n}'],
    ['a switch with only a default', 'y.holder {\n  x.switch %a\n  default {\n    x.use %a\n  }\n}'],
    ['a clause where the dialect is printed', 'x.holder {\n  x.loop %a\n  cond {\n    x.use %a\n  }\n}'],
  ])('is distinguished from %s', async (_, body) => {
    const { blocks } = (await replayOf(func(body.replace(/^/gm, '  ')), 'f')).show();
    const texts = blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text));
    expect(texts.filter((text) => /^(?:cond|default)/.test(text))).toEqual([]);
    expect(texts.filter((text) => /\n(?:cond|default) \{/.test(text))).toHaveLength(1);
  });

  test('may have its operands in parentheses, among others with no dialect', async () => {
    const { blocks } = (await replayOf(func('  x.holder {\n    %0 = make\n    use(%0)\n  }'), 'f')).show();
    expect(blocks[1].instructions.map(({ text }) => text)).toEqual(['%0 = make', 'use(%0)']);
  });

  describe.runIf(canAsk('mlir-opt-22'))('as mlir-opt prints it', () => {
    const printed = (...flags: string[]) => outputOf('mlir-opt-22', ['test/programs/bare-names.mlir', ...flags]);
    /** Custom form leaves out an implicit terminator. */
    const counted = (names: string[]) => names.filter((name) => name !== 'yield').sort();

    test('gives the same operations as the generic form, and has no fault', async () => {
      const path = files.write(printed());
      expect(await json('check', path)).toEqual([]);
      const generic = printed('--mlir-print-op-generic').split(/^ {2}(?=")/m);
      for (const name of ['statements', 'mixed', 'rooted', 'rootless', 'solved']) {
        const own = generic.find((text) => text.includes(`sym_name = "${name}"`)) as string;
        const expected = [...own.matchAll(/^ +(?:%\S+ = )?"\w+\.([\w.]+)"\(/gm)].map(([, opcode]) => opcode);
        const found = (await json('show', path, '-f', name)).blocks.flatMap(({ instructions }) =>
          instructions.map(({ text }) => /^(?:%\S+ = )?"?(?:\w+\.)?([\w.]+)/.exec(text)?.[1]),
        );
        expect(counted(found), name).toEqual(counted(expected));
      }
    });
  });
});

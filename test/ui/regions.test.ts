/** Regions, block arguments and several results, as the commands and the stepper show them. */
import { afterAll, describe, expect, test } from 'vitest';
import { codeRows } from '../../source/text/code.js';
import { textOf } from '../../source/text/span.js';
import { withShortAttributes } from '../../source/ui/shared/attributes.js';
import { Files, irstep, json } from '../support/cli.js';
import { Headless } from '../support/headless.js';
import { open, replayOf } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const dump = (when: string, pass: string, text: string) =>
  `// -----// IR Dump ${when} ${pass} (${pass.toLowerCase()}) //----- //\n${text}\n`;
const logOf = (...texts: string[]) =>
  texts
    .slice(1)
    .map((text, at) => dump('Before', `P${at + 1}`, texts[at]) + dump('After', `P${at + 1}`, text))
    .join('');

const nested = (factor: string, addend: string) => `func.func @f(%arg0: i32, %arg1: i1) -> i32 {
  %0:2 = scf.if %arg1 -> (i32, i32) {
    %2 = arith.muli %arg0, %arg0 ${factor}: i32
    scf.yield %2, %arg0 : i32, i32
  } else {
    %2 = arith.addi %arg0, %arg0 ${addend}: i32
    scf.yield %arg0, %2 : i32, i32
  }
  %1 = arith.subi %0#0, %0#1 : i32
  return %1 : i32
}
`;
const NESTED = logOf(nested('', ''), nested('{a} ', ''), nested('{a} ', '{b} '));

const branching = (passed: string) => `func.func @f(%arg0: i32, %arg1: i32, %arg2: i1) -> i32 {
  %0 = scf.execute_region -> i32 {
    cf.cond_br %arg2, ^bb1, ^bb2(%arg0 : i32)
  ^bb1:  // pred: ^bb0
    cf.br ^bb2(${passed} : i32)
  ^bb2(%1: i32):  // 2 preds: ^bb0, ^bb1
    scf.yield %1 : i32
  }
  return %0 : i32
}
`;
const BRANCHING = logOf(branching('%arg0'), branching('%arg1'));

const bodyOf = ({ frame }: Headless) =>
  frame
    .split('\n')
    .slice(3, -2)
    .map((row) => row.slice(4, -1).trimEnd())
    .filter(Boolean);

async function zoomed(log: string) {
  const ui = new Headless(await open(log), undefined, { function: 'f' });
  ui.press('z');
  return ui;
}

describe('the Function pane', () => {
  test('shows the lines as the compiler prints them', async () => {
    expect(bodyOf(await zoomed(NESTED))).toEqual(nested('', '').trimEnd().split('\n'));
  });

  test('folds one region, and opens it again', async () => {
    const ui = await zoomed(NESTED);
    ui.press('j', 'o');
    expect(bodyOf(ui).slice(1, 5)).toEqual([
      '  %0:2 = scf.if %arg1 -> (i32, i32) {',
      '    ⋯ 2 lines',
      '  } else {',
      '    %2 = arith.addi %arg0, %arg0 : i32',
    ]);
    ui.press('o');
    expect(bodyOf(ui)).toEqual(nested('', '').trimEnd().split('\n'));
  });

  test('a folded region counts the changes of a pass, and opens for a search', async () => {
    const ui = await zoomed(NESTED);
    ui.press('O', ']');
    expect(bodyOf(ui).slice(2, 5)).toEqual(['    ⋯ 2 lines, 1 change', '  } else {', '    ⋯ 2 lines']);
    ui.press('/', ...'{b}', 'Enter');
    expect(ui.frame).toContain('arith.addi %arg0, %arg0 {b}');
  });

  test('an operation that is printed without its dialect is highlighted as others are', async () => {
    const { timeline } = await replayOf(NESTED, 'f');
    const state = timeline.stateAt(timeline.length);
    const { body } = state.blocks.get(state.order[0]).instructions.at(-1);
    expect(codeRows(body, state, { highlight: true })[0][0]).toEqual({ text: 'return', tone: 'strong' });
  });
});

describe('attributes that would push the operands off the screen', () => {
  const MAPS = `{maps = [${Array(4).fill('affine_map<(d0, d1) -> (d0, d1)>').join(', ')}], name = "}"}`;
  const func = (operand: string, maps = MAPS) =>
    `func.func @f(%a: i32, %b: i32) {\n  %0 = x.generic ${maps} ins(${operand} : i32)\n  return %0\n}\n`;
  const shortRows = ({ frame }: Headless) => frame.match(/%0 = x.generic \{maps = .*\.\.\.\} ins\(%\w : i32\)/g) ?? [];

  test('leave the operands in view in Changes and History, and are whole after a scroll', async () => {
    const more = (text: string) => text.replace('  return', `${'  x.use %a\n'.repeat(9)}  return`);
    const ui = new Headless(await open(logOf(func('%a'), more(func('%b')))), undefined, {
      function: 'f',
      at: 'pass:1',
    });
    expect(ui.frame).toMatch(/Changes[\s\S]*- +%0 = x.generic[\s\S]*ins\(%a[\s\S]*\+ +%0 = x.generic[\s\S]*ins\(%b/);
    ui.press('9', 'k', 'j', 'H');
    expect([ui.frame.includes('History'), shortRows(ui).length]).toEqual([true, 2]);
    ui.press('Esc', '9', '}');
    expect(ui.frame).toContain('name = "}"} ins(%b : i32)');
  });

  test('keep a changed word that is in view', () => {
    const line = [
      { text: 'x.op {first = 1, second = ' },
      { text: '2', inverse: true },
      { text: ', third = 3} ' },
      { text: '%a', id: 1 },
    ];
    const at = (width: number) => withShortAttributes(line, width, { color: false, ascii: false });
    expect(at(30)).toEqual(line);
    expect(textOf(at(20))).toBe('x.op {first ...} %a');
    expect(at(20).find(({ inverse }) => inverse)?.text).toBe('...');
  });
});

describe('edges', () => {
  test('the Edges pane and cfg show the graph of a region under its instruction', async () => {
    const { stdout } = await irstep(['cfg', files.write(BRANCHING), '-f', 'f']);
    expect(stdout).toMatch(/%0 = scf.execute_region.*\n +bb0 -> bb1, bb2.*\n +bb1 -> bb2.*\n +bb2 /);
    const { frame } = new Headless(await open(BRANCHING), { columns: 160, rows: 50 }, { function: 'f' });
    expect(frame).toMatch(/in %0 = scf.execute_region:.*\n.*bb0 -> bb1, bb2/);
  });

  test('in JSON a block names the instruction that holds it', async () => {
    const file = files.write(BRANCHING);
    const { blocks } = await json('show', file, '-f', 'f');
    const holder = blocks[0].instructions[0].id;
    const graph = await json('cfg', file, '-f', 'f');
    expect(graph.blocks.map(({ parent }) => parent)).toEqual([null, holder, holder, holder]);
  });

  test('in DOT a region is a cluster, and blocks of one name stay apart', async () => {
    const { stdout } = await irstep(['cfg', files.write(NESTED), '-f', 'f', '--dot']);
    expect(stdout.match(/subgraph cluster/g)).toHaveLength(2);
    expect(new Set(stdout.match(/^ *"bb0[^"]*"(?= \[label|;)/gm)?.map((node) => node.trim())).size).toBe(3);
  });
});

describe('a diff', () => {
  const func = (...lines: string[]) => `func.func @f(%arg0: i32) {\n${lines.join('\n')}\n  return\n}\n`;
  const loop = (variable: string, body: string) => `x.for ${variable} = 0 to 4 {\n${body}\n}`;
  const diffOf = async (before: string, after: string) =>
    (await irstep(['diff', files.write(logOf(before, after)), '-f', 'f', '--at', 'pass:1'])).stdout
      .trimEnd()
      .split('\n')
      .slice(1);

  test('gives loops with the same text distinct headings', async () => {
    const nests = (mark: string) =>
      func(...['a', 'b'].map((name) => loop('%i', `x.${name} %i${mark}\n${loop('%j', `y.${name} %j${mark}`)}`)));
    expect((await diffOf(nests(''), nests(' {z}'))).filter((line) => line.startsWith(' '))).toEqual([
      '  1st x.for %i:',
      '  x.for %j in 1st x.for %i:',
      '  2nd x.for %i:',
      '  x.for %j in 2nd x.for %i:',
    ]);
  });

  test('distinguishes a removed region from the one that now has its name', async () => {
    const [a, b, c] = ['a', 'b', 'c'].map((name) => `x.if %arg0 with ${name} {\nx.${name} %arg0\n}`);
    expect(await diffOf(func(a, b, c), func(b, c))).toEqual([
      '  bb0:',
      '-   x.if %arg0 with a { ... }',
      '  former 1st x.if %arg0:',
      '-   x.a %arg0',
    ]);
  });

  test('has only the labels that the compiler prints', async () => {
    const labelled = func('x.for %arg0 {\n^bb0(%i: f32):\nx.use %i, %arg0\n}');
    const bare = func(loop('%i', 'x.use %i, %arg0'));
    const labels = async (before: string, after: string) =>
      (await diffOf(before, after)).filter((line) => line.includes('^'));
    expect(await labels(labelled, bare)).toEqual(['- ^bb0(%i: f32):']);
    expect(await labels(bare, labelled)).toEqual(['+ ^bb0(%i: f32):']);
    expect(await labels(bare, bare.replace('to 4', 'to 4 with (%k = %arg0)'))).toEqual([]);
    const history = await json('history', files.write(logOf(labelled, bare)), '%i', '-f', 'f');
    expect(history.at(-1).text).toBe('x.for %i = 0 to 4 { ... }');
  });

  test('shows a region that moves by its heading', async () => {
    const choice = (a: string, b: string) => func(`x.if %arg0 {\n${a}\n} else {\n${b}\n}`);
    const [a, b] = ['x.one %arg0\nx.two %arg0', 'x.three %arg0\nx.four %arg0'];
    expect(await diffOf(choice(a, b), choice(b, a))).toEqual([
      '> x.if %arg0:  (moved from region 2 of x.if %arg0)',
      '> region 2 of x.if %arg0:  (moved from x.if %arg0)',
    ]);
  });
});

describe('history', () => {
  test('of a block argument lists the values passed to it', async () => {
    const entries = await json('history', files.write(BRANCHING), '%1', '-f', 'f');
    const passed = entries
      .filter((entry) => entry.passed)
      .map(({ pass, passed }) => [pass, passed.from, passed.values]);
    expect(passed).toEqual([
      [null, 'bb0 of %0 = scf.execute_region', ['%arg0']],
      [null, 'bb1 of %0 = scf.execute_region', ['%arg0']],
      ['P1 (p1)', 'bb1 of %0 = scf.execute_region', ['%arg1']],
    ]);
  });

  test('a name that sibling regions share has a history in each', async () => {
    const { stdout, stderr } = await irstep(['history', files.write(NESTED), '%2', '-f', 'f']);
    expect(stderr).toContain('2 values are called %2');
    expect(stdout).toMatch(
      /^in %0 = scf.if:\n.*added.*muli.*\n.*P1.*\nin region 2 of %0 = scf.if:\n.*added.*addi.*\n.*P2/,
    );
  });

  test('one of several results is found by its number', async () => {
    const { status, stdout } = await irstep(['history', files.write(NESTED), '%0#1', '-f', 'f']);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/added +%0:2 = scf.if/)]);
  });

  test('of a dropped result continues with its operation', async () => {
    const func = (lines: string) => `func.func @f(%arg0: i32, %arg1: i32) {\n${lines}\n  return\n}\n`;
    const log = logOf(
      func('  %0 = x.fill %arg0, %arg1 : tensor\n  x.use %0'),
      func('  x.fill %arg0, %arg1 : memref\n  x.use %arg1'),
      func('  x.fill %arg0, %arg1 {fast} : memref\n  x.use %arg1'),
    );
    expect((await json('history', files.write(log), '%0', '-f', 'f', '--at', '1')).slice(1)).toMatchObject([
      {
        text: 'x.fill %arg0, %arg1 : memref',
        note: "no longer defines %0; uses replaced with %arg1; the instruction's history follows",
        replacedBy: ['%arg1'],
      },
      { pass: 'P2 (p2)', text: 'x.fill %arg0, %arg1 {fast} : memref' },
    ]);
  });

  test('says which block arguments took the place of several results', async () => {
    const func = (lines: string) => `func.func @f(%arg0: i32, %arg1: i32) {\n${lines}\n}\n`;
    const log = logOf(
      func('  %0:2 = x.pair %arg0, %arg1\n  return %0#0, %0#1 : i32, i32'),
      func('  cf.br ^bb1(%arg0, %arg1 : i32, i32)\n^bb1(%0: i32, %1: i32):\n  return %0, %1 : i32, i32'),
    );
    const entries = await json('history', files.write(log), '%0', '-f', 'f', '--at', '1');
    expect(entries.at(-1).note).toContain('uses replaced with %0, %1, arguments of bb1');
  });

  test('an operation that a lowering adds is made from the one with its location', async () => {
    const func = (lines: string) => `func.func @f(%arg0: i32) {\n${lines}\n  return loc("a.mlir":3:1)\n}\n`;
    const log = logOf(
      func('  x.store %arg0 loc("a.mlir":2:1)'),
      func('  %0 = y.address %arg0 loc("a.mlir":2:1)\n  y.store %0 loc("a.mlir":2:1)'),
    );
    const [added] = await json('history', files.write(log), '%0', '-f', 'f');
    expect(added.origin).toMatchObject({ kind: 'made', text: 'x.store %arg0' });
  });
});

test('compare places a difference in its region', async () => {
  const [a, b] = [nested('', ''), nested('', '{b} ')].map((text) => files.write(text));
  const { status, stdout } = await irstep(['compare', a, b, '-f', 'f']);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/region 2 of %0 = scf.if:\n.*\n.*arith.addi .*\{b\}/)]);
});

test.each([['show'], ['cfg'], ['history', '%1']])(
  '%s at step 0 says where the first dump is',
  async (command, ...rest) => {
    const at = (position: string, file = files.write(NESTED)) => irstep([command, file, ...rest, '--at', position]);
    expect((await at('0')).stderr).toContain('the function as first printed is at step 1');
    expect((await at('1')).stderr).not.toContain('first printed');
    expect((await at('start', 'samples/loop.json')).stderr).not.toContain('first printed');
  },
);

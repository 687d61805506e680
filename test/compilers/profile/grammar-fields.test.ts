import { describe, expect, test } from 'vitest';
import type { Grammar } from '../../../source/compilers/profile/grammar.js';
import { parsedAs } from '../../support/grammar.js';

test("a grammar with no values shows a function's first and last lines, and still strips", () => {
  const text = '; at 1\nfn f\n  a ; at 2\nend';
  const { shown, changes } = parsedAs(
    { function: /^fn (\w+)/, end: /^end/, strip: /;.*/ },
    text,
    text.replace('2', '3'),
  );
  expect({ shown, changes }).toEqual({ shown: [text, text.replace('2', '3')], changes: [[]] });
});

describe('one spelling for values, blocks and globals', () => {
  const GRAMMAR: Partial<Grammar> = {
    function: /%(\w+) = Function/,
    end: /End/,
    parameter: /%(\w+) = Parameter/,
    label: /%(\w+) = Label/,
    definition: /%(\w+) = /,
    reference: /%(\w+)/,
    callee: /Call %(\w+)/,
    jump: /Branch/,
    phi: /Phi/,
    ssa: true,
  };
  const GLOBALS = '%int = Type\n%zero = Constant %int 0\n';
  const TEXT = `  %f = Function %int
  %1 = Parameter %int
  %2 = Label
       Merge %4
       Branch %1 %3 %5
  %3 = Label
 %10 = Call %g %1
       Branch %4
  %5 = Label
       Branch %4
  %4 = Label
  %6 = Phi %int %zero %5 %10 %3
       Return %6
       End`;

  test('arguments on their own lines are no block, and a block that is only named is no edge', () => {
    const { shown, edges, faults } = parsedAs(GRAMMAR, [TEXT, GLOBALS]);
    expect({ shown, edges, faults }).toEqual({
      shown: [TEXT],
      edges: ['2 > 3 5', '3 > 4', '5 > 4', '4 >'],
      faults: [],
    });
  });

  test('a global is told from an undefined value', () => {
    const { faults } = parsedAs(GRAMMAR, [TEXT, GLOBALS], [TEXT, '%int = Type\n']);
    expect(faults).toEqual([expect.stringMatching(/^undefined-value: .* uses %zero/)]);
  });

  test('a phi takes each value from the block after it', () => {
    const { faults } = parsedAs(GRAMMAR, [TEXT.replace('%zero %5 %10 %3', '%10 %5 %zero %3'), GLOBALS]);
    expect(faults).toEqual([expect.stringContaining('its block 3 does not dominate block 5')]);
  });
});

describe('a sea of nodes', () => {
  const GRAPH: Partial<Grammar> = {
    definition: /^#(\d+)/,
    reference: /#(\d+)/,
    strip: /(?<=[( ]#\d+):\w+| +\[Type.*/,
    namesLast: true,
    ssa: true,
    ordered: false,
  };
  const NODES = ['#1:One()', '#2:Phi(#1:One, #3:Add, #2:Phi)', '#3:Add(#2:Phi, #1:One)', '#4:Return(#3:Add)'];

  test("has cycles and no order, and an operand's new opcode is no change to its user", () => {
    const after = NODES.toReversed().join('  [Type: Any]\n').replaceAll('Add', 'Or');
    const { changes, faults } = parsedAs(GRAPH, NODES.join('\n'), after);
    expect(changes).toEqual([[[NODES[2], '#3:Or(#2:Phi, #1:One)  [Type: Any]']]]);
    expect(faults).toEqual([]);
  });

  test('stripped text may come and go in the middle of a line', () => {
    const { changes } = parsedAs({ ...GRAPH, strip: / <\w+>/ }, '#1:F(a, b)', '#1:F(a <x>, b)');
    expect(changes).toEqual([[]]);
  });

  test('still has undefined values', () => {
    const { faults } = parsedAs(GRAPH, NODES.join('\n'), NODES.toSpliced(2, 1).join('\n'));
    expect(faults).toEqual(Array(2).fill(expect.stringContaining('uses #3, which was removed')));
  });
});

describe('phis that name no blocks', () => {
  const GRAMMAR: Partial<Grammar> = {
    label: /^BLOCK (B\d+)/,
    definition: /^ *(\d+):/,
    reference: /\d+/,
    operands: /\((.*?)\)/,
    blockReference: /B\d+/,
    phi: /Phi/,
    ssa: true,
  };
  const TEXT = `BLOCK B0
   1: Constant[7]
  Goto B1
BLOCK B1 <- B0, B1
   2: Constant[8]
   3: Phi(1, 10)
  10: Add(3, 2)
  Goto B1`;

  test('take them from the label', () => {
    const { shown, faults } = parsedAs(GRAMMAR, TEXT, TEXT.replace('B0, B1', 'B1, B0'));
    expect(shown[0]).toBe(`f\n${TEXT}`);
    expect(faults).toEqual([expect.stringContaining('its block B1 does not dominate block B0')]);
  });

  test('have one operand for each', () => {
    expect(parsedAs(GRAMMAR, TEXT.replace('1, 10', '1')).faults).toEqual([expect.stringContaining('predecessor B1')]);
    const extra = TEXT.replace('1, 10', '1, 10, 2');
    expect(parsedAs(GRAMMAR, extra).faults).toEqual([expect.stringContaining('has no block for 2')]);
    expect(parsedAs({ ...GRAMMAR, phiOperand: /\d+(?=,)/ }, extra).faults).toEqual([]);
  });

  test('are no fault where the label names none either', () => {
    expect(parsedAs(GRAMMAR, TEXT.replace(' <- B0, B1', '')).faults).toEqual([]);
  });
});

describe('bare names', () => {
  const GRAMMAR: Partial<Grammar> = {
    label: /^label (\d+):/,
    definition: /^ +(\w+) = /,
    reference: /\b[a-z]\w*/,
    external: /./,
    blockReference: /(?<=(?:jump|branch|from) .*)\b\d+/,
    phi: /= phi/,
    phiOperand: /\w+(?=[^[]*\] from )/,
    continuation: /^ +\.\.\./,
    ssa: true,
  };
  const TEXT = `label 0:
  a = const 1
  branch a, 1, 2
label 1:
  b = add a,
    ... a
  jump 2
label 2:
  c = phi [undefined, b] from [0, 1]
  return c`;

  test('are values only if the function defines them, and a phi may list its blocks apart', () => {
    const { shown, faults, edges, lines } = parsedAs(GRAMMAR, TEXT);
    expect({ shown, faults, edges }).toEqual({ shown: [`f\n${TEXT}`], faults: [], edges: ['0 > 1 2', '1 > 2', '2 >'] });
    expect(lines).toContain('b = add a,\n  ... a');
    expect(parsedAs(GRAMMAR, TEXT.replace('undefined, b', 'b, undefined')).faults).toEqual([
      expect.stringContaining('its block 1 does not dominate block 0'),
    ]);
  });

  test('may be renamed with no change, unless they last', () => {
    const renamed = TEXT.replace(/\bb\b/g, 'z');
    expect(parsedAs(GRAMMAR, TEXT, renamed).changes).toEqual([[]]);
    expect(parsedAs({ ...GRAMMAR, namesLast: /^[ac]$/ }, TEXT, renamed).changes).toEqual([[]]);
    expect(parsedAs({ ...GRAMMAR, namesLast: true }, TEXT, renamed).changes[0]).toHaveLength(3);
  });
});

describe('a grammar that differs from pass to pass', () => {
  const GRAMMAR: Partial<Grammar> = { definition: /%(\w+) =/, reference: /%(\w+)/, namesLast: true, ssa: true };

  test('values outlast a pass that numbers them anew', () => {
    const [sparse, dense] = ['%2 = load\n%7 = neg %2\nret %7', '%1 = load\n%2 = neg %1\nret %2'];
    const { changes } = parsedAs([GRAMMAR, { ...GRAMMAR, namesLast: false }, GRAMMAR], sparse, dense, dense);
    expect(changes).toEqual([[], []]);
  });

  test('variables outlast the step into SSA form, where their uses are checked', () => {
    const { changes, faults } = parsedAs(
      [
        { ...GRAMMAR, ssa: false },
        { ...GRAMMAR, hasVariables: true },
      ],
      '%x = load\nput %x\n%x = neg %x\nret %y',
      '%x = load\nput %x\n%x1 = neg %x\nret %y',
    );
    expect(changes).toEqual([[['%x = neg %x', '%x1 = neg %x']]]);
    expect(faults).toEqual([expect.stringContaining('uses %y, which is not defined')]);
  });
});

describe('a stripped line', () => {
  const GRAMMAR: Partial<Grammar> = { label: /^(\w+):/, location: /\.loc (?:(?<line>\d+)|none)/ };
  const TEXT = 'a:\n.loc 3\n  load\n  add\n.loc 4\n  store\n.loc none\n  nop\n.loc 5\nb:\n  ret';

  test('gives its location to the instructions below it in the block', () => {
    const { blocks } = parsedAs(GRAMMAR, TEXT).replay.show();
    const lines = blocks.map(({ instructions }) => instructions.map(({ location }) => location?.line));
    expect(lines).toEqual([[3, 3, 4, undefined], [undefined]]);
  });

  test('is no part of a change to the line above it', () => {
    expect(parsedAs(GRAMMAR, TEXT, TEXT.replace('  add\n', '')).changes).toEqual([[['add', null]]]);
  });
});

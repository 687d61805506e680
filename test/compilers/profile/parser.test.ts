import { describe, expect, test } from 'vitest';
import type { Grammar } from '../../../source/compilers/profile/grammar.js';
import { parsedAs } from '../../support/grammar.js';

const codes = ({ faults }: { faults: string[] }) => faults.map((fault) => fault.split(':')[0]);

test('with no grammar, lines are shown as they are, and nothing is claimed of them', () => {
  const text = '(loop $a\n\t  (br %b)\n)';
  const { shown, changes, faults, edges } = parsedAs({}, text, text.replace('\t', ''));
  expect(shown).toEqual([text, text.replace('\t', '')]);
  expect({ changes, faults, edges }).toEqual({ changes: [[]], faults: [], edges: ['entry >'] });
});

describe("QBE's form", () => {
  const QBE: Partial<Grammar> = {
    function: /^function \$(\w+)/,
    end: /^}/,
    label: /^@([\w.]+)/,
    definition: /%([\w.]+) =/,
    reference: /[%@]([\w.]+)/,
    terminator: /^\t(?:jmp|jnz|ret|hlt)\b/,
    phi: / phi /,
    opcode: /^\t(?:\S+ =\w )?(\w+)/,
    namesLast: true,
    ssa: true,
  };
  const SUM = `function $sum() {
@start
\t%n =w par
@loop
\t%i =w phi @start 0, @body %loop
\t%c =w csltw %i, %n
\tjnz %c, @body, @end
@body
\t%loop =w add %i, 1
\tjmp @loop
@end
\tret %i
}`;

  test('is shown exactly, falls through, and tells the block @loop from the value %loop', () => {
    const { shown, edges, faults, complaints } = parsedAs(QBE, SUM);
    expect(shown).toEqual([SUM]);
    expect(edges).toEqual(['start > loop', 'loop > body end', 'body > loop', 'end >']);
    expect([...faults, ...complaints]).toEqual([]);
  });

  test('both @loop and %loop last', () => {
    const { changes } = parsedAs(QBE, SUM, SUM.replace('add %i, 1', 'sub %i, -1'));
    expect(changes).toEqual([[['%loop =w add %i, 1', '%loop =w sub %i, -1']]]);
  });

  test.each([
    ['ret %i', 'ret %gone', 'undefined-value', 'uses %gone, which is not defined'],
    ['ret %i', 'ret %loop', 'not-dominated', 'its block body does not dominate block end'],
    ['@body, @end', '@body, @exit', 'missing-block', 'branches to block exit'],
    ['@start 0, ', '', 'phi-predecessors', 'has no value for the predecessor start'],
    ['@start 0,', '@start 0, @end 1,', 'phi-predecessors', 'lists end, which is not a predecessor'],
    ['@start 0', '@start %loop', 'not-dominated', 'its block body does not dominate block start'],
    ['\tret', '\t%c =w copy 1\n\tret', 'multiple-definitions', 'defines %c a second time'],
  ])('%j made %j is a fault', (sound, broken, code, message) => {
    const result = parsedAs(QBE, SUM, SUM.replace(sound, broken));
    expect(codes(result)).toEqual([code]);
    expect(result.faults[0]).toContain(message);
  });

  test('a phi with constants at both ends is read with its blocks first', () => {
    const text = SUM.replace('@body %loop', '@body %loop, @end 2').replace('ret %i', 'jmp @loop');
    expect(parsedAs(QBE, text).faults).toEqual([]);
  });

  test('outside SSA form a variable has many definitions, and losing one changes no use', () => {
    const text = 'function $f() {\n@start\n\t%x =w copy 1\n\t%x =w add %y, 2\n\tret %x\n}';
    const { changes, faults } = parsedAs({ ...QBE, ssa: false }, text, text.replace('\t%x =w copy 1\n', ''));
    expect({ changes, faults }).toEqual({ changes: [[['%x =w copy 1', null]]], faults: [] });
  });

  test('a second block of one name is reported, and still shown', () => {
    const text = SUM.replace('}', '@body\n\thlt\n}');
    const { shown, complaints } = parsedAs(QBE, text);
    expect({ shown, complaints }).toEqual({
      shown: [text],
      complaints: ['duplicate-name: a dump has two blocks body'],
    });
  });
});

describe("Swift's form", () => {
  const SIL: Partial<Grammar> = {
    function: /^sil .*?@(\S+)/,
    end: /^}/,
    label: /^(bb\d+)/,
    definition: /%(\d+)(?=[%\d, )]* = )/,
    reference: /%(\d+)|\b(bb\d+)/,
    callee: /function_ref @(\S+)/,
    strip: /\/\/.*/,
    location: /, loc "(?<file>[^"]+)":(?<line>\d+):(?<column>\d+)/,
    ssa: true,
  };
  const BEFORE = `// pick(_:)
sil hidden @pick : $@convention(thin) (Int1) -> Int {
// %0 "flag"                              // user: %4
bb0(%0 : $Int1):
  %1 = string_literal utf8 "%9 in bb7"
  (%2, %3) = destructure_tuple %0 : $Pair // users: %5, %6
  // a note
  cond_br %0, bb1, bb2, loc "a.swift":2:3 // id: %4
bb1:                                      // Preds: bb0
  br bb3(%2 : $Pair<Int, Int>)            // id: %5
bb2:                                      // Preds: bb0
  br bb3(%3 : $Int)                       // id: %6
// %7                                     // user: %8
bb3(%7 : $Int):                           // Preds: bb2 bb1
  return %7 : $Int                        // id: %8
} // end sil function 'pick'`;
  const AFTER = BEFORE.replace(/ {2}%1 = .*\n| {2}\/\/ a note\n/g, '')
    .replace(/%([2-8])/g, (_, number) => `%${number - 1}`)
    .replace(/ +\/\/ id.*/g, '')
    .replace(':2:3', ':4:1');

  test('is shown exactly, and neither renumbering, comments nor locations are changes', () => {
    const { shown, changes, faults, edges } = parsedAs(SIL, BEFORE, AFTER);
    expect(shown).toEqual([BEFORE, AFTER]);
    expect(changes).toEqual([[[expect.stringContaining('string_literal'), null]]]);
    expect(faults).toEqual([]);
    expect(edges).toEqual(['bb0 > bb1 bb2', 'bb1 > bb3', 'bb2 > bb3', 'bb3 >']);
  });

  test('gives a line its place in the source', () => {
    const [, , branch] = parsedAs(SIL, BEFORE).replay.show().blocks[0].instructions;
    expect(branch.location).toEqual({ file: 'a.swift', line: 2, column: 3 });
  });

  test.each([
    ['bb3(%3 : $Int)', 'bb3(%3 : $Int, %2 : $Int)', ['block-arguments']],
    ['bb1, bb2', 'bb1, bb9', ['missing-block']],
    // An instruction such as switch_enum passes a value without printing it.
    ['br bb3(%3 : $Int)', 'switch_enum %3, case #Some: bb3', []],
    ['bb3(%3 : $Int)', 'bb3(undef : $Int)', []],
  ])('%j made %j has the faults %j', (sound, broken, expected) => {
    expect(codes(parsedAs(SIL, BEFORE, BEFORE.replace(sound, broken)))).toEqual(expected);
  });
});

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parserFor } from '../../../source/compilers/llvm/parser.js';
import { Role } from '../../../source/ir/body.js';
import * as compilers from '../../support/compilers.js';
import { define } from '../../support/logs.js';
import { parsed } from '../../support/parsed.js';
import { canAsk, Recording } from '../../support/recording.js';

const recording = new Recording(import.meta.url);
const outputOf = recording.of(compilers.outputOf);

const OPAQUE = ['opt-14 -opaque-pointers', 'opt-19', 'opt-22'];
/** Each file of test/programs/syntax, with the commands that read it. */
const PROGRAMS = {
  'calls.ll': OPAQUE,
  'values.ll': OPAQUE,
  'layout.ll': ['opt-14', 'opt-19', 'opt-22'],
  'typed-pointers.ll': ['opt-14'],
  'recent.ll': ['opt-19', 'opt-22'],
};

const functionsOf = (module: string) => module.match(/^define[\s\S]*?(?:^\}| \}(?=\n\n))/gm) ?? [];
const nameOf = (text: string) => (/@"?([\w ]+?)"? ?\(/.exec(text) as string[])[1];

/** Each instruction as the positions of its operands, among the function's arguments, blocks and instructions. */
function operandsRead(text: string) {
  const { signature, blocks } = parserFor(nameOf(text), false).parse(text, () => {}, 0);
  const all = [...signature.body.references, ...blocks.flatMap((block) => [block, ...(block.instructions ?? [])])];
  return blocks.flatMap(({ instructions = [] }) =>
    instructions.map(({ references, shape }) =>
      references.filter((_, at) => shape?.roles[at] !== Role.Definition).map((node) => all.indexOf(node)),
    ),
  );
}

/** The same and the edges, once `strip` and `instnamer` have given values and blocks names that no type has. */
function truthOf(text: string) {
  const [header, ...rest] = text.split(/\n(?! {3}| {2}\])/).filter((line) => line !== '' && line !== '}');
  const own = (line: string) =>
    line.replace(/blockaddress\(@(\w+), %\w+\)|"[^"]*"/g, (whole, name) => (name === nameOf(text) ? whole : ''));
  const names = (line: string) => Array.from(own(line).matchAll(/%((?:arg|bb|i)\d*)\b/g), ([, name]) => name);
  const all = [...names(header), ...rest.map((line) => /^(?: {2}%)?(\w+)(?::| =)/.exec(line)?.[1])];
  const labels = rest.filter((line) => line.startsWith('bb'));
  const positionOf = (name: string) => labels.findIndex((label) => label.startsWith(`${name}:`));
  return {
    operands: rest
      .filter((line) => line.startsWith(' '))
      .map((line) => names(line.replace(/^ {2}%\w+ = /, '')).map((name) => all.indexOf(name))),
    predecessors: labels.map((label) => [...new Set(names(label).map(positionOf))].sort()),
  };
}

describe.each(Object.entries(PROGRAMS))('%s', (file, commands) => {
  const path = `test/programs/syntax/${file}`;
  const source = functionsOf(readFileSync(path, 'utf8'));

  it('is read as written, with no complaint and no fault', () => {
    expect(source.length).toBeGreaterThan(0);
    for (const text of source) {
      const { complaints, faults, incomplete } = parsed([text], { name: nameOf(text), debugInfo: true });
      expect([...complaints, ...faults, incomplete], text).toEqual([undefined]);
    }
  });

  for (const command of commands) {
    const [tool, ...flags] = command.split(' ');
    it.runIf(canAsk(tool))(`has the operands and edges that ${command} reads`, () => {
      const through = (...more: string[]) => functionsOf(outputOf(tool, [...flags, ...more, '-S', path]));
      const truths = through('-passes=strip,function(instnamer)').map(truthOf);
      for (const texts of [source, through()]) {
        expect(texts.length).toBe(truths.length);
        texts.forEach((text, at) => {
          const { complaints, faults, replay } = parsed([text], { name: nameOf(text) });
          expect([...complaints, ...faults], text).toEqual([]);
          const flow = replay.controlFlow();
          const predecessors = flow.map((block) =>
            block.predecessors.map((name) => flow.findIndex((each) => each.name === name)).sort(),
          );
          expect({ operands: operandsRead(text), predecessors }, text).toEqual(truths[at]);
        });
      }
    });
  }
});

describe('the syntax of LLVM 8 and before', () => {
  const old = (colon: string, operation: string) => `define i32 @f(i32, i32) {
  %3 = icmp eq i32 %0, 0
  br i1 %3, label %4, label %6

; <label>:4${colon}                                      ; preds = %2
  %5 = ${operation}
  br label %6

; <label>:6${colon}                                      ; preds = %4, %2
  %7 = phi i32 [ %5, %4 ], [ %0, %2 ]
  ret i32 %7
}`;

  it.each([':', ''])('has labels in comments, ending in "%s"', (colon) => {
    const { edges, faults, changes } = parsed([old(colon, 'mul i32 %1, 8'), old(colon, 'shl i32 %1, 3')]);
    expect(edges).toEqual(['2 > 4 6', '4 > 6', '6 >']);
    expect(faults).toEqual([]);
    expect(changes).toEqual([[['%5 = mul i32 %1, 8', '%5 = shl i32 %1, 3']]]);
  });

  it('has no label on a block that nothing uses, and other forms of load and call', () => {
    const { edges, faults, complaints } = parsed([
      `define void @f(%T*) {
  %2 = getelementptr inbounds %T* %0, i32 0, i32 1 ; <i32*> [#uses=1]
  %3 = volatile load i32* %2
  call void (i32, ...)* @g(i32 %3)
  ret void
                                                  ; No predecessors!
  %5 = load i32* %2
  unwind
}`,
    ]);
    expect([edges, faults, complaints]).toEqual([['1 >', '4 >'], [], []]);
  });
});

it('leaves out comments in the style of C', () => {
  const { lines, complaints } = parsed([
    define(['/* one', 'two */ call void asm "/* a */", ""()', 'ret i32/* %gone */0']),
  ]);
  expect([lines, complaints]).toEqual([['call void asm "/* a */", ""()', 'ret i32 0'], []]);
});

describe('faults', () => {
  it('include an instruction after a terminator, where there is no sign of a new block', () => {
    const { faults } = parsed([define(['%2 = add i32 %0, 1', 'ret i32 %2', '%3 = add i32 %2, 1', 'ret i32 %3'])]);
    expect(faults).toEqual([expect.stringMatching(/^early-terminator: "ret i32 %2"/)]);
  });

  it('include an undefined value in any layout', () => {
    const { faults } = parsed(['define i32 @f() {\n%a=add i32 1,\n%gone ret i32%a}']);
    expect(faults).toEqual([expect.stringMatching(/^undefined-value: .* uses %gone/)]);
  });
});

describe('a dump that is not whole', () => {
  const around = (line: string) => parsed([define(['%a = add i32 %0, 1', line, 'ret i32 %gone'])]);
  const REST = ['%a = add i32 %0, 1', 'ret i32 %gone'];

  it.each([
    ...['...', '[...]', '…', '(…)', '<snip>', '; ...', '// ...', '. . .', '-- snip --', '; [truncated]'],
    ...['... 20 more lines ...', '; (rest of block omitted)', '... and so on', '[12 lines omitted]'],
  ])('has "%s" for lines that are left out', (line) => {
    expect(around(line)).toMatchObject({ incomplete: 'lines are elided', lines: REST, complaints: [], faults: [] });
  });

  it('may leave out cases of a switch', () => {
    const text = define(['switch i32 %0, label %a [', '  i32 1, label %a', '  ...', ']', 'a:', 'ret i32 0']);
    expect(parsed([text])).toMatchObject({ incomplete: 'lines are elided', edges: ['1 > a', 'a >'], complaints: [] });
  });

  it.each(['; the sum', '; ...and this is folded'])('is not inferred from the comment "%s"', (line) => {
    expect(around(line).incomplete).toBeUndefined();
  });

  it.each([
    ...['this is where it goes wrong', 'and then it crashes', 'note: see here', '1 warning generated.'],
    ...['[ 50%] Building C object', 'call void @g(i32 1,', '%b = add ...', '}'],
  ])('has the line "%s", which is reported and does not affect other lines', (line) => {
    const { incomplete, lines, complaints, edges } = around(line);
    expect(incomplete).toBeDefined();
    expect([lines, edges]).toEqual([REST, ['1 >']]);
    expect(complaints).toEqual([`unreadable-line: a dump has a line that is not LLVM IR, left out: "${line}"`]);
  });

  it('may be the work of parallel compiles, if the line is a piece of another dump', () => {
    expect(around('%b = add i32 %a, *** IR Du').complaints).toEqual([expect.stringContaining('parallel compiles')]);
  });
});

describe('a fragment', () => {
  const loop = (hoisted: boolean) => {
    const product = '  %v = mul i32 %a, %a\n';
    const exit = '\nout:       ; preds = %loop, %other\n  %r = phi i32 [ %v, %loop ], [ 0, %other ]\n  br label %on\n';
    return `\n; Preheader:\nentry:\n${hoisted ? product : ''}  br label %loop\n\n; Loop:\nloop:\n${hoisted ? '' : product}  br i1 %c, label %loop, label %out\nPrinting <null> block\n; Exit blocks${exit}${exit}`;
  };

  it('may be a loop, with an exit block printed twice', () => {
    const { replay, edges, faults, complaints } = parsed([loop(false), loop(true)]);
    expect(replay.diff(1).map(({ kind, after }) => `${kind} ${after}`)).toEqual(['moved %v = mul i32 %a, %a']);
    expect([edges, faults, complaints]).toEqual([['entry > loop', 'loop > loop out', 'out > on'], [], []]);
    expect([replay.state.traits.language, replay.show().signature]).toEqual(['part of LLVM IR', '']);
  });

  it('may be bare instructions', () => {
    const text = (operation: string) => `  %a = ${operation}\n  store i32 %a, ptr %p\n  br label %out\n  ret i32 %a\n`;
    expect(parsed([text('mul i32 %x, 8'), text('shl i32 %x, 3')])).toMatchObject({
      changes: [[['%a = mul i32 %x, 8', '%a = shl i32 %x, 3']]],
      faults: [],
      complaints: [],
    });
  });
});

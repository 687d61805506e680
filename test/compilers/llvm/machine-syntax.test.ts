import { describe, expect, it } from 'vitest';
import * as compilers from '../../support/compilers.js';
import { parsed } from '../../support/parsed.js';
import { canAsk, Recording } from '../../support/recording.js';

const recording = new Recording(import.meta.url);
const runTool = recording.of(compilers.runTool);

const dump = (body: string, properties = 'IsSSA') =>
  `# Machine code for function f: ${properties}\n${body}\n\n# End machine code for function f.\n`;

function llc(file: string, flags: string) {
  const args = [`test/programs/syntax/${file}`, '-o', '-', ...flags.split(' ')];
  const { status, stdout, stderr } = runTool('llc-22', args);
  expect(status, stderr.slice(-300)).toBe(0);
  return {
    dumps: stderr.match(/^# Machine code for [\s\S]*?^# End machine code.*\n/gm) ?? [],
    document: /^name:[\s\S]*?(?=^\.\.\.)/m.exec(stdout)?.[0] ?? '',
  };
}

/** Each block with its successors in order of name, as the `successors:` lines of a text have them. */
const listedEdges = (text: string) =>
  text
    .split(/^(?:\d+B\t| {2})?(?=bb\.\d)/m)
    .slice(1)
    .map((block) => [
      /^bb\.\d+/.exec(block)?.[0],
      ...(/successors:[^;\n]*/.exec(block)?.[0].match(/bb\.\d+/g) ?? []).sort(),
    ]);
const sorted = (edges: string[]) =>
  edges.map((edge) => edge.split(' ')).map(([name, , ...successors]) => [name, ...successors.sort()]);

describe('a branch to a block that is not a listed successor', () => {
  const branching = (instruction: string) =>
    parsed([dump(`bb.0:\n  successors: %bb.1\n  ${instruction}\nbb.1:\n  successors: %bb.2\nbb.2:\n  PseudoRET`)])
      .faults;

  it('is a fault of its block', () => {
    expect(branching('BEQ $x10, $x0, %bb.1\n  PseudoBR %bb.2')).toEqual([
      'not-a-successor: "PseudoBR %bb.2" branches to block bb.2, which is not a successor of its block bb.0',
    ]);
  });

  it.each([
    ...['JCC_1 %bb.2, 4, implicit $eflags', 'CBZW $w0, %bb.2', 't2Bcc %bb.2, 0, $cpsr', 'G_BR %bb.2'],
    ...['S_CBRANCH_EXECZ %bb.2', 'BUNDLE implicit-def $pc {\n    J2_jump %bb.2\n  }'],
  ])('is found in %s', (instruction) => {
    expect(branching(instruction)).toEqual([expect.stringMatching(/^not-a-successor/)]);
  });

  it.each([
    ...['$rax = LEA64r $rip, 1, $noreg, %bb.2, $noreg', 'EH_SjLj_Setup %bb.2', 'J2_loop0r %bb.2, $r0'],
    ...['CATCHRET %bb.1, %bb.2', 'RETHROW %bb.2', 'OpLoopMerge %bb.2, %bb.1, 0', '$at = LONG_BRANCH_LUi %bb.2, %bb.1'],
  ])('is not reported for %s', (instruction) => {
    expect(branching(instruction)).toEqual([]);
  });

  it('is reported only as a missing block if the block is gone', () => {
    expect(branching('JMP_1 %bb.7')).toEqual([expect.stringMatching(/^missing-block/)]);
  });
});

describe.runIf(canAsk('llc-22'))('what llc prints', () => {
  const TARGETS = ['x86_64', 'aarch64', 'thumbv7m', 'riscv64', 'powerpc64le', 'mips', 's390x', 'hexagon', 'wasm32'];

  it.each([...TARGETS, 'nvptx64', 'spirv64', 'aarch64 -global-isel'])('for %s has no fault', (target) => {
    const { dumps } = llc('branches.ll', `-print-after-all -mtriple=${target}`);
    const { complaints, faults, edges } = parsed(dumps);
    expect([complaints, faults]).toEqual([[], []]);
    expect(sorted(edges)).toEqual(listedEdges(dumps.at(-1) as string));
  });

  it.each(TARGETS)('as a .mir file for %s has the same edges with and without its lists of successors', (target) => {
    const flags = `-stop-after=finalize-isel -mtriple=${target}`;
    const full = llc('branches.ll', flags).document;
    // Probabilities that cannot be guessed keep some lists.
    for (const text of [full, llc('branches.ll', `${flags} -simplify-mir`).document]) {
      const { complaints, faults, edges, replay } = parsed([text]);
      expect([complaints, faults, replay.state.traits.ssa]).toEqual([[], [], true]);
      expect(sorted(edges)).toEqual(listedEdges(full));
    }
  });

  it('may have any character in the name of a block', () => {
    const { dumps, document } = llc('block-names.ll', '-O0 -mtriple=x86_64 -print-after-all -stop-after=finalize-isel');
    for (const texts of [dumps, [document]]) {
      const { complaints, faults, edges, replay } = parsed(texts);
      expect([complaints, faults]).toEqual([[], []]);
      expect(edges).toEqual(['bb.0 > bb.1 bb.3', 'bb.1 > bb.2', 'bb.2 > bb.3 bb.1', 'bb.3 >']);
      expect(replay.show().blocks[1].label.split('\n')[0]).toBe('bb.1.x<[u8; 4]>.exit:');
    }
  });
});

describe('a dump', () => {
  it('has the brace of a bundle after the comment with its source line', () => {
    const { lines, complaints } = parsed([
      dump('bb.0:\n  BUNDLE implicit $r0, debug-location !9; a.c:6:3 {\n    A2_nop debug-location !9; a.c:6:3\n  }'),
    ]);
    expect([lines, complaints]).toEqual([['BUNDLE implicit $r0 {\n  A2_nop\n}'], []]);
  });

  it('of SPIR-V may use a type before it defines it', () => {
    const body =
      'bb.1:\n  %3:type = OpTypeFunction %1:type\n  %1:type = OpTypeInt 32, 0\n  %2:iid = OpFunction %1:type, 4';
    expect(parsed([dump(`${body}, %3:type`)]).faults).toEqual([]);
    expect(parsed([dump(`${body}, %9:type`)]).faults).toEqual([expect.stringMatching(/^undefined-value/)]);
  });

  it.each(['  ...', '[...]', '  ; <snip>'])('is incomplete with "%s"', (line) => {
    expect(parsed([dump(`bb.0:\n${line}\n  RET %0:gr32`)])).toMatchObject({
      incomplete: 'lines are elided',
      lines: ['RET %0:gr32'],
      faults: [],
      complaints: [],
    });
  });

  it.each(['  Here it goes wrong', 'warning: unused', '  %5 = add i32 %3, 1', '  ^~~~'])(
    'reports "%s" as unreadable',
    (line) => {
      for (const body of [`bb.0:\n${line}\n  RET 0`, ...(line[0] === ' ' ? [] : [`${line}\nbb.0:\n  RET 0`])]) {
        const { incomplete, lines, complaints } = parsed([dump(body)]);
        expect([incomplete, lines]).toEqual(['a line cannot be read', ['RET 0']]);
        expect(complaints).toEqual([expect.stringContaining(`not Machine IR, left out: "${line.trim()}"`)]);
      }
    },
  );
});

describe('the dumps of LLVM 6 and before', () => {
  const DEAD = '\t%vreg1<def> = MOV32ri 7; GR32:%vreg1\n';
  const old = (dead: string, last = '%vreg2') =>
    dump(`Function Live Ins: %EDI in %vreg0

BB#0: derived from LLVM BB %entry
    Live Ins: %EDI
\t%vreg0<def> = COPY %EDI; GR32:%vreg0
${dead}\tJE_1 <BB#2>, %EFLAGS<imp-use>
    Successors according to CFG: BB#1(0x40000000 / 0x80000000 = 50.00%) BB#2(0x40000000 / 0x80000000 = 50.00%)

BB#1: derived from LLVM BB %5
    Predecessors according to CFG: BB#0
\t%vreg3<def> = ADD32rr %vreg0, %vreg9<undef>, %EFLAGS<imp-def,dead>; mem:LD4[%36] GR32:%vreg3
    Successors according to CFG: BB#2(?%)

BB#2: derived from LLVM BB %done
    Predecessors according to CFG: BB#0 BB#1
\t%vreg2<def> = PHI %vreg0, <BB#0>, %vreg3, <BB#1>
\t%EAX<def> = COPY ${last}<kill>
\tRET 0, %EAX`);
  const inSix = (text: string) =>
    text
      .replace(/<?BB#(\d)>?/g, '%bb.$1')
      .replace('%vreg9<undef>', 'undef %9')
      .replace(/vreg|<[-\w,]+>/g, '');

  it('have blocks, edges and changes', () => {
    expect(parsed([old(DEAD), old('')])).toMatchObject({
      edges: ['BB#0 > BB#1 BB#2', 'BB#1 > BB#2', 'BB#2 >'],
      changes: [[['%vreg1<def> = MOV32ri 7', null]]],
      faults: [],
      complaints: [],
    });
    expect(parsed([inSix(old(DEAD)), inSix(old(''))])).toMatchObject({
      edges: ['bb.0 > bb.1 bb.2', 'bb.1 > bb.2', 'bb.2 >'],
      changes: [[['%1 = MOV32ri 7', null]]],
      faults: [],
      complaints: [],
    });
  });

  it('are checked', () => {
    expect(parsed([old('', '%vreg3')]).faults).toEqual([expect.stringMatching(/^not-dominated.*uses %vreg3/)]);
  });

  it('may have slot indexes and bundles', () => {
    const body =
      '0B\tBB#0: \n\t    Live Ins: %R0\n16B\t\tBUNDLE %R1<imp-def>\n\t\t  * %R1<def> = A2_tfr %R0\n32B\t\tJMPret %R31';
    const { lines, complaints, replay } = parsed([dump(body, 'Post SSA')]);
    expect(lines).toEqual(['BUNDLE %R1<imp-def>\n  * %R1<def> = A2_tfr %R0', 'JMPret %R31']);
    expect([complaints, replay.state.traits.ssa]).toEqual([[], false]);
  });
});

describe('a document of a .mir file', () => {
  const document = (body: string, fields = '') =>
    `name: f\n# A comment.\ntracksRegLiveness: true\n${fields}body: |\n${body.replace(/^/gm, '  ')}\n`;

  it('is read like a dump', () => {
    const text = (dead: string) =>
      document(`bb.0: ; entry\n  liveins: $edi\n  ; CHECK: %9\n  %0:gr32 = COPY $edi\n${dead}  RET 0, %0`);
    const { changes, replay, complaints, faults } = parsed([text('  %1:gr32 = MOV32ri 7\n'), text('')]);
    expect([changes, complaints, faults]).toEqual([[[['%1:gr32 = MOV32ri 7', null]]], [], []]);
    expect(replay.show().signature).toBe('name: f\ntracksRegLiveness: true');
  });

  it('need not list successors, nor indent its instructions', () => {
    const { edges, complaints } = parsed([
      document('bb.0:\nJCC_1 %bb.2, 4\nbb.1:\n  JMP_1 %bb.3\nbb.2:\n  RET 0\nbb.3:\n  NOOP\nbb.4:\n  RET 0'),
    ]);
    expect([edges, complaints]).toEqual([['bb.0 > bb.2 bb.1', 'bb.1 > bb.3', 'bb.2 >', 'bb.3 > bb.4', 'bb.4 >'], []]);
  });

  it('is in SSA form if isSSA is true, or without that field if no register is defined twice', () => {
    const twice = 'bb.0:\n  %0:gr32 = MOV32ri 1\n  %0:gr32 = MOV32ri 2';
    expect(parsed([document(twice)]).faults).toEqual([]);
    expect(parsed([document(twice, 'isSSA: true\n')]).faults).toEqual([expect.stringMatching(/^multiple-definitions/)]);
    expect(parsed([document('bb.0:\n  $eax = COPY %gone')]).faults).toEqual([
      expect.stringMatching(/^undefined-value/),
    ]);
  });

  it('may have physical registers with a percent sign', () => {
    expect(parsed([document('bb.0:\n  %0 = COPY %edi\n  %eax = COPY %0\n  RET 0, %eax')]).faults).toEqual([]);
  });
});

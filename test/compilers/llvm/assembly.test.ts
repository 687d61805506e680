import { describe, expect, test } from 'vitest';
import { recordsOf } from '../../../source/compilers/llvm/assembly/record.js';
import { isPassLog } from '../../../source/drive/log-lines.js';
import { instructionsOf } from '../../../source/ir/state.js';
import type { Trace } from '../../../source/trace/trace.js';
import { Project } from '../../support/tools.js';
import { open } from '../../support/traces.js';

const dump = (name: string, ...lines: string[]) =>
  ['Branch Folder (branch-folder)', 'Assembly Printer (asm-printer)']
    .map(
      (pass) =>
        `# *** IR Dump After ${pass} ***:\n# Machine code for function ${name}: NoPHIs, NoVRegs\n\n${lines
          .map((line) => (line.startsWith('bb.') ? line : `  ${line}`))
          .join('\n')}\n\n# End machine code for function ${name}.\n\n`,
    )
    .join('');

const printed = (name: string, ...lines: string[]) => [
  `\t.globl\t${name} # -- Begin function ${name}`,
  `${name}: # @${name}`,
  ...lines,
  '  # -- End function',
];
const records = (lines: string[]) => [...recordsOf(lines, () => true)].map(({ record }) => record).join('');

function assemblyOf(trace: Trace, name?: string) {
  const timeline = trace.timeline(name);
  const last = timeline.stateAt(timeline.length);
  const opcodes = new Map(instructionsOf(last).map(({ id, body }) => [id, body.opcode]));
  return timeline.source.assembly?.(last)?.map((line) => ({ ...line, opcode: opcodes.get(line.id ?? -1) }));
}

/** The opcode that each instruction line of one block is tied to, with `?` for a guess. */
async function tiesOf(instructions: string[], lines: string[]) {
  const trace = await open(dump('f', 'bb.0:', ...instructions) + records(printed('f', '# %bb.0:', ...lines)));
  return assemblyOf(trace)
    ?.filter(({ kind }) => kind === 'instruction')
    .map(({ opcode, isGuess }) => `${opcode ?? '-'}${isGuess ? '?' : ''}`);
}

describe('ties', () => {
  test('skip an instruction that prints nothing, and give a pseudo-instruction all its lines', async () => {
    const instructions = ['$x9 = ADRP @t', '$x10 = TableDest $x9, $x8', 'CFI_INSTRUCTION x', 'BR $x10'];
    const lines = ['adrp x9, t', 'adr x10, here', 'ldrb w11, [x9, x8]', 'add x10, x10, x8', 'br x10'];
    expect(await tiesOf(instructions, lines)).toEqual(['ADRP', 'TableDest', 'TableDest', 'TableDest', 'BR']);
  });

  test('are no certain ones where an unknown silent instruction makes up for a further line', async () => {
    const ties = await tiesOf(['BARRIER', 'LOAD_ADDRESS @t'], ['auipc a0, %hi(t)', 'addi a0, a0, %lo(t)']);
    expect(ties).not.toContain('BARRIER');
  });

  test('are guesses among instructions that print directives', async () => {
    const instructions = ['Callseq_Start 2', 'DECLARE &param0', 'DECLARE &param1', 'ST_i64 &param1', 'ST_i32 &param0'];
    const lines = [
      '{',
      '.param .b32 param0;',
      '.param .b64 param1;',
      'st.param.b64 [param1];',
      'st.param.b32 [param0];',
    ];
    expect(await tiesOf(instructions, lines)).not.toContain('DECLARE');
  });

  test('are certain for aliases, where each instruction has one line', async () => {
    const ties = await tiesOf(['$w0 = ORRWrs $wzr, $w1, 0', '$wzr = SUBSWri $w0, 4, 0'], ['mov w0, w1', 'cmp w0, 4']);
    expect(ties).toEqual(['ORRWrs', 'SUBSWri']);
  });

  test('are guesses where either of two instructions may have printed a line', async () => {
    expect(await tiesOf(['FIRST', 'SECOND'], ['nop'])).toEqual([expect.stringMatching(/\?$/)]);
  });

  test('are guesses where the line has other registers than the instruction', async () => {
    const ties = await tiesOf(['$eax = MOV32rr $edi', '$ecx = MOV32rr $esi'], ['movl %edi, %eax', 'movl %edi, %eax']);
    expect(ties).toEqual(['MOV32rr', 'MOV32rr?']);
  });

  test('give an asm statement its lines, even those that look like the next instruction', async () => {
    const ties = await tiesOf(['INLINEASM &"ret"', 'RET64'], ['#APP', '.LBB0_9:', 'retq', 'retq', '#NO_APP', 'retq']);
    expect(ties).toEqual(['INLINEASM', 'INLINEASM', 'RET64']);
  });

  test('give a bundle its lines in any order', async () => {
    const bundle = ['BUNDLE implicit-def $r0 {', '  $r0 = A2_tfrsi 3', '  J2_call @g', '}', 'PS_jmpret $r31'];
    expect(await tiesOf(bundle, ['{', 'call g', '\tr0 = 3', '}', 'jumpr r31'])).toEqual([
      'BUNDLE',
      'BUNDLE',
      'PS_jmpret',
    ]);
  });
});

describe('a log with assembly', () => {
  const dumps = dump('f', 'bb.0:', 'JMP_1 %bb.2', 'bb.2:', 'RET64') + dump('g', 'bb.0:', 'TRAP');
  const kept = records([
    ...printed('f', '.file 1 "a.c"', '.cfi_startproc', '# %bb.0:', 'jmp .LBB0_2', '.Ltmp0:', '.LBB0_2:', 'retq'),
    ...printed('g', '# %bb.0:', '.loc 1 7 3', '# *** IR Dump After note: x ***', 'ud2'),
  ]);
  const passesOf = (trace: Trace) => trace.functions.map((source) => trace.timeline(source).passes);

  test('shows code and labels, with the files that an earlier function defined', async () => {
    const trace = await open(dumps + kept);
    expect(assemblyOf(trace, 'f')?.map(({ text }) => text)).toEqual([
      'f: # @f',
      '# %bb.0:',
      'jmp .LBB0_2',
      '.LBB0_2:',
      'retq',
    ]);
    expect(assemblyOf(trace, 'g')?.at(-1)).toMatchObject({ opcode: 'TRAP', location: { file: 'a.c', line: 7 } });
    expect([trace.problems, trace.messages]).toEqual([[], []]);
  });

  test('has the passes of the log without it, wherever it is cut off', async () => {
    const plain = await open(dumps);
    expect(assemblyOf(plain, 'f')).toBeUndefined();
    const whole = assemblyOf(await open(dumps + kept), 'g');
    for (let length = 0; length <= kept.length; length++) {
      const trace = await open(dumps + kept.slice(0, length));
      expect(passesOf(trace), `cut at ${length}`).toEqual(passesOf(plain));
      expect(assemblyOf(trace, 'g')).toEqual(length < kept.length - 1 ? undefined : whole);
    }
    const cut = await open(dumps + kept.slice(0, -40));
    expect(cut.problems.map(({ message }) => message)).toEqual([expect.stringContaining('assembly of g is cut off')]);
  });

  test('is one that --save may replace', () => {
    expect(isPassLog(new Project({ 'a.log': dumps + kept }).path('a.log'))).toBe(true);
  });
});

/** What the stepper leaves out of a line, and what it never does. */
import { describe, expect, test } from 'vitest';
import { GCC_SYNTAX } from '../../source/compilers/gcc/parser.js';
import { LLVM_LIKE } from '../../source/compilers/llvm/syntax.js';
import type { State } from '../../source/ir/state.js';
import { span, textOf } from '../../source/text/span.js';
import { markChangedWords } from '../../source/text/words.js';
import { fitLine } from '../../source/ui/shared/fit.js';
import { withoutNoise } from '../../source/ui/shared/noise.js';
import { paneContent } from '../../source/ui/shared/panes.js';
import { Headless } from '../support/headless.js';
import { open } from '../support/traces.js';

const MACHINE = { syntax: LLVM_LIKE, traits: { language: 'Machine IR' } } as State;
const RTL = { syntax: GCC_SYNTAX, traits: { language: 'RTL' } } as State;

/** The noise of each row is between `«` and `»`. */
function expectNoise(row: string, state: State): void {
  expect(textOf(withoutNoise([span(row.replace(/[«»]/g, ''))], state))).toBe(row.replace(/«.*?»/g, ''));
}

describe('noise', () => {
  test.each([
    '«renamable »$eax = ADD32rr «killed renamable »$eax«(tied-def 0)», $ecx«, implicit-def dead $eflags, debug-location !7»',
    'TEST32rr $eax, $eax, implicit-def $eflags',
    'CDQ« implicit-def dead $eax,» implicit-def $edx, implicit $eax',
    'BL @killed«, <regmask $fp $lr and 9 more...>, implicit-def dead $lr, implicit $sp», implicit $w0',
    '+   STPXi $x1, $x2, $sp, 2« :: (store (s64) into %ir."a)"), (store (s64) into %stack.1)»  (moved)',
    '  successors: %bb.1«(0x30000000)», %bb.2«(0x50000000)»',
    'INLINEASM &"nop # killed it :: (now)" [attdialect]«, $0:[clobber], implicit-def dead early-clobber $df»',
  ])('of Machine IR: %s', (row) => expectNoise(row, MACHINE));

  test.each([
    '(insn:TI 9« 8 10 2» (set (reg/v:SI 4 si [«orig:99» level ]« [99]»)',
    '    (const_int 16« [0x10]»))« "a b.c":4:11 discrim 2 81 {*movsi} (expr_list:REG_DEAD (reg:SI 1 dx [130]) (nil))»)',
    '    (label_ref 131))« 892 {jump} (nil) -> 131»)',
    '(insn 7« 6 8 2» (use (reg/i:SI 0 ax))« a.c:3 -1 (nil)»)  (moved from bb 3)',
    '    (subreg:SI (mem:DI (reg:DI 9 st(1)« [90]»)« [4 [a.c:5:1] p[1].x+0 S8 A64]») 0)',
    '    (call (mem:QI (symbol_ref:DI ("f")« [flags 0x41]  <function_decl 0x7fd0251b6c00 f>»)« [0 f S1 A8]»)',
    '    (asm_input ("ld [1 x A8] [2])")« a.c:12»)',
    '(code_label 41« 40 42» 5 (nil) [2 uses])',
  ])('of RTL: %s', (row) => expectNoise(row, RTL));

  test('is a matter of the language', () => {
    expectNoise('call void @f(i32 %x) ; killed (0x30000000)', { ...MACHINE, traits: { language: 'LLVM IR' } } as State);
  });

  test('stays on both sides of a change that is in it', () => {
    const load = (more: string) => [[span(`renamable $eax = MOV32rm $rdi :: (load (s32) from %ir.p${more})`)]];
    expect(markChangedWords(load(''), load(', align 8')).map(([row]) => textOf(withoutNoise(row, MACHINE)))).toEqual([
      '$eax = MOV32rm $rdi :: (load (s32) from %ir.p)',
      '$eax = MOV32rm $rdi :: (load (s32) from %ir.p, align 8)',
    ]);
  });

  test('stays where it is the whole change, however much of the line that is', () => {
    const call = (mask: string) => [[span(`BL @f, <regmask ${mask}>`)]];
    const [, [row]] = markChangedWords(call('$a $b $c $d $e'), call('$v $w $x $y $z'), MACHINE);
    expect(textOf(withoutNoise(row, MACHINE))).toBe('BL @f, <regmask $v $w $x $y $z>');
  });
});

test('a tab is a space on screen, and other control characters are escaped', () => {
  expect(textOf(fitLine([span('a\tb\x1bc\r')], 10, { color: false, ascii: false }))).toBe('a b\\x1bc\\r');
});

describe('the Function pane', () => {
  const registers = Array.from({ length: 24 }, (_, at) => `implicit $r${at}`).join(', ');
  const dump = (pass: string, last: number, added = '') => `# *** IR Dump After ${pass} (${pass.toLowerCase()}) ***:
# Machine code for function f: NoPHIs

bb.0:
  renamable $eax = MOV32rm killed renamable $rdi :: (load (s32))
  renamable $ecx = WIDE ${registers}, ${last} :: (load (s64))
${added}  RET64 $eax

# End machine code for function f.

`;
  const ADDED = `$edx = LONG ${registers}, 99`;

  async function zoomed(columns: number) {
    const log = dump('First', 1) + dump('Second', 77, `  ${ADDED}\n`);
    const ui = new Headless(await open(log), { columns, rows: 40 }, { function: 'f', at: 'pass:second' });
    ui.press('z');
    const rows = () => paneContent(ui.state, ui.state.focus, { width: columns - 2, height: 35 }).rows;
    return { ui, rows, code: () => rows().map((row) => textOf(row).slice(3)) };
  }

  test.each([40, 80, 120])('shows every change in %i columns, and marks the changed word', async (columns) => {
    const { ui, rows, code } = await zoomed(columns);
    expect(textOf(rows().flatMap((row) => row.filter(({ inverse }) => inverse)))).toBe('77');
    expect(ui.frame).toMatch(/\b77\b/);
    expect(code().join('').replaceAll('    ↳ ', '')).toContain(ADDED);
    const height = rows().length;
    expect([100, 5].map((most) => ui.state.focus.rowsAt?.(ui.state, columns - 2, most))).toEqual([height, 5]);
  });

  test('gives the selected line its noise, and moves no other', async () => {
    const { ui, code } = await zoomed(80);
    const seen = new Set<string>();
    const places = new Set<number>();
    ui.press('2', '0', 'k');
    for (let row = 0; row < code().length; row++) {
      seen.add(code()[2].trim());
      places.add(code().findIndex((text) => text.includes('RET64')));
      expect(ui.frame).toMatch(/\b77\b/);
      ui.press('j');
    }
    expect([...seen]).toEqual([
      '$eax = MOV32rm $rdi',
      'renamable $eax = MOV32rm killed renamable $rdi :: (load (s32))',
    ]);
    expect(places.size).toBe(1);
  });

  test('brings a selected operand back from the elided text, and marks only that', async () => {
    const { ui, rows, code } = await zoomed(80);
    const height = rows().length;
    expect(code().join()).toContain('…');
    ui.press(';');
    for (let register = 0; register < 24; register++) {
      ui.press(';');
      expect(textOf(rows().flatMap((row) => row.filter(({ inverse }) => inverse)))).toBe(`$r${register}`);
      expect(rows()).toHaveLength(height);
    }
  });

  test('shows all of every line with w', async () => {
    const { ui, code } = await zoomed(80);
    ui.press('w');
    expect(code().join('').replaceAll('    ↳ ', '')).toContain(
      `renamable $ecx = WIDE ${registers}, 77 :: (load (s64))`,
    );
  });
});

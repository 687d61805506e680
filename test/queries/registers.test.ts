import { afterAll, describe, expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { textOf } from '../../source/text/span.js';
import { cursorItem } from '../../source/ui/single/cursor.js';
import { Files, irstep, json } from '../support/cli.js';
import { Headless } from '../support/headless.js';

const LINES = [
  '# Machine code for function f: NoPHIs, TracksLiveness, NoVRegs',
  'bb.0:',
  '  successors: %bb.1, %bb.2',
  '  liveins: $edi, $ebx',
  '  $eax = XOR32rr undef $eax(tied-def 0), undef $eax, implicit-def dead $eflags',
  '  TEST32rr $edi, $edi, implicit-def $eflags',
  '  JCC_1 %bb.2, 4, implicit $eflags',
  'bb.1:',
  '  successors: %bb.1, %bb.2',
  '  liveins: $eax, $edi',
  '  renamable $eax = ADD32rr killed renamable $eax(tied-def 0), $edi, implicit-def $eflags',
  '  JCC_1 %bb.1, 5, implicit $eflags',
  'bb.2:',
  '  liveins: $eax',
  '  $ecx = MOV32rr $eax',
  '  CALL64pcrel32 @g, <regmask $ebx $rbx>, implicit $rsp',
  '  $edx = LEA32r $ecx, 1, $ebx, 0, $noreg',
  '  CALL64pcrel32 @h, <regmask $ebx and 3 more...>, implicit $rsp',
  '  INLINEASM &"mov $eax" [attdialect], $0:[regdef], implicit-def $esi',
  '  RET64 implicit $edx, implicit $si',
  '# End machine code for function f.',
];
const LOG = `# *** IR Dump After P (p) ***:\n${LINES.join('\n')}\n`;

/** Selects the nth operand of the first line with an opcode, and presses a key. */
async function press(opcode: string, nth: number, key: string) {
  const stepper = new Headless(await openTrace(Buffer.from(LOG)), undefined, { at: 'end' });
  for (let tries = 0; tries < LINES.length && cursorItem(stepper.state).body.opcode !== opcode; tries++)
    stepper.press('j');
  const state = stepper.press(...Array(nth).fill(';'), key);
  const { overlay } = state;
  return {
    at: cursorItem(state).body.opcode || 'header',
    message: textOf(state.message ?? []),
    title: overlay?.kind === 'picker' ? overlay.title : undefined,
    listed:
      overlay?.kind === 'picker'
        ? overlay.choices.map((each) => /(?:\(.*?\) )?.*?([A-Z]\w+)/.exec(textOf(each.lines(200)[0]))?.[1])
        : undefined,
    back: cursorItem(stepper.press('Backspace')).body.opcode,
  };
}

describe('the definitions that reach a physical register', () => {
  test('come through every edge, and round a loop', async () => {
    expect(await press('MOV32rr', 2, 'Enter')).toMatchObject({
      listed: ['XOR32rr', 'ADD32rr'],
      title: 'Definitions of $eax (overlapping registers are not known)',
    });
    expect((await press('ADD32rr', 2, 'Enter')).listed).toEqual(['XOR32rr', 'ADD32rr']);
  });

  test('include implicit ones, and a live-in of the entry', async () => {
    expect(await press('JCC_1', 2, 'Enter')).toMatchObject({ at: 'TEST32rr', back: 'JCC_1' });
    expect((await press('ADD32rr', 3, 'Enter')).at).toBe('header');
  });

  test('end at a call that does not preserve it, and pass one that does or may', async () => {
    expect(await press('LEA32r', 2, 'Enter')).toMatchObject({
      at: 'CALL64pcrel32',
      message: expect.stringContaining('clobbers'),
    });
    expect((await press('LEA32r', 3, 'Enter')).at).toBe('header');
    expect((await press('RET64', 1, 'Enter')).listed).toEqual(['LEA32r', 'CALL64pcrel32']);
  });

  test('are none for an undefined operand', async () => {
    expect((await press('XOR32rr', 2, 'Enter')).message).toContain('reads no earlier value');
  });
});

test('the users of a definition end at the next one', async () => {
  expect((await press('XOR32rr', 0, 'u')).listed).toEqual(['ADD32rr', 'MOV32rr']);
  expect((await press('TEST32rr', 3, 'u')).listed).toEqual(['JCC_1']);
  expect((await press('TEST32rr', 1, 'u')).listed).toEqual(['TEST32rr', 'ADD32rr']);
  expect((await press('MOV32rr', 1, 'u')).message).toContain('nothing reads this $ecx');
  expect((await press('INLINEASM', 1, 'u')).message).toBe(
    'nothing reads this $esi; overlapping registers are not known',
  );
});

describe('history of a physical register', () => {
  const files = new Files();
  afterAll(() => files.remove());

  test('is that of each definition', async () => {
    const entries = await json('history', files.write(LOG), '$eax');
    expect(entries.map(({ text }: { text: string }) => text)).toEqual([LINES[4].trim(), LINES[10].trim()]);
  });

  test('fails where nothing defines it', async () => {
    const { status, stderr } = await irstep(['history', files.write(LOG), '$rax']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('overlapping registers are not known')]);
  });
});

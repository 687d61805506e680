import { expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { type NestedLine, nestedLines } from '../../source/ir/regions.js';
import { contentsOf } from '../../source/ui/single/contents.js';
import { Headless } from '../support/headless.js';
import { logOfBodies } from '../support/logs.js';
import { open, SAMPLES } from '../support/traces.js';

const calls = (from: number, to: number) => Array.from({ length: to - from }, (_, at) => `call void @g${from + at}()`);
const start = ['entry:', '%far = add i32 %0, 7', ...calls(0, 20), 'br label %next', 'next:', ...calls(20, 30)];
const end = [...calls(30, 50), 'ret i32 %kept'];
const LOG = logOfBodies(
  [...start, '%dead = mul i32 %far, 3', '%kept = sub i32 %far, 1', ...end],
  [...start, '%kept = sub i32 %far, 2', ...end],
);

async function inline() {
  const ui = new Headless(await open(LOG));
  ui.press('G', 'i', 'z');
  return ui;
}
const bodyOf = ({ frame }: Headless) =>
  frame
    .split('\n')
    .slice(3, -2)
    .map((row) => row.slice(1, -1).trimEnd())
    .filter(Boolean);

test('old lines are shown in their context, and the rest is folded', async () => {
  expect(bodyOf(await inline())).toEqual([
    '   define i32 @f(i32 %0)',
    '   ⋯ 31 unchanged lines, then in next:',
    '     call void @g27()',
    '     call void @g28()',
    '     call void @g29()',
    '-    %dead = mul i32 %far, 3',
    '-    %kept = sub i32 %far, 1',
    '~›   %kept = sub i32 %far, 2',
    '     call void @g30()',
    '     call void @g31()',
    '     call void @g32()',
    '   ⋯ 18 unchanged lines',
  ]);
});

test('a removed line has a history, and the cursor stays near it when old lines are hidden', async () => {
  const ui = await inline();
  ui.press('2', 'k', 'H');
  expect(ui.frame).toMatch(/History of %dead[\s\S]*removed by P2/);
  ui.press('Esc', 'i');
  expect(ui.frame).toMatch(/› +%kept = sub/);
});

test('a fold has no value, and Enter opens it', async () => {
  const ui = await inline();
  ui.press('4', 'j', 'H');
  expect(ui.frame).toContain('folded lines');
  ui.press('Enter');
  expect(ui.frame).toMatch(/› +call void @g33\(\).*\n.*@g34/);
});

test('a jump into a fold shows its target, and Backspace returns, also after old lines are hidden', async () => {
  const ui = await inline();
  ui.press('Enter');
  expect(ui.frame).toMatch(/› +%far = add/);
  ui.press('i', 'Backspace');
  expect(ui.frame).toMatch(/› +%kept = sub i32 %far, 2/);
});

test('the cursor keeps its line when the mark changes the diff', async () => {
  const ui = await inline();
  ui.press('j', 'm');
  expect(ui.frame).toMatch(/› +call void @g30/);
});

test.each(SAMPLES)('in every pass of %s, the listing holds both versions in their order', async (path) => {
  const ui = new Headless(await openTrace(path));
  ui.press('i');
  for (let step = ui.state.step; ui.press(']').step > step; step = ui.state.step) {
    const { listing, diff, changeOf } = contentsOf(ui.state);
    // Where there are regions, a header that the compiler leaves out has no line.
    const isSilent = ({ body }: NestedLine) => diff.to.traits.blockArguments && body.kind === 'unlabelled';
    const linesOf = (state: typeof diff.to) =>
      nestedLines(state).flatMap((line) =>
        isSilent(line) ? [] : { id: (line.instruction ?? line.block).id, piece: line.piece },
      );
    const [olds, news] = [diff.from, diff.to].map((state) =>
      linesOf(state).flatMap(({ id, piece }) => (piece ? [] : [id])),
    );
    const lines = linesOf(diff.to);
    const items = Array.from({ length: listing.length }, (_, item) => listing.at(item));
    const listed = items.flatMap(({ id, piece = 0, fold, before }) => {
      const start = lines.findIndex((line) => line.id === id && line.piece === piece);
      const held = fold ? lines.slice(start, start + fold.length) : [{ id, piece }];
      return held.flatMap((line) => (line.piece ? [] : { id: line.id, before }));
    });
    expect(listed.flatMap(({ id, before }) => (before ? [] : [id])).slice(1)).toEqual(news);
    const removed = olds.filter((id) => !news.includes(id));
    expect(new Set(listed.filter(({ before }) => before?.kind === 'removed').map(({ id }) => id))).toEqual(
      new Set(removed),
    );
    const movesBlock = diff.changes.some(
      ({ entity, kind, merge }) => merge || (entity === 'block' && kind === 'moved'),
    );
    if (!diff.to.traits.ordered || movesBlock) continue;
    const isSettled = (id: (typeof olds)[number]) => removed.includes(id) || (olds.includes(id) && !changeOf.has(id));
    expect(listed.map(({ id }) => id).filter(isSettled)).toEqual(olds.filter(isSettled));
  }
});

test('a register on a removed line is not followed', async () => {
  const dump = (pass: string, body: string) =>
    `# *** IR Dump After ${pass} ***:\n# Machine code for function f: NoPHIs, NoVRegs\n\nbb.0:\n  RET64\n${body}\n# End machine code for function f.\n\n`;
  const ui = new Headless(await open(dump('A', '\nbb.1:\n  $eax = COPY $edi\n') + dump('B', '')));
  ui.press('G', 'i', 'PgDn', 'Enter');
  expect(ui.frame).toMatch(/-› +\$eax = COPY[\s\S]*this line is removed/);
  ui.press('u', 'H');
  expect(ui.frame).toContain('removed by B');
});

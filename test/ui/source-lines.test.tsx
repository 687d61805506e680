import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openTrace } from '../../source/index.js';
import { Renderer } from '../../source/ui/components.js';
import * as cli from '../support/cli.js';
import { Files, irstep, json } from '../support/cli.js';
import { Headless } from '../support/headless.js';
import { CLANGS, Recording } from '../support/recording.js';

const recording = new Recording(import.meta.url);
const savedLog = recording.of(cli.savedLog);

const files = new Files();
afterAll(() => files.remove());
const clangs = CLANGS.filter((clang) => clang !== 'clang-14');
const COMPILE = ['-O2', '-c', 'samples/src/queue.c', '-o', '/dev/null'];
const renderer = new Renderer((error) => {
  throw error;
});
// biome-ignore lint/suspicious/noControlCharactersInRegex: the frame has bold and dim even with no colour
const screenOf = (ui: Headless) => String(renderer.draw(ui.element, ui.state.size)).replace(/\x1b\[[\d;]*m/g, '');

describe.each(clangs)('%s, with no -g', (clang) => {
  const log = `${files.directory}/${clang}.log`;
  beforeAll(async () => writeFileSync(log, await savedLog('--', clang, ...COMPILE)), 300_000);

  test('the history of a line names the pass that removed its comparison', async () => {
    const entries = await json('history', log, 'queue.c:6');
    expect(entries.filter(({ role, text }) => role === 'removed' && text.includes('icmp'))).toMatchObject([
      { function: 'front', pass: expect.stringMatching(/EarlyCSE|InstCombine/), replacedBy: ['false'] },
    ]);
    expect(entries.at(-1).note).toMatch(/no code is left from this line/);
    expect(await json('find', log, 'samples/src/queue.c:6')).toMatchObject([{ role: 'added' }]);
  });

  test('a line is followed into the function that it was inlined into, and down to machine code', async () => {
    const entries = await json('history', log, 'queue.c:3');
    expect([...new Set(entries.map((entry) => entry.function))].sort()).toEqual(['front', 'is_empty']);
    const inFront = entries.filter((entry) => entry.function === 'front');
    expect(inFront[0]).toMatchObject({ pass: 'InlinerPass', role: 'added' });
    expect(inFront.map(({ text }) => text).join('\n')).toMatch(/CMP32|LDRW/);
    expect(inFront.filter(({ role, pass }) => role === 'removed' && /Instruction Selection/.test(pass))).toEqual([]);
  });

  test.each([
    ['queue.c:2', 'no instruction is ever from queue.c:2'],
    ['other.c:6', 'no instruction is from other.c; the files are queue.c'],
  ])('%s has no history', async (line, why) => {
    expect(await irstep(['history', log, line])).toEqual({ status: 1, stdout: '', stderr: `irstep: ${why}\n` });
  });

  test('show --source puts each line above its instructions', async () => {
    const { stdout } = await irstep(['show', log, '-f', 'front', '--at', 'pass:InlinerPass', '--source']);
    expect(stdout).toMatch(
      /; samples\/src\/queue\.c:3 \(inlined at .*queue\.c:5\) {2}static int is_empty.*\n +%\d+ = load/,
    );
  });

  test('a watched line has its instructions marked, and is marked when the last one goes', async () => {
    const trace = await openTrace(log);
    const ui = new Headless(trace, { columns: 160, rows: 50 }, { function: 'front' });
    ui.press('s', 'j');
    expect(screenOf(ui)).toMatch(/watching queue\.c:6/);
    const marked = screenOf(ui).match(/(?<=│.[ ›]\* +(?:%\d+ = )?)[a-z]+/gm);
    expect(marked).toEqual(['load', 'icmp', 'br']);
    for (let pass = 0; pass < 20 && !screenOf(ui).includes('no code left'); pass++) ui.press(']');
    expect(screenOf(ui)).toMatch(/│-›6 +if \(q == 0\)/);
    ui.press('Enter');
    expect(screenOf(ui)).toMatch(/History of queue\.c:6[\s\S]*uses replaced with false/);
    trace.close();
  });

  describe('with two lines that compute the same', () => {
    const twice = `${files.directory}/twice-${clang}.log`;
    const source = 'test/programs/cases/checked-twice.c';
    beforeAll(
      async () => writeFileSync(twice, await savedLog('--', clang, '-O2', '-c', source, '-o', '/dev/null')),
      300_000,
    );
    const byCse = async (line: number) =>
      (await json('history', twice, `checked-twice.c:${line}`, '-f', 'pick')).filter(
        ({ pass }) => pass === 'EarlyCSEPass',
      );

    test('EarlyCSE, which never hoists, removes the later one', async () => {
      expect((await byCse(7)).filter(({ text }) => /= (?:sub|ashr) /.test(text)).map(({ role }) => role)).toEqual([
        'removed',
        'removed',
      ]);
      expect((await byCse(6)).filter(({ text, role }) => role === 'removed' && /= (?:sub|ashr) /.test(text))).toEqual(
        [],
      );
    });

    test('an instruction merged with that of another line is not reported as removed', async () => {
      const notes = (await Promise.all([12, 14].map((line) => json('history', twice, `checked-twice.c:${line}`))))
        .flat()
        .map(({ note }) => note);
      expect(notes).toContainEqual(expect.stringMatching(/perhaps merged into store/));
      expect(notes).not.toContainEqual(expect.stringMatching(/no code is left/));
      expect(
        (await irstep(['show', twice, '-f', 'either', '--at', 'pass:CoroCleanupPass', '--source'])).stdout,
      ).toMatch(/; no line\n.*select/);
    });
  });
});

test('a log with no locations says how to get them', async () => {
  const { status, stderr } = await irstep(['history', 'samples/gcd.machine.log', 'gcd.c:3']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/no source locations; .*-print-inst-debug-locs/)]);
});

test('control characters in a source file are escaped', async () => {
  const source = files.write('\x1b]0;title\x07\x1b[31mred\n', 'escape.c');
  const log = files.write(`define void @f() {\n  ret void, !dbg !3 ; ${source}:1:1\n}\n`);
  const { stdout } = await irstep(['show', log, '--source']);
  expect(stdout).toContain('red');
  expect(stdout).not.toContain('\x1b');
});

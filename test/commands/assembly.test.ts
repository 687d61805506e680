import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import * as cli from '../support/cli.js';
import { Files, irstep, json } from '../support/cli.js';
import * as compilers from '../support/compilers.js';
import { canAsk, Recording } from '../support/recording.js';

const recording = new Recording(import.meta.url);
const savedLog = recording.of(cli.savedLog);
const outputOf = recording.of(compilers.outputOf);
const files = new Files();
afterAll(() => files.remove());

const SOURCE = 'test/programs/sevenths.c';
const FLAGS = ['--target=x86_64-linux-gnu', '-O2', '-fno-vectorize', '-fdebug-compilation-dir=.', SOURCE];

interface Line {
  line: number;
  text: string;
  kind: string;
  id: number | null;
}

describe.runIf(canAsk('clang-19'))('the assembly of a saved log', () => {
  let log: string;
  let lines: Line[];
  const numberOf = (pattern: RegExp) => String(lines.findLast(({ text }) => pattern.test(text))?.line);
  beforeAll(async () => {
    log = files.write(await savedLog('--', 'clang-19', ...FLAGS, '-c', '-o', '/dev/null'));
    lines = (await json('show', log, '--asm', '-f', 'sevenths')).assembly;
  }, 300_000);

  test('has the instructions of clang -S, numbered from 1', async () => {
    const [own] = outputOf('clang-19', [...FLAGS, '-S', '-o', '-']).split('.Lfunc_end0:');
    const bare = (text: string) => text.replace(/\s*#.*/, '');
    expect(lines.filter(({ kind }) => kind === 'instruction').map(({ text }) => bare(text))).toEqual(
      own.match(/^\t[a-z].*/gm)?.map(bare),
    );
    expect(lines.map(({ line }) => line)).toEqual(lines.map((_, at) => at + 1));
    const { stdout } = await irstep(['show', log, '--asm', '-f', 'sevenths']);
    expect(stdout).toMatch(new RegExp(`^ *${numberOf(/imul/)} +imulq +\\$-1840700269.*sevenths.c:4:15$`, 'm'));
  });

  test('gives the id of an instruction of the last state, and none for a label', async () => {
    const { blocks } = await json('show', log, '-f', 'sevenths');
    const instructions = blocks.flatMap((block: { instructions: Line[] }) => block.instructions);
    const { id } = lines[Number(numberOf(/imul/)) - 1];
    expect(instructions.find((each: Line) => each.id === id).text).toMatch(/IMUL64rri32 .*-1840700269/);
    expect(new Set(lines.filter(({ kind }) => kind === 'label').map((line) => line.id))).toEqual(new Set([null]));
  });

  test('tells the life of a multiplication, from the division in the source on', async () => {
    const args = ['history', log, '--asm', numberOf(/imul/), '-f', 'sevenths'];
    expect((await irstep(args)).stdout).toMatch(
      /^ {2}\S*sevenths.c:4:15 {2}s \+= a\[i\] \/ 7;\n.*added.* sdiv .*isel.*IMUL.*selected from.* sdiv .*virtregrewriter.*assembly line \d+ {2}imulq/s,
    );
    const entries: { role: string; step: number; guess: boolean }[] = await json(...args);
    expect([entries[0].role, entries.at(-1)?.role]).toEqual(['source', 'emitted']);
    expect(entries.filter(({ guess }) => guess)).toEqual([]);
  });

  test.each([
    [['history', '--asm', '1'], /line 1 is a label/],
    [['history', '--asm', '0'], /no line 0: the assembly of sevenths has \d+ lines/],
    [['history', '--asm', '9999'], /no line 9999/],
    [['history', '--asm', '%5'], /takes the number of a line/],
    [['show', '--asm', '--at', '3'], /takes no --at/],
    [['show', '--asm', '-f', 'twice'], /the compiler removed it/],
  ])('refuses %j', async ([command, ...rest], message) => {
    const { status, stdout, stderr } = await irstep([command, log, '-f', 'sevenths', ...rest]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
  });
});

test('a log without assembly says how to get it', async () => {
  const { status, stderr } = await irstep(['show', 'samples/score.llvm.log', '-f', 'score', '--asm']);
  expect(status).toBe(2);
  expect(stderr).toMatch(/no assembly for score; "irstep run --save/);
});

import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace } from '../../../source/trace/trace.js';
import { Files, irstep, json } from '../../support/cli.js';
import { directoryOf } from '../../support/gcc-cases.js';

const files = new Files();
afterAll(() => files.remove());

const HEADER = '\n;; Function f (f, funcdef_no=0, decl_uid=1)\n\n';
const gimple = (body = '  <bb 2> :\n  return;\n', signature = 'void f ()') => `${signature}\n{\n${body}\n}\n\n`;
const RTL = '(note 1 0 2 2 [bb 2] NOTE_INSN_BASIC_BLOCK)\n(insn 2 1 0 2 (use (pc)) -1\n     (nil))\n';
const SOUND = { 'x.c.021t.ssa': HEADER + gimple() };

const warningOf = async (path: string) => (await irstep(['passes', path, '--all'])).stderr;
const lastLines = async (directory: string) =>
  (await json('show', directory)).blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text));

describe('IR that is not read is reported', () => {
  test.each([
    [
      'a header of a block in a new form',
      't.pre',
      HEADER + gimple('  int x;\n\n  block 2:\n  g (x);\n\n  <bb 3> :\n  return;\n'),
      'block 2:',
    ],
    ['statements above the first block', 't.pre', HEADER + gimple('  x = 1;\n\n  <bb 3> :\n  return;\n'), 'x = 1;'],
    ['a body with a signature in a new form', 'i.inline', gimple(undefined, 'void f () noexcept'), 'no signature'],
    ['RTL under a header in a new form', 'r.expand', `\n;; Function: f\n\n${RTL}`, 'no ";; Function" line'],
    [
      'a line between the blocks of RTL',
      'r.expand',
      HEADER + RTL.replace('\n', '\n;; comment\n(fence 7 (pc))\n'),
      '(fence 7',
    ],
  ])('%s', async (_, pass, text, warning) => {
    expect(await warningOf(directoryOf(files, { ...SOUND, [`x.c.100${pass}`]: text }))).toContain(warning);
  });

  test('a stream with RTL in another form', async () => {
    const slim = `${HEADER}    1: NOTE_INSN_BASIC_BLOCK 2\n    2: use pc\n`;
    expect(await warningOf(files.write(HEADER + gimple() + slim))).toContain('-slim');
  });

  test('a dump that is compressed', async () => {
    const directory = directoryOf(files, SOUND);
    files.write(gzipSync(HEADER + gimple()), `${directory.split('/').at(-1)}/x.c.100t.pre.gz`);
    expect(await warningOf(directory)).toMatch(/x\.c\.100t\.pre\.gz: it is compressed/);
  });
});

describe('IR in a rare form is read', () => {
  test('RTL with no blocks', async () => {
    const text = `${HEADER}(note 1 0 2 NOTE_INSN_DELETED)\n(insn 2 1 0 (use (pc)) -1\n     (nil))\n`;
    expect(await lastLines(directoryOf(files, { 'x.c.300r.final': text }))).toEqual([
      '(insn 2 1 0 (use (pc)) -1 (nil))',
    ]);
  });

  test('a pass or a symbol with a space in its name, and a clone for transactions', async () => {
    const directory = directoryOf(files, {
      'x.c.100t.my pass+': `\n;; Function f (*a b, funcdef_no=0, decl_uid=1)\n\n${gimple(undefined, 'void f [tm-clone] ()')}`,
    });
    expect(await json('list', directory)).toMatchObject([{ name: 'a b' }]);
    expect(await json('passes', directory, '--all')).toMatchObject([{ name: 'my pass+' }]);
    expect(await lastLines(directory)).toEqual(['return;']);
  });

  test('the syntax tree in a stream is no GIMPLE, and gives no warning', async () => {
    const tree = '\n;; Function f (null)\n;; enabled by -tree-original\n\n\n{\n  g ();\n}\n\n';
    expect((await irstep(['list', files.write(tree + HEADER + gimple())])).stderr).toBe('');
  });
});

test('a piped dump that begins with a signature is read', async () => {
  const trace = await openTrace(Buffer.from(gimple()));
  expect([trace.functions.map(({ name }) => name), trace.problems]).toEqual([['f'], []]);
});

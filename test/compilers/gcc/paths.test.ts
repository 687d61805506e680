import { afterAll, expect, test } from 'vitest';
import { Files, irstep, json } from '../../support/cli.js';
import { directoryOf, textsOf } from '../../support/gcc-cases.js';

const files = new Files();
afterAll(() => files.remove());

const FILL = Object.entries(textsOf('gcc-12-fill')).filter(([file]) => /\.(?:gimple|ssa|optimized|expand)$/.test(file));
const OPERAND = `
;; Function g (g, funcdef_no=0, decl_uid=1)

int g (int[0:0] * a)
{
  <bb 2> :
  [fill.c:1:2] _1 = MEM[(int *)[fill.c:1:3] &b + 4B];
  [fill.c:1:4 discrim 2] puts ([fill.c:1:5] "[x.c:1:2] ");
  [0:0] _2 = (int[0:0] *) a_3(D);
  [fill.c:1:6] return _1;

}
`;
const ASM = `
;; Function g (g, funcdef_no=0, decl_uid=1)

(note 1 0 2 2 [bb 2] NOTE_INSN_BASIC_BLOCK)
(insn 2 1 0 2 (asm_input/v ("nop") fill.c:7) "fill.c":7:1 -1
     (nil))
`;

/** GCC prints a path as it is, so these are the dumps of a source at that path. */
const dumpsAt = (path: string, texts: [string, string][]) =>
  directoryOf(files, Object.fromEntries(texts.map(([file, text]) => [file, text.replaceAll('fill.c', path)])));
const linesAt = async (directory: string, pass: string) =>
  (await json('show', directory, '--at', `pass:${pass}`)).blocks.flatMap(({ instructions }) => instructions);

test.each(['p[2]/x.c', 'a] b/x.c', '[a/x.c', 'a"b/x.c', '(a b/x.c', 'c:/12', '7'])(
  'a source at %s is read as any other',
  async (path) => {
    const directory = dumpsAt(path, FILL);
    const lines = await linesAt(directory, 'ssa');
    expect(lines.map(({ text }) => text)).toContain('# i_4 = PHI <i_6(2), i_11(3)>');
    expect(lines.find(({ text }) => text.startsWith('*_3 ='))?.location).toMatchObject({ file: path, line: 1 });
    expect(await irstep(['check', directory])).toMatchObject({ status: 0, stderr: '' });

    const other = dumpsAt(path, [
      ['x.c.252t.optimized', OPERAND],
      ['x.c.253r.expand', ASM],
      ['x.c.254r.vregs', ASM.replaceAll('fill.c:7', 'else where.c:8')],
    ]);
    expect((await linesAt(other, 'optimized')).map(({ text }) => text)).toEqual([
      '_1 = MEM[(int *)&b + 4B];',
      'puts ("[x.c:1:2] ");',
      '_2 = (int[0:0] *) a_3(D);',
      'return _1;',
    ]);
    expect((await linesAt(other, 'expand'))[0].location).toMatchObject({ file: path, line: 7 });
    expect((await json('diff', other, '--at', 'pass:vregs')).changes).toEqual([]);
  },
);

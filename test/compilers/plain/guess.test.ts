import { PassThrough } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { Trace } from '../../../source/trace/trace.js';
import { Files, irstep, json } from '../../support/cli.js';

const files = new Files();
afterAll(() => files.remove());

const DUMPS = [
  'loop (i, n) {\n  let a = 2 + 3\n\n  let b = a * i\n  let unused = b\n  out[i] = b\n}',
  'loop (i, n) {\n  let a = 5\n\n  let b = a * i\n  let unused = b\n  out[i] = b\n}',
  'loop (i, n) {\n  let a = 5\n\n  let b = a * i\n  out[i] = b\n}',
];
const PASSES = ['parse', 'fold constants', 'dce'];
const LLVM = "; ModuleID = 'm'\ndefine i32 @f() {\n  ret i32 0\n}\n";

const logOf = (banner: (pass: string, at: number) => string, dumps = DUMPS): string =>
  dumps.map((dump, at) => `${banner(PASSES[at], at)}\n${dump}\n\n`).join('');
const AFTER = logOf((pass) => `Lowering after ${pass}:`);
const UNSAID = logOf((pass) => `${'='.repeat(20 - pass.length)} ${pass} =====`);

const namesIn = async (path: string, ...more: string[]): Promise<string[]> =>
  (await json('passes', path, '--all', ...more)).map(({ name }: { name: string }) => name);
const shown = async (path: string, at: string, ...more: string[]): Promise<string> =>
  (await irstep(['show', path, '--at', at, ...more])).stdout.trimEnd();

describe('a log with an unknown banner', () => {
  it.each([
    ['a sentence', AFTER],
    ['a padded frame', UNSAID],
    ['box drawing', logOf((pass) => `━━━ after ${pass} ━━━`)],
    ['a comment', logOf((pass) => `; IR AFTER '${pass}'`)],
    ['a numbered pass', logOf((pass, at) => `Pass ${at * 7}: ${pass}`)],
    ['a time', logOf((pass, at) => `[phase ${at}/3] ${pass} (${at}.5 ms)`)],
    ['the name first', logOf((pass) => `--- ${pass}: after ---`)],
    ['reports between dumps', logOf((pass) => `Running the next step...\nLowering after ${pass}:`)],
    ['CRLF, a BOM and colour', `\ufeff${AFTER.replace(/Lowering.*/g, '\x1b[1m$&\x1b[0m').replaceAll('\n', '\r\n')}`],
    ['gzip', gzipSync(AFTER)],
    ['indentation', AFTER.replace(/^/gm, '    ')],
    ['mail quoting', AFTER.replace(/.*\n/g, '> $&')],
  ])('with %s names each pass and shows its own lines', async (_, log) => {
    const path = files.write(log);
    expect(await namesIn(path)).toEqual(PASSES);
    for (const [at, dump] of DUMPS.entries()) expect(await shown(path, `pass:${at + 1}`)).toBe(dump);
  });

  it('attributes a change to the earlier banner where dumps come before their pass', async () => {
    const path = files.write(logOf((pass) => `*** before ${pass} ***`));
    expect((await irstep(['diff', path, '--at', 'pass:parse'])).stdout).toContain('+     let a = 5');
  });

  it('does not take numbered nodes for comments', async () => {
    const graph = '#1:Start()\n#2:Parameter[0](#1:Start)\n#3:Return(#2:Parameter)';
    expect(await namesIn(files.write(logOf((pass) => `=== after ${pass} ===`, [graph, graph, graph])))).toEqual(PASSES);
  });

  it.each(['<<_>>', ';; _'])('takes one word in %s for a pass, and more words for a comment', async (form) => {
    const dumps = DUMPS.map((dump) => `;; the main loop\n${dump}`);
    const path = files.write(logOf((pass) => form.replace('_', pass.split(' ')[0]), dumps));
    expect([await namesIn(path), await shown(path, 'end')]).toEqual([['parse', 'fold', 'dce'], dumps[2]]);
  });

  it("splits a JIT's listings, which differ, at the stages that come round again", async () => {
    const trace = (at: number, op: string): string =>
      `---- UNIT ${at} IR\n0001  int LOAD${op}  #3\n0002  int ${op}  0001  +3\n` +
      `---- UNIT ${at} code\n7f00a0${at}0  mov${op} eax, 3\n7f00a0${at}4  ${op} eax, ebx\n`;
    expect(await namesIn(files.write(trace(1, 'ADD') + trace(2, 'SUB')))).toEqual(['IR', 'code']);
  });

  it('is brief about the other candidate, and suggests a short pattern', async () => {
    const log = logOf((_, at) => `========== ${['parse:', 'simplify', 'simplify'][at]} ==========`);
    const { stdout, stderr } = await irstep(['passes', files.write(log)]);
    expect(stdout).toMatch(/ or parse\n.* or its previous run\n$/);
    expect(stderr).toContain('"^=+ (.+?)[: =]+$"');
  });

  it('lists each dump as a function under a profile with no banner, and says why', async () => {
    const profile = files.write(JSON.stringify({ function: '^(loop) ' }), 'no-banner.json');
    const { stdout, stderr } = await irstep(['passes', files.write(AFTER), '--profile', profile]);
    expect(stderr).toContain('"banner" is missing');
    expect(stdout + stderr).not.toContain('compiles it again');
  });

  it('starts from a dump that has no pass', async () => {
    const path = files.write(logOf((pass, at) => (at === 0 ? '=== input ===' : `=== after ${pass} ===`)));
    expect([await namesIn(path), await shown(path, 'start')]).toEqual([PASSES.slice(1), DUMPS[0]]);
  });

  it('names both candidates where the banner does not say before or after', async () => {
    const [unsaid, said] = [files.write(UNSAID), files.write(AFTER)];
    expect(await json('diff', unsaid, '--at', 'pass:dce')).toMatchObject({ alternative: 'fold constants' });
    expect(await json('diff', said, '--at', 'pass:dce')).not.toHaveProperty('alternative');
    const { stdout, stderr } = await irstep(['find', unsaid, '--text', 'a = 5']);
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('fold constants (or parse)'),
      expect.stringContaining('the banner does not say'),
    ]);
  });

  it.each([AFTER, UNSAID])('prints a profile that splits the log in the same way', async (log) => {
    const path = files.write(log);
    const [profile] = /\{"banner".*/.exec((await irstep(['list', path])).stderr) ?? [''];
    expect(await namesIn(path, '--profile', files.write(profile, 'guess.json'))).toEqual(PASSES);
  });

  it('says where each run of changed lines is', async () => {
    const { stdout } = await irstep(['diff', files.write(AFTER), '--from', 'start', '--to', 'end']);
    expect(stdout.trimEnd().split('\n').slice(1)).toEqual([
      '  line 2, below loop (i, n) {',
      '-     let a = 2 + 3',
      '+     let a = 5',
      '  line 5, below let b = a * i',
      '-     let unused = b',
    ]);
  });

  it('claims no faults, edges or values, and passes --strict', async () => {
    const path = files.write(AFTER);
    const check = await irstep(['check', path, '--strict']);
    expect([check.status, check.stdout]).toEqual([0, expect.stringMatching(/^not checked: .*plain lines[^\n]*\n$/)]);
    expect(await json('check', path)).toEqual([]);
    for (const words of [
      ['cfg', path],
      ['history', path, 'a'],
    ])
      expect(await irstep(words)).toMatchObject({ status: 2, stderr: expect.stringContaining('are not known') });
    expect((await irstep(['find', path, 'unused', '--all'])).stdout).toMatch(/dce.*removed/);
  });

  it('says that nothing is checked under a profile without SSA form', async () => {
    const profile = files.write(
      JSON.stringify({ banner: '^Lowering after (.*):', definition: 'let (\\w+)' }),
      'p.json',
    );
    expect((await irstep(['check', files.write(AFTER), '--profile', profile])).stdout).toMatch(/^not checked: .*"ssa"/);
  });

  it('compares with another', async () => {
    const other = files.write(AFTER.replaceAll('a = 5', 'a = 6'));
    expect((await irstep(['compare', files.write(AFTER), other])).stdout).toContain('differs after fold constants');
  });

  it('leaves out a dump that is cut off', async () => {
    const path = files.write(AFTER.slice(0, -12));
    expect(await namesIn(path)).toEqual(PASSES.slice(0, 2));
    expect((await irstep(['list', path])).stderr).toContain('cut off');
  });

  it('is guessed from a pipe that falls silent', async () => {
    const pipe = new PassThrough();
    const trace = await Trace.begin(pipe, { stallMilliseconds: 1 });
    pipe.write(AFTER);
    while (trace.functions.length === 0) await trace.scanMore();
    expect(trace.functions[0].countPasses()).toBe(2);
    trace.close();
  });
});

describe('several functions in one log', () => {
  const sil = (name: string, pass: string, count: number, body: string): string =>
    `  *** SIL function after  #${count}, stage Level${count % 2}, pass ${count}: ${pass}\n// ${name}(_:)\n` +
    `sil hidden @$s4main${name} : $@convention(thin) (Int) -> Int {\nbb0(%0 : $Int):\n${body}  return %0 : $Int\n}\n\n`;
  const dead = '  %1 = integer_literal $Builtin.Int64, 1\n';
  const qbe = (name: string): string =>
    `**** Function ${name} ****\n> After parsing:\nfunction $${name}() {\n@start\n\t%i =l copy 1\n\tret %i\n}\n\n` +
    '> Liveness analysis:\n\tstart in: [ ]\n\n' +
    `> After SSA construction:\nfunction $${name}() {\n@start\n\t%i.1 =l copy 1\n\tret %i.1\n}\n\n`;

  it("are told apart in the form of Swift's", async () => {
    const passes = ['SimplifyCFG (simplify-cfg)', 'DCE (dce)'];
    const log = passes.flatMap((pass, at) => ['f', 'g'].map((name, n) => sil(name, pass, 2 * at + n, at ? '' : dead)));
    const path = files.write(log.join(''));
    expect(await namesIn(path, '-f', '$s4maing')).toEqual(passes);
    expect(await shown(path, 'end', '-f', '$s4mainf')).toBe(log[2].replace(/.*\n/, '').trimEnd());
  });

  it("are told apart in the form of QBE's", async () => {
    const path = files.write(qbe('f') + qbe('g'));
    expect(await namesIn(path, '-f', 'g')).toEqual(['parsing', 'SSA construction']);
    expect(await shown(path, 'start', '-f', 'f')).toBe('function $f() {\n@start\n\t%i =l copy 1\n\tret %i\n}');
  });

  it('are told apart by the profile that is offered, which also skips the reports', async () => {
    const body = (name: string): string[] =>
      DUMPS.map((dump) => dump.replace('loop ', `proc ${name}`).replace('\n\n', '\n'));
    const path = files.write(
      ['f', 'g'].map((name) => logOf((pass) => `Working...\nAfter ${pass}:`, body(name))).join(''),
    );
    const [profile] = /\{"banner".*/.exec((await irstep(['list', path])).stderr) ?? [''];
    expect(await shown(path, 'end', '-f', 'f', '--profile', files.write(profile, 'offered.json'))).toBe(body('f')[2]);
  });

  it('are told apart where one program is compiled twice', async () => {
    const path = files.write(AFTER + AFTER);
    expect([await namesIn(path, '-f', 'text'), await namesIn(path, '-f', 'text#2')]).toEqual([PASSES, PASSES]);
  });

  it('are told apart where the passes begin again, after a dump of another kind', async () => {
    const banner = (pass: string): string => `Lowering after ${pass}:`;
    const other = ['x1 = load p\nret x1', 'x1 = load p\nret x1', 'ret p0'];
    const path = files.write(`${banner('layout')}\ndata d1 = 4\n\n${AFTER}${logOf(banner, other)}`);
    expect(await namesIn(path, '-f', 'text#2')).toEqual(PASSES);
  });

  it('are told apart by the banner', async () => {
    const path = files.write(['f', 'g'].map((name) => logOf((pass) => `== after ${pass} on ${name}`)).join(''));
    expect(await namesIn(path, '-f', 'g')).toEqual(PASSES);
  });

  it('are told apart where the passes begin again on other code', async () => {
    const other = ['x1 = load p\nret x1', 'x1 = load p\nret x1', 'ret p0'];
    const path = files.write(AFTER + logOf((pass) => `Lowering after ${pass}:`, other));
    expect([await shown(path, 'end'), await shown(path, 'end', '-f', 'text#2')]).toEqual([DUMPS[2], 'ret p0']);
  });
});

describe('a known format in an unknown log', () => {
  it('is pointed out, and left out of the last dump', async () => {
    const path = files.write(AFTER + LLVM);
    const { stdout, stderr } = await irstep(['show', path]);
    expect([stdout.trimEnd(), stderr]).toEqual([DUMPS[2], expect.stringContaining('tail -n +27 ')]);
  });

  it('is read with a note where it makes up the dumps', async () => {
    const { stdout, stderr } = await irstep(['list', files.write(logOf((pass) => `== after ${pass}`, [LLVM, LLVM]))]);
    expect([stdout, stderr]).toEqual([expect.stringMatching(/^f/), expect.stringContaining('seem to begin dumps')]);
  });

  it('opens as ever after build output', async () => {
    const build = "=== Building a ===\ncc -O2 -c a.c\na.c:1:5: warning: expected ';' after expression\n".repeat(3);
    expect(await irstep(['show', '-f', 'f', files.write(build + LLVM)])).toMatchObject({ status: 0, stderr: '' });
  });
});

describe('text with no banner', () => {
  it("is one dump if it looks like a compiler's", async () => {
    const text = 'entry:\n\tld.u32 %r1, [%rd1];\n\n\tadd.s32 %r2, %r1, 1;\n\tret;';
    expect(await shown(files.write(text), 'end')).toBe(text);
  });

  it.each([
    ['prose', 'After lunch we went home.\nIt rained.\n\nAfter dinner we went out again.\nIt rained.\n'],
    ['errors', "a.c:3:5: error: expected ';' before 'x1'\n    3 |   int x1\n      |     ^\n".repeat(3)],
    [
      'a build log',
      ['a', 'b', 'c'].map((name) => `=== Stage ${name} ===\ncc -O2 -c ${name}.c -o ${name}1.o\n`).join(''),
    ],
    [
      'a C source',
      '// === Reading ===\nint get(void) {\n  return size;\n}\n// === Writing ===\nvoid put(int to) {\n  size = to;\n}\n',
    ],
    [
      'Markdown',
      logOf(
        (pass) => `### After ${pass}`,
        DUMPS.map((dump) => `\`\`\`\n${dump}\n\`\`\``),
      ),
    ],
    ['a script', 'proc stop {id} {\n\tafter cancel $id\n\tset x1 0\n}\n'.repeat(3)],
    [
      'a list of releases',
      'status unpacked libfoo0:amd64 2.36-9+deb12u1\nstatus installed bar:amd64 1.2.3-1\n'.repeat(3),
    ],
    ['a CSV', 'id,part\n1,r1\n2,r2\n3,r3\n'],
    ['broken JSON', '{\n  "r1": "x",\n  "r2": v2 v3,\n'],
  ])('is refused if it is %s', async (_, text) => {
    expect(await irstep(['list', files.write(text)])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/found text with no trace in it.*--profile FILE.*Your own compiler|bad JSON/),
    });
  });
});

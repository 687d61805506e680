import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { type OpenOptions, openTrace, Replay, type Trace, type TraceSpec } from '../../../source/index.js';
import { Files, irstep, json } from '../../support/cli.js';
import { bodyOf, brief } from '../../support/traces.js';

const files = new Files();
const opened: Trace[] = [];
afterAll(() => {
  for (const trace of opened) trace.close();
  files.remove();
});

type Contents = Record<string, string | Buffer>;

function folder(contents: Contents) {
  const root = mkdtempSync(join(files.directory, 'folder'));
  for (const [name, text] of Object.entries(contents)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

function listOf(contents: Contents) {
  const root = folder(contents);
  return Object.keys(contents).map((name) => join(root, name));
}

async function open(spec: TraceSpec, options?: OpenOptions) {
  opened.push(await openTrace(spec, options));
  return opened[opened.length - 1];
}

const namesIn = (trace: Trace) => trace.functions.map(({ name }) => name);
const problemsIn = (trace: Trace) => trace.problems.map(({ code, place }) => `${code} ${place.file ?? ''}`.trim());
const passesOf = (trace: Trace, name?: string) =>
  trace
    .timeline(name)
    .passes.map(({ name, makesFunction, removesFunction, partial, first }) =>
      [name, makesFunction && 'makes', removesFunction && 'removes', partial && 'partial', first && 'first']
        .filter(Boolean)
        .join(' '),
    );
const changesOf = (trace: Trace, name?: string) => brief(new Replay(trace.timeline(name)).seek('end').diff('start'));

const ll = (n: number, name = 'f') => `define i32 @${name}(i32 %0) {\n  %2 = add i32 %0, ${n}\n  ret i32 %2\n}\n`;
const mlir = (n: number, name = 'f') =>
  `func.func @${name}() -> i32 {\n  %0 = arith.constant ${n} : i32\n  return %0 : i32\n}\n`;
const wat = (n: number) => `(module\n (func $f (result i32)\n  (i32.const ${n})\n )\n)\n`;
const PTX = '.visible .entry f()\n{\n  mov.u32 %r1, 7;\n  ret;\n}\n';
const PROSE = 'These are the files that the compiler wrote last night.\nDo not look at them for too long.\n';
const ELF = Buffer.from('7f454c46020101000000000000000000', 'hex');
const LOG = `*** IR Dump After A on f ***\n${ll(1)}*** IR Dump After B on f ***\n${ll(2)}`;

describe('identity lasts from file to file', () => {
  test('in LLVM IR, through renumbering', async () => {
    const before = 'define i32 @f(i32 %0) {\n  %2 = add i32 %0, 0\n  %3 = mul i32 %0, 3\n  ret i32 %3\n}\n';
    const after = 'define i32 @f(i32 %0) {\n  %2 = mul i32 %0, 3\n  ret i32 %2\n}\n';
    const changes = changesOf(await open(listOf({ 'a.ll': before, 'b.ll': after })));
    expect(changes).toEqual([expect.stringMatching(/^removed .* = add i32 %0, 0/)]);
  });

  test('in MLIR, though the names are those of a tree of dumps', async () => {
    const body = (...lines: string[]) => `func.func @f(%arg0: i32) -> i32 {\n  ${lines.join('\n  ')}\n}\n`;
    const trace = await open(
      folder({
        '0_input.mlir': body(
          '%0 = arith.addi %arg0, %arg0 : i32',
          '%1 = arith.muli %arg0, %arg0 : i32',
          'return %1 : i32',
        ),
        '1_dce.mlir': body('%0 = arith.muli %arg0, %arg0 : i32', 'return %0 : i32'),
      }),
    );
    expect(changesOf(trace, 'f')).toEqual([expect.stringMatching(/^removed .* = arith.addi/)]);
  });

  test('in GIMPLE, as in its dump directory', async () => {
    const root = 'samples/mean.gcc';
    const names = readdirSync(root).filter((name) => /034t|035t|039t|043t/.test(name));
    const asDumps = await open(folder(Object.fromEntries(names.map((name) => [name, readFileSync(join(root, name))]))));
    const asFiles = await open(names.sort().map((name) => join(root, name)));
    for (const { name } of asDumps.functions) expect(changesOf(asFiles, name)).toEqual(changesOf(asDumps, name));
    expect(asDumps.functions.flatMap(({ name }) => changesOf(asDumps, name))).not.toEqual([]);
  });

  test("in Rust's MIR, through the renumbering of locals", async () => {
    const mir = (locals: string[], lines: string[]) =>
      `fn f(_1: u8) -> u8 {\n    let mut _0: u8;\n${locals.map((each) => `    let mut ${each};\n`).join('')}\n    bb0: {\n${lines.map((each) => `        ${each};\n`).join('')}        return;\n    }\n}\n`;
    const trace = await open(
      listOf({
        'a.mir': mir(['_2: bool', '_3: u8'], ['_2 = const true', '_3 = Not(copy _1)', '_0 = move _3']),
        'b.mir': mir(['_2: u8'], ['_2 = Not(copy _1)', '_0 = move _2']),
      }),
    );
    expect(changesOf(trace)).toEqual([expect.stringMatching(/^removed .* = const true/)]);
  });
});

describe('the files of a folder', () => {
  test.each<[string, Contents, string[], string[]]>([
    ['numbers sort as numbers', { '10-c.ll': ll(3), '9-b.ll': ll(2), '1-a.ll': ll(1) }, ['b', 'c'], []],
    [
      'an input with no number is the start',
      { 'step1 after a.ll': ll(2), 'step2 after b.ll': ll(3), 'input.ll': ll(1), 'start.txt': PROSE },
      ['a', 'b'],
      ['unplaced-file start.txt'],
    ],
    [
      'but not one of two',
      { '1-a.ll': ll(2), '2-b.ll': ll(3), 'input.ll': ll(1), 'orig.ll': ll(1) },
      ['b'],
      ['unplaced-file input.ll'],
    ],
    ['an input precedes a lone pass', { '1-a.ll': ll(2), 'input.ll': ll(1) }, ['1-a'], ['guessed-order']],
    ['before precedes after', { 'after.ll': ll(2), 'before.ll': ll(1) }, ['after'], []],
    ['old precedes new', { 'f.new.ll': ll(2), 'f.old.ll': ll(1) }, ['new'], []],
    [
      'also under one number',
      { '1-after.ll': ll(2), '1-before.ll': ll(1), '2-after.ll': ll(3), '2-before.ll': ll(2) },
      ['after', 'before', 'after'],
      [],
    ],
    ['a number may come last', { 'z-1.ll': ll(1), 'y-2.ll': ll(2), 'x-10.ll': ll(3) }, ['y', 'x'], []],
    [
      'extensions give the order of stages',
      { 'k.ptx': PTX, 'k.llir': ll(1), 'k.ttgir': mlir(2), 'k.ttir': mlir(1), 'k.cubin': ELF, 'k.json': '{"a": 1}' },
      ['ttgir', 'llir', 'ptx'],
      [],
    ],
    [
      'an order by name is a guess',
      { 'b.ll': ll(2), 'a.ll': ll(1), 'x.log': LOG },
      ['b'],
      ['guessed-order', 'unreadable-file x.log'],
    ],
    [
      'a few numbers do not make a series',
      { 'a.ll': ll(1), 'b.ll': ll(1), 'c.ll': ll(1), 'gvn1.ll': ll(1), 'gvn2.ll': ll(1) },
      ['b', 'c', 'gvn', 'gvn'],
      ['guessed-order'],
    ],
    [
      'so is that of one number',
      { '1-a.ll': ll(1), '2-b.ll': ll(2), '2-c.ll': ll(3) },
      ['b', 'c'],
      ['guessed-order 2-c.ll'],
    ],
    [
      'what is no IR is skipped',
      {
        '1-a.ll': ll(1),
        '2-b.ll.gz': gzipSync(ll(2)),
        '1-a.bc': ELF,
        '1-a.ll~': ll(9),
        '1-a.ll.orig': ll(9),
        '.3-c.ll': ll(9),
        'old/3-c.ll': ll(9),
        'README.md': ll(9),
        'f.c': 'int f(int x) { return x + 1; }\n',
      },
      ['b'],
      [],
    ],
    [
      'IR with no number is reported',
      { '1-a.ll': ll(1), '2-b.ll': ll(2), 'final.ll': ll(3) },
      ['b'],
      ['unplaced-file final.ll'],
    ],
    [
      'unknown text with numbers',
      { '1-a.wat': wat(1), '2-b.wat': wat(2), '1-a.wasm': ELF, '2-b.wasm': ELF },
      ['b'],
      [],
    ],
    ['versions of one unknown text', { 'a.wat': wat(1), 'b.wat': wat(2) }, ['b'], ['guessed-order']],
  ])('%s', async (_, contents, passes, problems) => {
    const trace = await open(folder(contents));
    expect([passesOf(trace), problemsIn(trace)]).toEqual([passes, problems]);
  });

  test.each<[string, string | Buffer, string]>([
    ['2-b.ll', '', 'unreadable-file'],
    ['2-b.bc', ELF, 'unreadable-file'],
    ['2-b.ll.xz', Buffer.from('fd377a585a00', 'hex'), 'unreadable-file'],
    ['2-b.ll', LOG, 'unreadable-file'],
    ['2-b.txt', PROSE, 'unreadable-file'],
    ['2-b.ll', ll(2).slice(0, -10), 'cut-off'],
  ])('%s with %j is a partial pass, whose changes are not given to the next alone', async (name, text, code) => {
    const trace = await open(folder({ '1-a.ll': ll(1), [name]: text, '3-c.ll': ll(3) }));
    expect([passesOf(trace), problemsIn(trace)]).toEqual([['b partial', 'c'], [`${code} ${name}`]]);
    expect(trace.timeline().passes[1]).toMatchObject({ covers: ['b'], file: '3-c.ll' });
  });

  test('draw no note about other passes', async () => {
    const { stdout, stderr } = await irstep(['passes', folder({ '1-a.ll': ll(1), '2-gvn.ll': ll(2) }), '-f', 'f']);
    expect([stdout, stderr]).toEqual([expect.stringContaining('gvn'), '']);
  });

  test('may be in its only subfolder', async () => {
    const root = folder({ 'hash/k.ttir': mlir(1), 'hash/k.ttgir': mlir(2), '.DS_Store': '' });
    const trace = await open(root);
    expect([trace.label, passesOf(trace)]).toEqual([join(root, 'hash'), ['ttgir']]);
  });

  test.each([
    [[0, 1, 2, 4], ['missing-file 4-p.ll'], ['4-p.ll']],
    [[10, 20, 30, 31], [], []],
  ])('numbered %j have the gaps %j', async (numbers, problems, doubted) => {
    const trace = await open(folder(Object.fromEntries(numbers.map((n) => [`${n}-p.ll`, ll(n)]))));
    const unprinted = trace.timeline().passes.filter((pass) => pass.unprinted);
    expect([problemsIn(trace), unprinted.map(({ file }) => file)]).toEqual([problems, doubted]);
  });

  test('two compiles are not joined', async () => {
    const trace = await open(folder({ 'x.1.a.ll': ll(1), 'x.2.b.ll': ll(2), 'y.1.a.ll': ll(3), 'y.2.c.ll': ll(4) }));
    expect(trace.functions.map(({ name, module }) => [name, module, passesOf(trace, name)])).toEqual([
      ['f', 'x', ['b']],
      ['f#2', 'y', ['c']],
    ]);
  });

  test.each<[Contents, string]>([
    [{ '1.txt': PROSE, '2.txt': PROSE }, 'found text with no IR in it'],
    [{ 'test1.c': 'int a;\n', 'test2.c': 'int b;\n' }, 'it is source code'],
    [{ 'a.x': 'one = two(3);\n', 'b.x': 'let four = [five];\n' }, 'no dumps in it;'],
    [{ 'v1.x': 'one = two(3);\n', 'v2.x': 'let four = [five];\n', 'a.c': '', 'b.c': '' }, 'no dumps in it;'],
    [{ '1-a.wasm': ELF, '2-b.wasm': ELF }, 'disassemble it'],
    [{ 'hash/k.ttir': mlir(1), 'other/k.ttir': mlir(1) }, 'hash: it is a folder'],
    [{ 'a.log': LOG }, 'a directory of logs; open one of them'],
    [{ 'a.log': LOG, 'b.log': LOG, 'c.ll': ll(1) }, 'a.log'],
  ])('%j is refused', async (contents, message) => {
    const { status, stderr } = await irstep(['list', folder(contents)]);
    expect([status, stderr.split('\n')]).toEqual([2, [expect.stringContaining(message), '']]);
  });
});

describe('functions are joined by name', () => {
  test('and may come and go', async () => {
    const [f, g, h] = [ll(1), ll(1, 'g'), ll(1, 'h')];
    const trace = await open(folder({ '1-a.ll': f + g, '2-b.ll': h + f, '3-c.ll': f, '4-d.ll': g + f }));
    expect(trace.functions.map(({ name, present }) => [name, present, passesOf(trace, name)])).toEqual([
      ['f', true, ['b', 'c', 'd']],
      ['g', true, ['b removes', 'd makes']],
      ['h', false, ['b makes', 'c removes']],
    ]);
  });

  test('a dump of one function does not remove the others', async () => {
    const trace = await open(
      folder({ '1-a.ll': ll(1) + ll(1, 'g'), '2-b.ll': `; *** IR Dump After B on f ***\n${ll(2)}` }),
    );
    expect([passesOf(trace, 'f'), passesOf(trace, 'g'), trace.select('g').present]).toEqual([['b'], [], true]);
  });

  test('those of one name keep to their scopes', async () => {
    const [x, y] = [`module @x {\n${mlir(1)}}\n`, `module @y {\n${mlir(2)}}\n`];
    const trace = await open(listOf({ 'a.mlir': x + y, 'b.mlir': y + x }));
    expect([changesOf(trace, 'f'), changesOf(trace, 'f#2')]).toEqual([[], []]);
  });

  test('plain lines continue the only function, and otherwise stand alone', async () => {
    const one = await open(listOf({ 'a.ll': ll(1), 'b.ptx': PTX }));
    expect(namesIn(one)).toEqual(['f']);
    expect(bodyOf(new Replay(one.timeline()).seek('end')).join('\n')).toContain('mov.u32 %r1, 7;');
    const two = await open(listOf({ 'a.ll': ll(1) + ll(1, 'g'), 'b.ptx': PTX, 'c.sass': PTX }));
    expect(namesIn(two)).toEqual(['f', 'g', '(text)']);
    expect([passesOf(two, 'f'), passesOf(two, '(text)')]).toEqual([
      ['b partial', 'c partial'],
      ['b first', 'c'],
    ]);
    expect(namesIn(await open(listOf({ 'a.wat': wat(1), 'b.ll': ll(1) })))).toEqual(['f']);
  });

  test('lone functions of different names are paired only on request', async () => {
    const paths = listOf({ 'a.ll': ll(1, 'src'), 'b.ll': ll(2, 'tgt') });
    expect(namesIn(await open(paths))).toEqual(['src', 'tgt']);
    const paired = await open(paths, { pairsLoneFunctions: true });
    expect(namesIn(paired)).toEqual(['src']);
    expect(paired.timeline('tgt').passes[0].remark).toContain('tgt is taken to be src');
  });
});

describe('files that are named one by one', () => {
  test.each([
    ['1-a.ll 10-c.ll 2-b.ll', '10-c.ll comes before 2-b.ll; .* give the directory'],
    ['10-c.ll 1-a.ll 2-b.ll', '10-c.ll comes before 1-a.ll'],
    ['input.ll 1-a.ll 10-c.ll 2-b.ll', '10-c.ll comes before 2-b.ll'],
    ['gvn-2.ll sroa-1.ll', 'gvn-2.ll comes before sroa-1.ll'],
    ['1-a.ll 2-b.ll input.ll', '1-a.ll comes before input.ll'],
    ['after.ll before.ll', 'after.ll comes before before.ll'],
    ['p1/f.ll p10/f.ll p2/f.ll', 'p10/f.ll comes before .*p2/f.ll; .* sort -V'],
  ])('keep the order %s of a wildcard, with a warning', async (names, warning) => {
    const paths = listOf(Object.fromEntries(names.split(' ').map((name, at) => [name, ll(at)])));
    const { stdout, stderr } = await irstep(['passes', ...paths, '--json']);
    expect(JSON.parse(stdout).map(({ file }: { file: string }) => file)).toEqual(paths.slice(1));
    expect(stderr).toMatch(new RegExp(`warning: .*MAY BE FALSE.*${warning}`));
  });

  test.each([
    'input.ll 1-a.ll 2-b.ll 10-c.ll',
    '3-c.ll 2-b.ll 1-a.ll',
    'x.1.ll x.2.ll y.1.ll y.2.ll',
    't12/f.ll t3/f.ll',
  ])('draw no warning as %s', async (names) => {
    const paths = listOf(Object.fromEntries(names.split(' ').map((name) => [name, ll(1)])));
    expect(problemsIn(await open(paths))).toEqual([]);
  });

  test('keep their order, and /dev/null has no functions', async () => {
    const [z, a] = listOf({ 'z.ll': ll(1), 'a.ll': ll(2) });
    expect(passesOf(await open(['/dev/null', z, a, '/dev/null']))).toEqual(['z makes', 'a', '/dev/null removes']);
  });

  test.each([
    [PROSE, 'found text with no IR in it'],
    [ELF, 'found an ELF binary'],
    [LOG, 'it is a log of several passes'],
  ])('are refused for %j', async (text, message) => {
    const paths = listOf({ 'a.ll': ll(1), b: text });
    await expect(openTrace(paths)).rejects.toThrow(new RegExp(`^${paths[1]}: ${message}`));
  });

  test('are read by a profile, though they have no banner', async () => {
    const profile = files.write(
      JSON.stringify({ name: 'toy', banner: '^== (\\w+)', function: '^func (\\w+)' }),
      'toy.json',
    );
    const trace = await open(
      folder({ '1-a.toy': 'func f\n  x = 1\n', '2-b.toy': 'func f\n  x = 2\nfunc g\n  y = 1\n' }),
      { profile },
    );
    expect([passesOf(trace, 'f'), passesOf(trace, 'g')]).toEqual([['b'], ['b makes']]);
  });
});

test.each<[string, (text: string) => string | Buffer]>([
  ['CRLF and a BOM', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['colour', (text) => text.replaceAll('add', '\x1b[1madd\x1b[0m')],
  ['an indent', (text) => text.replace(/^(?=.)/gm, '    ')],
  ['no last newline', (text) => text.trimEnd()],
])('files with %s read as clean ones do', async (_, vary) => {
  const contents = { '1-a.ll': vary(ll(1)), '2-b.ll': vary(ll(2)) };
  for (const trace of [await open(folder(contents)), await open(listOf(contents))])
    expect([changesOf(trace, 'f'), problemsIn(trace)]).toEqual([[expect.stringContaining('%2 = add i32 %0, 2')], []]);
});

test('an indented comment of assembly is no margin', async () => {
  const text = '  # begin\n  mov r1, 2\n    add r1, r1\nf:\n  ret\n';
  const root = folder({ '1-a.s': text, '2-b.s': text });
  expect((await irstep(['extract', root])).stdout).toBe(text);
});

test('extract gives the file itself, and compare finds the file where two folders part', async () => {
  const second = `; a comment\n${ll(2)}`;
  const [good, bad] = [3, 4].map((n) =>
    folder({ '1-a.ll': ll(1), '2-b.ll': second, '3-c.ll': ll(n), '4-d.ll': ll(n) }),
  );
  expect(await json('extract', good, '--at', 'pass:b')).toMatchObject({
    text: second,
    file: '2-b.ll',
    extension: 'll',
  });
  expect((await irstep(['extract', good, '--at', 'start'])).stdout).toBe(ll(1));
  expect((await irstep(['compare', good, bad])).stdout).toMatch(/\bc\b/);
  expect((await irstep(['check', good])).status).toBe(0);
});

test('the advice on source locations is for the language at that step', async () => {
  const root = folder({ 'k.ttir': mlir(1), 'k.llir': ll(1), 'k.ptx': PTX });
  const adviceAt = async (at: string) => (await irstep(['show', root, '-f', 'f', '--source', '--at', at])).stderr;
  expect(await adviceAt('start')).toContain('--mlir-print-debuginfo');
  expect(await adviceAt('pass:llir')).toContain(' -g');
  expect(await adviceAt('end')).toMatch(/no source locations\n$/);
});

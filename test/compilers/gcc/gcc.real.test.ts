import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace, Replay } from '../../../source/index.js';
import { Files, irstep, json } from '../../support/cli.js';
import { dumpAll, dumpInto, ERRORS_CPP, GCC_RELEASES, gccDumps, gccFor, SHAPES_C } from '../../support/gcc.js';
import { Headless } from '../../support/headless.js';
import { available } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());

const fresh = () => `${files.write('')}.dumps`;
const fileOf = (directory: string, pass: string) =>
  `${directory}/${readdirSync(directory).find((name) => name.endsWith(pass))}`;
const changing = async (directory: string, name: string) =>
  (await json('passes', directory, '-f', name)).map((pass) => pass.name);

describe.runIf(available('TOOLS', 'gcc-12 and g++-12', GCC_RELEASES.length > 0))("GCC's dumps", () => {
  const gcc = gccFor(SHAPES_C);
  const shapes = (modifiers = '-blocks-lineno', ...flags: string[]) =>
    gccDumps(gcc, SHAPES_C, ['-O2', ...flags, ...dumpAll(modifiers)]);
  const copyOf = (directory: string) => {
    const copy = fresh();
    cpSync(directory, copy, { recursive: true, preserveTimestamps: true });
    return copy;
  };

  test('the functions are those of the assembly, and clones name their origin', async () => {
    const assembly = execFileSync(gcc, ['-O2', '-w', '-S', SHAPES_C, '-o', '-'], { encoding: 'utf8' });
    const emitted = [...assembly.matchAll(/\.type\t(\S+), @function/g)].map(([, name]) => name);
    const listed = await json('list', await shapes());
    const present = listed.filter((each) => each.present).map(({ name }) => name);
    expect(present.sort()).toEqual(emitted.filter((name) => !name.endsWith('.cold')).sort());
    expect(listed.flatMap(({ name, cloneOf }) => (cloneOf ? `${name} ${cloneOf}` : []))).toEqual([
      'report.part.0 report',
      'refuse.constprop.0 refuse',
      'scale.constprop.0.isra.0 scale',
    ]);
  });

  test('inlining is the work of inline alone, although later IPA files still print the call', async () => {
    const directory = await shapes();
    expect(readFileSync(fileOf(directory, 'i.pure-const'), 'utf8')).toContain('= report.part.0 (');
    const passes = await json('passes', directory, '-f', 'twice', '--diff');
    const removers = passes.filter(({ changes }) =>
      changes.some(({ before, after }) => before?.includes('report.part.0 (') && !after?.includes('report.part.0 (')),
    );
    expect(removers.map(({ name }) => name)).toEqual(['inline (ipa)']);
  });

  test('a change by a pass that has no dump is not attributed to the next pass alone', async () => {
    const passes = await json('passes', await shapes(), '-f', 'report', '--diff');
    const strips = passes.filter(({ changes }) =>
      changes.some(
        ({ before, after }) => /__builtin_expect|predicted/.test(before ?? '') && !/expect|predicted/.test(after ?? ''),
      ),
    );
    expect(strips.map(({ covers }) => covers)).toContainEqual(['strip_predict_hints']);
    expect(strips.filter(({ covers }) => !covers)).toEqual([]);
  });

  test.each(['', '-blocks-lineno-vops-details'])('the same passes change a function with "%s"', async (modifiers) => {
    const [usual, other] = [await shapes(), await shapes(modifiers, ...(modifiers ? ['-g'] : []))];
    for (const name of ['sum', 'lookalikes']) {
      const [expected, found] = [await changing(usual, name), await changing(other, name)];
      // With `-vops`, passes also change the lines about memory.
      expect(found).toEqual(modifiers ? expect.arrayContaining(expected) : expected);
    }
  });

  test('functions that are printed with one signature keep their own bodies', async () => {
    const trace = await openTrace(
      await gccDumps(gccFor(ERRORS_CPP), ERRORS_CPP, ['-O2', ...dumpAll('-blocks-lineno')]),
    );
    const rivals = trace.functions.filter(({ name }) => /^_Z5total|^_ZN5GuardD/.test(name));
    expect(rivals).toHaveLength(4);
    for (const source of rivals) {
      const timeline = trace.timeline(source);
      const idle = timeline.passes.filter(({ name }) => /^(?:omplower|visibility|comdats)/.test(name));
      expect(idle.map(({ from, to }) => new Replay(timeline).seek(to).diff(from))).toEqual([[], [], []]);
    }
    trace.close();
  });

  test('a source line is followed from GIMPLE into RTL', async () => {
    const entries = await json('history', await shapes(), 'shapes.c:16', '-f', 'sum');
    expect(entries.map(({ pass }) => pass)).toEqual(expect.arrayContaining(['ssa', 'einline', 'expand (rtl)']));
  });

  test('a value that lasts until expand is removed there, with no replacement', async () => {
    const entries = await json('history', await shapes(), 'n', '-f', 'sum');
    expect(entries.at(-1)).toMatchObject({ pass: 'expand (rtl)', role: 'removed', replacedBy: [] });
  });

  test('the lines of -fopt-info are the remarks of their passes, and -details adds the rest', async () => {
    const told = spawnSync(gcc, ['-O2', '-w', '-S', SHAPES_C, '-o', '/dev/null', '-fopt-info'], { encoding: 'utf8' });
    const said = [...told.stderr.matchAll(/optimized: +(.*)/g)].map(([, message]) => message);
    const remarks = await json('remarks', await shapes('-optimized'));
    const passed = remarks.filter(({ kind }) => kind === 'passed');
    expect(passed.map(({ message }) => message)).toEqual(expect.arrayContaining(said));
    expect(passed).toContainEqual(
      expect.objectContaining({ function: 'sum', pass: 'einline', location: expect.objectContaining({ line: 16 }) }),
    );
    expect(passed.filter(({ pass }) => pass === 'inline (ipa)').map((each) => each.function)).toContain('twice');
    expect(remarks.filter(({ pass }) => /alias|ira/.test(pass))).toEqual([]);
    const missed = await json('remarks', await shapes('-missed'));
    expect(missed.filter(({ message }) => /profile-id|^threading/.test(message))).toEqual([]);
    const detailed = await json(
      'remarks',
      await shapes('-blocks-lineno-vops-details', '-g'),
      '-f',
      'sum',
      '--at',
      'pass:ccp1',
    );
    expect(detailed.map(({ message }) => message)).toContainEqual(expect.stringMatching(/^Removing dead stmt/));
  });

  test('with -flto -c, the functions that are present are those that the early passes left', async () => {
    const code =
      'static int square(int x) { return x * x; }\nint f(int x) { return square(x); }\nint g(void) { return 1; }';
    const directory = await dumpInto(fresh(), gcc, files.write(code, 'early.c'), ['-O2', '-flto', ...dumpAll()]);
    expect((await json('list', directory)).map(({ name, present }) => [name, present]).sort()).toEqual([
      ['f', true],
      ['g', true],
      ['square', false],
    ]);
  });

  test('an LTO link has no unprinted passes', async () => {
    const [directory, source] = [fresh(), files.write('int main(int n) { return n * 3 + 1; }', 'linked.c')];
    mkdirSync(directory);
    execFileSync(gcc, ['-w', '-O2', '-flto', source, '-o', `${directory}/prog`, ...dumpAll()]);
    const passes = await json('passes', directory, '-f', 'main#2', '--all');
    expect(passes.map(({ name }) => name)).toEqual(expect.arrayContaining(['inline (ipa)', 'final (rtl)']));
    expect(passes.filter(({ unprinted }) => unprinted)).toEqual([]);
  });

  test('compare ignores the numbers that GCC counts through the whole source file', async () => {
    const other = 'int puts(const char *);\nint first(int c) { if (c) goto out; puts("x"); out: return c; }\n';
    const longer = files.write(other + readFileSync(SHAPES_C, 'utf8'), 'shapes.c');
    const dumps = await dumpInto(fresh(), gcc, longer, ['-O2', ...dumpAll('-blocks-lineno')]);
    const verdicts = await json('compare', await shapes(), dumps);
    expect(verdicts.filter(({ same }) => !same).map((each) => each.function)).toEqual(['first']);
  });

  test('-uid, which the first dump leaves out of a signature, is no change', async () => {
    const directory = await gccDumps(gcc, SHAPES_C, ['-fdump-tree-gimple-uid', '-fdump-tree-omplower-all']);
    expect(await json('passes', directory, '-f', 'sum')).toEqual([]);
  });

  test('above a diff, what the pass did comes before what it tried', async () => {
    const trace = await openTrace(await gccDumps(gcc, SHAPES_C, ['-O3', '-fdump-tree-all-optimized-missed']));
    const ui = new Headless(trace, { columns: 160, rows: 50 }, { function: 'sum', at: 'pass:vect' });
    ui.press('P');
    expect(/passed .*|missed .*/.exec(ui.frame)?.[0]).toContain('loop vectorized');
  });

  test('history suggests the versions of a variable, and gives each entry one line', async () => {
    expect((await irstep(['history', await shapes(), 's', '-f', 'sum'])).stderr).toMatch(/near names: s_\d+, s_\d+/);
    const detailed = await shapes('-blocks-lineno-vops-details', '-g');
    const { stdout } = await irstep(['history', detailed, 'shapes.c:15', '-f', 'sum']);
    expect(stdout).toMatch(/if \(.* else goto/);
    expect(stdout + (await irstep(['history', detailed, 'shapes.c:17', '-f', 'sum'])).stdout).not.toContain('\\n');
  });

  test('compare finds a pass that was switched off', async () => {
    const [verdict] = await json(
      'compare',
      await shapes(),
      await shapes('-blocks-lineno', '-fdisable-tree-ivopts'),
      '-f',
      'sum',
    );
    expect(verdict).toMatchObject({ same: false, a: { name: 'ivopts' }, b: null });
  });

  test('with only some passes dumped, the others may be the cause', async () => {
    const directory = await gccDumps(gcc, SHAPES_C, ['-O2', '-fdump-tree-all']);
    const doubted = (await json('passes', directory, '-f', 'twice')).filter(({ unprinted }) => unprinted);
    expect(doubted.map(({ name }) => name)).toEqual(['fixup_cfg3']);
    const few = await gccDumps(gcc, SHAPES_C, ['-O2', '-fdump-tree-ssa', '-fdump-tree-optimized']);
    expect(await json('passes', few, '-f', 'sum')).toMatchObject([{ name: 'optimized', unprinted: true }]);
  });

  test.each(['t.gimple', 't.ccp1', 'i.visibility', 'r.combine'])('the file of %s opens on its own', async (pass) => {
    const directory = await shapes();
    const shown = async (path: string) =>
      (await json('show', path, '-f', 'sum', '--at', `pass:${pass.slice(2)}`)).blocks.map(({ instructions }) =>
        instructions.map(({ text }) => text),
      );
    expect(await shown(fileOf(directory, pass))).toEqual(await shown(directory));
  });

  test('a stream has every state and names no pass', async () => {
    const log = files.write('');
    execFileSync(gcc, ['-O2', '-w', '-S', SHAPES_C, '-o', '/dev/null', `-fdump-tree-all=${log}`]);
    const passes = await json('passes', log, '-f', 'sum');
    expect(new Set(passes.map(({ name }) => name))).toEqual(new Set(['(between dumps)']));
    expect(passes[0].remark).toContain('GCC names no pass');
    const last = async (path: string, at: string) => (await irstep(['show', path, '-f', 'sum', '--at', at])).stdout;
    expect(await last(log, 'end')).toBe(await last(await shapes(''), 'pass:optimized'));
  });

  describe('of several compiles', () => {
    const small = (text = '') =>
      files.write(
        `${text}int f(int *a) { int s = 0; for (int i = 0; i < 9; i++) s += a[i]; return s; }\nint g(int x) { return x; }\n`,
        'small.c',
      );
    const passesOf = async (directory: string) => {
      const { stdout, stderr } = await irstep(['passes', directory, '-f', 'f', '--all', '--json']);
      return { passes: JSON.parse(stdout).map(({ name }) => name), stderr };
    };
    const compile = (directory: string, flags: string[], compiler = gcc, source = small()) =>
      dumpInto(directory, compiler, source, flags);

    test.each([
      ['a higher level', ['-O3', ...dumpAll()], ['-O1', ...dumpAll()]],
      ['a lower level', ['-O0', ...dumpAll()], ['-O2', ...dumpAll()]],
      ['any optimization', ['-O2', ...dumpAll()], ['-O0', ...dumpAll()]],
      ['only trees dumped', ['-O2', '-fdump-tree-all'], ['-O1', '-fdump-tree-all']],
      ['one more pass', ['-O2', ...dumpAll()], ['-O2', '-fno-ivopts', ...dumpAll()]],
    ])(
      'the files of an earlier compile with %s are left out, or warned of if the times are lost',
      async (_, earlier, later) => {
        const directory = await compile(await compile(fresh(), earlier), later);
        const mixed = await passesOf(directory);
        expect(mixed.passes).toEqual((await passesOf(await compile(fresh(), later))).passes);
        expect(mixed.stderr).toContain('is from an earlier compile');
        for (const name of readdirSync(directory)) utimesSync(`${directory}/${name}`, 999, 999);
        expect((await passesOf(directory)).stderr).toContain('are of several compiles');
      },
    );

    test('the files of an earlier compile that only dumped more passes are kept', async () => {
      const directory = await compile(fresh(), ['-O2', ...dumpAll()]);
      const { passes } = await passesOf(directory);
      expect((await passesOf(await compile(directory, ['-O2', '-fdump-tree-all']))).passes).toEqual(passes);
    });

    test.each(['t.gimple', 't.omplower', 't.pre', 'r.final'])('a touch of %s loses nothing', async (pass) => {
      const directory = await compile(fresh(), ['-O2', ...dumpAll()]);
      const { passes } = await passesOf(directory);
      for (const time of [Date.now() / 1000 + 3600, 999]) {
        utimesSync(fileOf(directory, pass), time, time);
        expect((await passesOf(directory)).passes).toEqual(passes);
      }
    });

    test.runIf(GCC_RELEASES.length > 1)('the files of another release are left out', async () => {
      const flags = ['-O2', ...dumpAll()];
      const mixed = await passesOf(await compile(await compile(fresh(), flags, gccFor(SHAPES_C, 11)), flags));
      expect(mixed.passes).toEqual((await passesOf(await compile(fresh(), flags))).passes);
    });

    test('the files of an earlier version of the source are recognised by their uids, even in a copy', async () => {
      const directory = await compile(fresh(), ['-O2', '-fdump-tree-pre']);
      await compile(directory, ['-O2', '-fdump-tree-ssa', '-fdump-tree-optimized'], gcc, small('int more;\n'));
      utimesSync(fileOf(directory, 't.pre'), 999, 999);
      for (const pass of ['t.ssa', 't.optimized']) utimesSync(fileOf(directory, pass), 999.001, 999.001);
      expect((await passesOf(directory)).passes).toEqual(['ssa', 'optimized']);
    });

    test('a plain copy, whose files were written in any order, is whole', async () => {
      const [directory, copy] = [await compile(fresh(), ['-O2', ...dumpAll()]), fresh()];
      mkdirSync(copy);
      for (const name of readdirSync(directory).reverse()) cpSync(`${directory}/${name}`, `${copy}/${name}`);
      expect(await passesOf(copy)).toEqual({ ...(await passesOf(directory)), stderr: '' });
    });

    test.each([
      ['-fopenmp', 'void f(int *a) {\n#pragma omp parallel\n a[0] = 1; }'],
      ['-fsanitize=address', 'int g[9]; int f(int x) { return g[x]; }'],
      ['-O2', '__attribute__((target_clones("avx2", "default"))) int f(int x) { return x + 1; }'],
      ['-O2', 'int f(int x) { int inner(void) { return x; } return inner(); }'],
    ])('a single compile with %s has no stale files, however long it takes: %s', async (flag, code) => {
      const slow = Array.from({ length: 60 }, (_, at) => `int pad${at}(int x) { return x * ${at}; }`).join('\n');
      const source = files.write(`${code}\n${slow}\n`, 'late.c');
      expect((await passesOf(await compile(fresh(), [flag, ...dumpAll()], gcc, source))).stderr).toBe('');
    });

    test('functions of other source files are listed apart', async () => {
      const directory = await compile(fresh(), ['-fdump-tree-ssa']);
      await compile(directory, ['-fdump-tree-ssa'], gcc, files.write('int g(void) { return 7; }', 'other.c'));
      expect((await json('list', directory)).map(({ name, module }) => `${name} ${module}`)).toEqual([
        'g other.c',
        'f small.c',
        'g#2 small.c',
      ]);
    });
  });

  test.each(['t.ch2', 'r.combine'])(
    'a file of %s that is cut off is reported, and the next pass covers it',
    async (pass) => {
      const directory = copyOf(await shapes());
      const path = fileOf(directory, pass);
      const [text, { mtime }] = [readFileSync(path, 'utf8'), statSync(path)];
      const end = text.indexOf(';; Function', text.indexOf(';; Function sum') + 1);
      writeFileSync(path, text.slice(0, end - 200));
      utimesSync(path, mtime, mtime);
      const { stdout, stderr } = await irstep(['passes', directory, '-f', 'sum', '--json']);
      expect(stderr).toMatch(new RegExp(`${pass}, line \\d+: the dump is cut off`));
      expect(JSON.parse(stdout).flatMap(({ covers = [] }) => covers)).toContainEqual(
        expect.stringContaining(pass.slice(2)),
      );
      // The functions after the cut are not in the file at all.
      const later = await json('passes', directory, '-f', 'report');
      expect(later.filter(({ unprinted }) => unprinted)).toHaveLength(1);
      rmSync(directory, { recursive: true });
    },
  );

  test.each([
    ['-fdump-rtl-expand-slim', '-slim'],
    ['-fdump-tree-ssa-raw', '-raw'],
    ['-fdump-tree-ssa-gimple', '-gimple'],
  ])('%s is refused, naming the option', async (flag, name) => {
    const { stderr } = await irstep(['passes', await gccDumps(gcc, SHAPES_C, ['-O2', flag]), '-f', 'sum']);
    expect(stderr).toMatch(new RegExp(`cannot read .* dumped with .*${name}`));
  });

  test('a crash is attributed to its pass, and the functions not yet compiled are not shown as removed', async () => {
    const directory = fresh();
    await expect(dumpInto(directory, gcc, SHAPES_C, ['-O2', ...dumpAll(), '-fdisable-rtl-reload'])).rejects.toThrow(
      /during RTL pass: combine/,
    );
    const trace = await openTrace(directory);
    expect(trace.timeline(trace.crashedIn).passes.at(-1)).toMatchObject({ name: 'combine (rtl)', crashed: true });
    const whole = await json('list', await shapes());
    const emitted = whole.filter(({ present }) => present).map(({ name }) => name);
    expect(trace.functions.filter(({ present }) => present).map(({ name }) => name)).toEqual(
      expect.arrayContaining(emitted),
    );
    expect(trace.problems.map(({ message }) => message)).toEqual([expect.stringContaining('crashed in combine (rtl)')]);
  });
});

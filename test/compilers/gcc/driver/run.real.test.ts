import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { irstep, json } from '../../../support/cli.js';
import { GCC_RELEASES } from '../../../support/gcc.js';
import { IRSTEP, Pty } from '../../../support/pty.js';
import { has, Project } from '../../../support/tools.js';
import { available } from '../../../support/traces.js';

const SUM = 'int sum(int *a, int n) {\n  int s = 0;\n  for (int i = 0; i < n; i++) s += a[i];\n  return s;\n}\n';
const MAIN = 'int sum(int *, int);\nint main(int n, char **v) { int a[] = {0, 0}; return sum(a, n); }\n';
const SOURCES = { 'x.c': SUM, 'main.c': MAIN, 'b/x.c': MAIN, 'out/keep': '' };
const gcc = `gcc-${GCC_RELEASES[0]}`;

/** Runs irstep in this process, with the compiler in the project and temporary files in its scratch directory. */
async function run(project: Project, words: string, ...options: string[]) {
  vi.stubEnv('TMPDIR', project.scratch);
  const command = ['env', '-C', project.directory, ...words.split(' ')];
  const result = await irstep(['run', ...options, '--', ...command]).finally(() => vi.unstubAllEnvs());
  expect(readdirSync(project.scratch)).toEqual([]);
  return { ...result, names: result.stdout.match(/^\S+/gm) };
}

const contents = (project: Project) =>
  Object.keys(project.state())
    .filter((name) => statSync(project.path(name)).isFile())
    .sort()
    .map((name) => [name, readFileSync(project.path(name), 'latin1')]);

/** Runs a command by itself and then under irstep, from the same files. It must leave the same ones, and say the same. */
async function runAsWithout(project: Project, words: string, ...options: string[]) {
  const before = `${project.directory}-before`;
  cpSync(project.directory, before, { recursive: true });
  const [program, ...args] = words.split(' ');
  const { stderr } = spawnSync(program, args, { cwd: project.directory, encoding: 'utf8' });
  const expected = contents(project);
  rmSync(project.directory, { recursive: true });
  cpSync(before, project.directory, { recursive: true });
  const result = await run(project, words, ...options);
  expect(contents(project)).toEqual(expected);
  const said = (text: string) => text.split('\n').filter((line) => line !== '' && !line.startsWith('irstep: '));
  expect(said(result.stderr)).toEqual(said(stderr));
  return result;
}

const savedBy = (project: Project) => `${project.directory}-dumps`;

describe.runIf(available('TOOLS', 'gcc', GCC_RELEASES.length > 0))('run -- gcc', () => {
  const CASES: [flags: string, compiles: number, names: string[]][] = [
    ['-O2 -g -c x.c -MD -MP -o out/y.o', 1, ['sum']],
    ['-S x.c main.c', 1, ['sum', 'main']],
    ['-g x.c main.c -o out/prog', 1, ['sum', 'main']],
    ['@flags', 1, ['renamed']],
    ['@flags -fstack-usage -pipe', 2, ['renamed']],
    ['-MD x.c main.c', 2, ['sum', 'main']],
    ['x.c b/x.c', 2, ['sum', 'main']],
    ['-c x.c -save-temps -Wp,-MMD,out/deps -aux-info out/protos', 2, ['sum']],
    ['-c x.c --coverage -frandom-seed=1 -o out/x.o', 2, ['sum', '_sub_I_00100_0', '_sub_D_00100_1']],
    ['-c x.c -g -gsplit-dwarf -fcallgraph-info', 2, ['sum']],
    ['-S x.c -O2 -g -fverbose-asm', 2, ['sum']],
    ['-c x.c -O3 -fopt-info-missed', 2, ['sum']],
    ['-c x.c -fdump-tree-ssa -fdump-tree-optimized=out/last -dumpdir out/ -dumpbase own', 2, ['sum']],
  ];

  test.each(CASES.map((each, at) => [`gcc-${GCC_RELEASES[at % GCC_RELEASES.length]}`, ...each] as const))(
    '%s %s leaves what it would without irstep, in %i compiles',
    async (compiler, flags, compiles, names) => {
      const project = new Project({ ...SOURCES, flags: `-c 'x\\.c' -I "no such" -Dsum=renamed` });
      const words = `${compiler} ${flags}`;
      const result = await runAsWithout(project, words);
      expect([result.status, result.names]).toEqual([0, names]);
      expect(result.stderr).not.toContain('irstep:');
      expect((await project.plan(words)).directory?.isWrittenByReal ? 1 : 2).toBe(compiles);
    },
  );

  test('--save keeps what opens later, with the remarks of each pass', async () => {
    const project = new Project(SOURCES);
    const { stdout } = await run(project, `${gcc} -O3 -c x.c`, '--save', savedBy(project));
    expect(await irstep(['list', savedBy(project)])).toEqual({ status: 0, stdout, stderr: '' });
    expect((await irstep(['remarks', savedBy(project)])).stdout).toMatch(/vect[\s\S]*loop vectorized/);
  });

  test.each(['-fopt-info-vec-all=out/info', '-fdump-tree-vect-details'])('%s adds to the remarks', async (flag) => {
    const project = new Project(SOURCES);
    await run(project, `${gcc} -O3 -c x.c ${flag}`, '--save', savedBy(project));
    expect((await irstep(['remarks', savedBy(project)])).stdout).toContain('vectorized 1 loops in function');
  });

  test.each(['', '=out/profiles'])('-fprofile-use%s dumps the compile that has the profile', async (where) => {
    const project = new Project(SOURCES);
    project.run(`${gcc} -O1 -fprofile-generate${where} x.c main.c -o prog`);
    project.run('./prog');
    await run(project, `${gcc} -O1 -fprofile-use${where} x.c main.c -o prog`, '--save', savedBy(project));
    const dump = readdirSync(savedBy(project)).find((name) => /^x\.c.*optimized$/.test(name));
    expect(readFileSync(`${savedBy(project)}/${dump}`, 'utf8')).toMatch(/sum[^\n]*\(hot\)|count 1 \(precise\)/);
  });

  test('with -flto, a compile says what it lacks, and the link has the rest', async () => {
    const project = new Project(SOURCES);
    const compiled = await runAsWithout(project, `${gcc} -O1 -flto -frandom-seed=1 -c x.c main.c`);
    expect(compiled.stderr).toContain('stop after the early passes');
    rmSync(`${project.directory}-before`, { recursive: true });
    const linked = await runAsWithout(project, `${gcc} -O1 x.o main.o`, '--save', savedBy(project));
    expect(linked.names).toContain('main');
    const passes = await json('passes', savedBy(project), '-f', 'main', '--all');
    expect(passes.map(({ name }) => name)).toContain('final (rtl)');
  });

  test.each([
    ['-E x.c -o x.i', 'it only preprocesses'],
    ['-fsyntax-only x.c', 'runs no pass'],
    ['-shared out/x.o', 'it only links'],
    ['-c x.c -fno-such-option', 'exited with status 1'],
    ['-c missing.c -fstack-usage', 'exited with status 1'],
    ['-c broken.c', 'exited with status 1'],
  ])('%s says why there is nothing to open', async (flags, message) => {
    const project = new Project({ ...SOURCES, 'broken.c': 'int f( {' });
    project.run(`${gcc} -c x.c -o out/x.o`);
    const result = await runAsWithout(project, `${gcc} ${flags}`);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  test('after an error in a late pass, what was dumped opens', async () => {
    const late = 'void no(void) __attribute__((error("too late")));\nvoid late(void) { no(); }\n';
    const { names, stderr } = await runAsWithout(new Project({ 'x.c': SUM + late }), `${gcc} -c x.c`);
    expect(names).toEqual(['sum', 'late']);
    expect(stderr).toContain(`${gcc} exited with status 1; the passes up to there can be opened`);
  });

  test('--only and -f take a C++ name', async () => {
    const project = new Project({ 'x.cpp': `namespace n { ${SUM} }\nint other() { return 1; }` });
    const words = `g++-${GCC_RELEASES[0]} -c x.cpp`;
    expect((await run(project, words, '--only', 'n::sum')).names).toEqual(['_ZN1n3sumEPii']);
    expect((await run(project, words, '-f', 'nothing')).stderr).toContain('no function "nothing"');
  });

  test('is known as cc in compile_commands.json, and behind a script', async () => {
    const project = new Project({ ...SOURCES, script: `#!/bin/sh\ncd b && exec ${gcc} "$@"` });
    symlinkSync(`/usr/bin/${gcc}`, project.path('cc'));
    const entry = { directory: project.path('out'), file: '../x.c', command: '../cc -c ../x.c' };
    project.write('compile_commands.json', JSON.stringify([entry]));
    expect((await irstep(['run', project.path('x.c')])).stdout).toMatch(/^sum /);
    expect(readdirSync(project.path('out'))).toEqual(['keep']);
    expect((await run(project, './script -c x.c')).names).toEqual(['main']);
  });

  test.runIf(has('ccache'))('fills a cache, and dumps what is in it', async () => {
    const project = new Project(SOURCES);
    const ccache = `CCACHE_DIR=${project.path('cache')} ccache`;
    for (const _ of [1, 2]) expect((await run(project, `${ccache} ${gcc} -c x.c`)).names).toEqual(['sum']);
    expect(project.run(`env ${ccache} --print-stats`)).toMatch(/^direct_cache_hit\t1|^preprocessed_cache_hit\t1/m);
  });

  test('reads standard input, unless that takes two compiles', () => {
    const project = new Project();
    const piped = (...flags: string[]) =>
      spawnSync(process.execPath, [IRSTEP, 'run', '--', gcc, '-xc', '-', '-c', '-o', 'x.o', ...flags], {
        cwd: project.directory,
        input: SUM,
        encoding: 'utf8',
      });
    expect(piped('--coverage')).toMatchObject({ status: 2, stderr: expect.stringContaining('read only once') });
    expect(piped().stdout).toMatch(/^sum /);
    expect(readdirSync(project.directory)).toEqual(['x.o']);
  });

  function stepper(project: Project, words: string, ...options: string[]) {
    const command = ['env', '-C', project.directory, ...words.split(' ')];
    const pty = Pty.irstep(['run', ...options, '--', ...command], { columns: 160, env: { TMPDIR: project.scratch } });
    onTestFinished(() => pty.close());
    return pty;
  }

  test('the stepper shows the source, and has no module to save', async () => {
    const project = new Project(SOURCES);
    const pty = stepper(project, `${gcc} -O1 -c main.c x.c`, '-f', 'sum');
    await pty.until('s = 0;');
    await pty.type('s', 'for (int i = 0; i < n; i++)');
    await pty.type('e', 'there is no module');
    pty.child.write('q');
    expect(await pty.exited).toMatchObject({ exitCode: 0 });
    expect(readdirSync(project.scratch)).toEqual([]);
  });

  test('Ctrl+C leaves only what --save asked for', async () => {
    const project = new Project({ ...SOURCES, 'slow/as': '#!/bin/sh\ntouch assembling; sleep 600' });
    const pty = stepper(project, `${gcc} -B slow/ -c x.c`, '--save', savedBy(project));
    await vi.waitFor(() => statSync(project.path('assembling')), 20_000);
    pty.child.write('\x03');
    await pty.exited;
    await vi.waitFor(() => expect(readdirSync(project.scratch)).toEqual([]));
    expect((await irstep(['list', savedBy(project)])).stdout).toMatch(/^sum /);
  });
});

/** The rule of `compile/user-files.ts`: afterwards, a project differs from what the plain command leaves only by what was asked for. */
import { createHash } from 'node:crypto';
import { cpSync, existsSync, linkSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { versionsOf } from '../support/compilers.js';
import { runIn, start, treeOf, until } from '../support/fake-compiler.js';
import { has, Project, run } from '../support/tools.js';

const newest = (tool: string) => versionsOf(tool).at(-1) ?? tool;
const [clang, opt, llc, flang, mlirOpt] = ['clang', 'opt', 'llc', 'flang', 'mlir-opt'].map(newest);

const C = 'int sum(int *a, int n) { int s = 0; for (int i = 0; i < n; i++) s += a[i]; return s; }\n';
const IR = 'define i32 @sum(i32 %x) {\n  %y = mul i32 %x, 2\n  %z = add i32 %y, 0\n  ret i32 %z\n}\n';
const RUST = '#[no_mangle] pub fn sum(a: &[u32]) -> u32 { a.iter().fold(0, |s, x| s ^ x) }\n';
const FORTRAN =
  'module m\ncontains\ninteger function twice(x)\ninteger :: x\ntwice = 2 * x\nend function\nend module\n';
const MODULE = 'export module m:part;\nimport base;\nexport int sum(int x) { return x + one(); }\n';
const GO = 'package main\n\n//go:noinline\nfunc sum(x int) int { return x * 2 }\n\nfunc main() { println(sum(1)) }\n';
const CRATE = { 'Cargo.toml': '[package]\nname = "x"\nversion = "0.1.0"\nedition = "2021"\n', 'src/lib.rs': RUST };
const CLANG_OUTPUTS =
  '-g -gsplit-dwarf -MD -MF out/x.d --coverage -fstack-usage -fsave-optimization-record --serialize-diagnostics x.dia -MJ x.json';
const GCC_OUTPUTS =
  '-g -gsplit-dwarf -MD -MF out/x.d --coverage -frandom-seed=1 -fstack-usage -time=x.times -fopt-info-vec=x.txt -save-temps';

interface Case {
  command: string;
  /** The first is the source, which a failing compile has spoilt. */
  files: Record<string, string>;
  options?: string[];
  /** Commands that come before. */
  setUp?: string[];
  /** Whether a compilation database could have the command. */
  isEntry?: boolean;
  /** The file that a bisection tests. */
  bisects?: string;
}

const CASES: Case[] = [
  { command: `${clang} -O1 -c x.c -o out/x.o ${CLANG_OUTPUTS}`, files: { 'x.c': C }, isEntry: true },
  {
    command: `${clang} -O1 -g -gsplit-dwarf -MD -ftime-trace -c x.c -o out/x.o`,
    files: { 'x.c': C },
    isEntry: true,
    bisects: 'out/x.o',
  },
  { command: `${clang} -O1 -c x.c -save-temps -MD`, files: { 'x.c': C }, isEntry: true },
  { command: `${clang} -O1 -shared -fPIC -flto -fuse-ld=lld x.c -o x.so`, files: { 'x.c': C }, bisects: 'x.so' },
  {
    command: `${clang} -O1 -x cuda -nocudainc -nocudalib -fuse-cuid=none -S --cuda-device-only x.cu -MD -o out/x.ptx`,
    files: { 'x.cu': `__attribute__((device)) ${C}` },
    isEntry: true,
  },
  { command: `${opt} -O1 -S x.ll -o out/x.ll`, files: { 'x.ll': IR }, bisects: 'out/x.ll' },
  { command: `${llc} -O2 x.ll`, files: { 'x.ll': IR }, bisects: 'x.s' },
  { command: `${flang} -O1 -c m.f90 -J out`, files: { 'm.f90': FORTRAN }, isEntry: true, bisects: 'm.o' },
  {
    command: `${mlirOpt} --cse dot.mlir -o out/dot.mlir`,
    files: { 'dot.mlir': readFileSync('samples/src/dot.mlir', 'utf8') },
    isEntry: true,
  },
  { command: 'gcc -O2 -c x.c -MD -o out/x.o', files: { 'x.c': C }, isEntry: true },
  { command: `gcc -O2 -c x.c -o out/x.o ${GCC_OUTPUTS}`, files: { 'x.c': C }, isEntry: true },
  { command: 'gfortran -O1 -fstack-usage -c m.f90', files: { 'm.f90': FORTRAN }, isEntry: true },
  { command: 'gfortran -O1 -cpp -MD -c m.f90 -Jout', files: { 'm.f90': FORTRAN }, isEntry: true },
  {
    command: 'g++ -std=c++20 -fmodules-ts -fstack-usage -frandom-seed=1 -x c++ -c m.cppm',
    files: { 'm.cppm': MODULE, 'base.cc': 'export module base;\nexport int one() { return 1; }\n' },
    setUp: ['g++ -std=c++20 -fmodules-ts -c base.cc'],
    isEntry: true,
  },
  {
    command: 'g++ -std=c++20 -fmodules-ts -fmodule-mapper=map -fstack-usage -x c++ -c m.cppm',
    files: {
      'm.cppm': MODULE,
      'base.cc': 'export module base;\nexport int one() { return 1; }\n',
      map: '$root out\nbase b.gcm\nm:part p.gcm\n',
    },
    setUp: ['g++ -std=c++20 -fmodules-ts -fmodule-mapper=map -c base.cc'],
    isEntry: true,
  },
  {
    command: 'rustc -O --crate-type=lib x.rs --emit=link,asm,dep-info --out-dir out',
    files: { 'x.rs': RUST },
    bisects: 'out/x.s',
  },
  { command: 'rustc -O --crate-type=lib x.rs', files: { 'x.rs': RUST }, options: ['--mir'] },
  { command: 'cargo build --release', files: { 'src/lib.rs': RUST, ...CRATE } },
  { command: 'go build -o out/x', files: { 'x.go': GO, 'go.mod': 'module x\n\ngo 1.19\n' }, options: ['-f', 'sum'] },
];

/** Two plain compiles differ in these, which hold times or come in any order. */
const UNSTEADY = /\.gcm$|\.times$|out\/x\.json$|\.rustc_info\.json$/;
/** What a compiler that is stopped leaves by itself. */
const HALF_WRITTEN = /\/st\w{6}$|\.tmp$|rmeta|\.rcgu\.|\.mod0$|\.gcm~$|\.tmp\w+$/;

const digestOf = (text: string | null) => text && createHash('sha1').update(text).digest('hex');
const treeIn = (project: Project) =>
  Object.fromEntries(
    Object.entries(treeOf(project.directory)).flatMap(([name, text]) =>
      /^(?:kept|repro)\b/.test(name) ? [] : [[name, UNSTEADY.test(name) ? '' : digestOf(text)]],
    ),
  );

/** A project, with what it holds before and after the plain command. */
function prepared({ command, files, setUp = [] }: Case, isBroken = false) {
  const [source] = Object.keys(files);
  const database = JSON.stringify([{ directory: '.', file: source, command }]);
  const project = new Project({ ...files, 'out/keep': '', 'compile_commands.json': database });
  if (isBroken) project.write(source, `) not a program\n`);
  for (const words of setUp) project.run(words);
  const [before, copy] = [treeIn(project), `${project.directory}-before`];
  cpSync(project.directory, copy, { recursive: true, preserveTimestamps: true });
  const { status } = run({ ...project.command(command), env: { PWD: project.directory } });
  expect(status === 0).toBe(!isBroken);
  const plain = treeIn(project);
  rmSync(project.directory, { recursive: true });
  cpSync(copy, project.directory, { recursive: true, preserveTimestamps: true });
  return { project, before, plain, source };
}

function expectTree(project: Project, expected: object) {
  expect(treeIn(project)).toEqual(expected);
  expect(readdirSync(project.scratch)).toEqual([]);
}

/** Sends a signal twice once `isDue` holds, unless irstep has ended by then. */
async function interrupt(project: Project, args: string[], isDue: (pid: number) => boolean) {
  const { child, ended } = start(project, args);
  await until(() => child.exitCode !== null || isDue(child.pid as number));
  for (const signal of ['SIGTERM', 'SIGINT'] as const) child.kill(signal);
  await ended;
}

describe.each(CASES)('$command', (each) => {
  const { command, options = [], isEntry, bisects } = each;
  const words = command.split(' ');
  const isThere = has(words[0], ...(command.includes('lld') ? [clang.replace('clang', 'ld.lld')] : []));
  const args = ['run', ...options, '--save', 'kept'];

  test.runIf(isThere).each([false, true])('run; the compile fails: %s', async (isBroken) => {
    const { project, plain } = prepared(each, isBroken);
    const { status, stderr } = await runIn(project, [...args, '--', ...words]);
    expect([status, existsSync(project.path('kept'))], stderr).toEqual(isBroken ? [2, false] : [0, true]);
    expectTree(project, plain);
  });

  test.runIf(isThere)('run, with a signal once the command has written its files', async () => {
    const { project, plain } = prepared(each);
    const isWritten = () => Object.keys(plain).every((name) => existsSync(project.path(name)));
    await interrupt(project, [...args, '--', ...words], isWritten);
    expect(Object.keys(treeIn(project)).filter((name) => !(name in plain || HALF_WRITTEN.test(name)))).toEqual([]);
    expect(readdirSync(project.scratch)).toEqual([]);
  });

  test.runIf(isThere).each(isEntry ? [false, true] : [])('run SOURCE; the compile fails: %s', async (isBroken) => {
    const { project, before, source } = prepared(each, isBroken);
    const { status, stdout, stderr } = await runIn(project, ['run', '-p', '.', source]);
    expect([status, stdout !== '', /error/i.test(stderr)], stderr).toEqual(
      isBroken ? [2, false, true] : [0, true, false],
    );
    expectTree(project, before);
  });

  if (isEntry)
    test.runIf(isThere)('run SOURCE, with a signal, where the build is up to date', async () => {
      const { project, source } = prepared(each);
      project.run(command);
      const [before, times] = [treeIn(project), project.state()];
      const hasChild = (pid: number) =>
        run({ program: 'pgrep', args: ['-P', `${pid}`, '-f', 'cc1|f951|fc1|mlir'] }).status === 0;
      await interrupt(project, ['run', '-p', '.', source], hasChild);
      await runIn(project, ['run', '-p', '.', source]);
      expectTree(project, before);
      expect(project.state()).toEqual(times);
    });

  const forms = [...(bisects ? ['COMMAND'] : []), ...(bisects && isEntry ? ['SOURCE'] : [])];
  describe.runIf(isThere).each(forms)('bisect %s', (form) => {
    /** The test fails for the output of the plain command. `second` runs in its second trial. */
    async function bisected(test: (differs: string) => string, second = ':', isBroken = false) {
      const { project, before, plain, source } = prepared(each, isBroken);
      const [first, count] = ['first', 'count'].map((name) => `${project.directory}-${name}`);
      const differs = `{ [ -e ${first} ] || cp ${bisects} ${first}; ! cmp -s ${bisects} ${first}; }`;
      const script = `echo >>${count}; [ $(wc -l <${count}) != 2 ] || { ${second}; }; ${test(differs)}`;
      const operands = form === 'SOURCE' ? ['-p', '.', source] : ['--', ...words];
      const result = await runIn(project, [
        'bisect',
        '--test',
        script,
        '--save',
        'kept',
        '--repro',
        'repro',
        ...operands,
      ]);
      expectTree(project, form === 'SOURCE' ? before : plain);
      return { ...result, made: ['kept', 'repro'].filter((name) => existsSync(project.path(name))) };
    }

    test('that names a pass', async () => {
      expect(await bisected((differs) => differs)).toMatchObject({ status: 0, made: expect.arrayContaining(['kept']) });
    });

    test('that names none', async () => {
      expect(await bisected(() => 'false')).toMatchObject({ status: 1, made: [] });
    });

    test('whose compile fails', async () => {
      expect(await bisected(() => 'false', ':', true)).toMatchObject({ status: 1, made: [] });
    });

    test('with a signal', async () => {
      const result = await bisected((differs) => differs, 'kill -HUP $PPID; kill -TERM $PPID; sleep 60');
      expect(result).toMatchObject({ signal: expect.stringMatching(/HUP|TERM/), made: [] });
    });
  });
});

describe('a command whose output is its input under another name', () => {
  const COMMANDS = [`${opt} -O1 -S real/u.ll -o`, `${clang} -O1 -S -emit-llvm real/u.ll -o`, `${llc} real/u.ll -o`];

  function linked(name: string, text: string) {
    const project = new Project({ [`real/${name}`]: text });
    symlinkSync('real', project.path('link'));
    linkSync(project.path(`real/${name}`), project.path('hard'));
    return project;
  }

  test.each(COMMANDS.filter((command) => has(command.split(' ')[0])))('%s is not bisected', async (command) => {
    for (const output of ['link/u.ll', 'hard']) {
      const project = linked('u.ll', IR);
      expect(await runIn(project, `bisect -- ${command} ${output}`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('an output that is not its input'),
      });
      expect(readFileSync(project.path('real/u.ll'), 'utf8')).toBe(IR);
    }
  });

  test.runIf(has(mlirOpt))('mlir-opt runs once, and its log is of the input', async () => {
    const project = linked('u.mlir', readFileSync('samples/src/dot.mlir', 'utf8'));
    await runIn(project, `run --save kept -- ${mlirOpt} --lower-affine real/u.mlir -o link/u.mlir`);
    expect(readFileSync(project.path('kept'), 'utf8')).toContain('affine.for');
    expect((await project.plan(`${mlirOpt} --cse real/u.mlir -o hard`)).real).toBeUndefined();
  });
});

test.runIf(has('gcc', 'rustc')).each([
  ['x.c', C, '\n) wrong', '-- gcc -O2 -c x.c'],
  ['x.rs', RUST, 'pub fn wrong(s: String) { drop(s); drop(s) }', '--mir -- rustc -O --crate-type=lib x.rs'],
])('an error at the end of %s leaves the dumps that were saved', async (name, text, error, command) => {
  const project = new Project({ [name]: text });
  await runIn(project, `run --save kept ${command}`);
  const kept = treeOf(project.path('kept'));
  project.write(name, text + error);
  expect((await runIn(project, `run --save kept ${command}`)).stderr).toContain('kept is left as it was');
  expect(treeOf(project.path('kept'))).toEqual(kept);
});

import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace, Replay, type Trace } from '../../source/index.js';
import { dealt } from '../support/breadth.js';
import { Files, irstep } from '../support/cli.js';
import { isInstalled, mllvm, withBufferedLog } from '../support/compilers.js';
import { available, open } from '../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
let count = 0;
const newDirectory = () => join(files.directory, `dumps-${++count}`);

function run(program: string, args: string[], env = {}) {
  const options = { cwd: files.directory, env: { ...process.env, ...env }, maxBuffer: 1 << 28 };
  const { status, stdout, stderr } = spawnSync(program, args, options);
  expect(status, stderr.toString().slice(-500)).toBe(0);
  return `${stdout}${stderr}`;
}

/** All that a trace says but where its passes are. */
const contentsOf = (trace: Trace) => ({
  functions: trace.functions.map((source) => {
    const timeline = trace.timeline(source);
    const passes = timeline.passes.map(({ file, line, sequence, fragment, ...pass }) => [
      pass,
      fragment?.(),
      pass.to > pass.from + 1 && new Replay(timeline).seek(pass.to).show(),
    ]);
    return { name: source.name, present: source.present, module: source.module, passes };
  }),
  problems: trace.problems,
});

async function contentsOfDirectory(directory: string) {
  const trace = await openTrace(directory);
  const contents = contentsOf(trace);
  trace.close();
  return contents;
}

/** The second loop is unrolled in full, which invalidates it, and `triple` is deleted. */
const LOOPS = files.write(
  `static int triple(int x) { return x * 3; }
int f(int *a, int n) { int s = 0; for (int i = 0; i < n; i++) s += triple(a[i]); for (int i = 0; i < 4; i++) s += a[i]; return s; }`,
  'loops.c',
);
const OTHER = files.write('int f(int x) { return x + 1 + 2; }', 'other.c');
/** At -O0, one printed pass runs the passes that lower this. */
const COROUTINE = files.write('void f(void *p) { __builtin_coro_resume(p); }', 'coroutine.cpp');
const BOTH = ['-print-before-all', '-print-after-all'];

const CLANGS = ['clang-19', 'clang-22'];

describe.each(CLANGS)('%s', (clang) => {
  const isThere = available('TOOLS', clang, isInstalled(clang));
  const compile = (source: string, level: string, flags: string[]) =>
    run(
      clang,
      [
        level,
        ...(source === COROUTINE ? ['-std=c++20'] : []),
        '-S',
        '-emit-llvm',
        '-o',
        '/dev/null',
        source,
        ...mllvm(...flags),
      ],
      withBufferedLog(),
    );

  test.runIf(isThere).each(
    dealt<[string[], string, string[]], string>(
      [
        [['-print-after-all'], '-O1', [LOOPS]],
        [BOTH, '-O2', [LOOPS]],
        [['-print-before-all'], '-O1', [LOOPS]],
        [['-print-after-all', '-print-module-scope'], '-O1', [LOOPS, OTHER]],
        [['-print-before=instcombine', '-print-after=sroa,loop-rotate'], '-O1', [LOOPS]],
        // LLVM 19 crashes if the filter leaves a function out.
        [[...BOTH, '-filter-print-funcs=f'], '-O1', [clang === 'clang-19' ? OTHER : LOOPS]],
        [BOTH, '-O0', [COROUTINE]],
      ],
      clang,
      CLANGS,
    ),
  )('a directory of %j at %s reads as the log does', async (flags, level, sources) => {
    const directory = newDirectory();
    for (const source of sources) compile(source, level, [...flags, `-ir-dump-directory=${directory}`]);
    const contents = await contentsOfDirectory(directory);
    // Modules are listed by the hashes in their files' names.
    const listed = sources.length > 1 && contents.functions[0].module === OTHER ? sources.toReversed() : sources;
    expect(contents).toEqual(contentsOf(await open(listed.map((source) => compile(source, level, flags)).join(''))));
  });

  test.runIf(isThere).each(['-O1', '-O0'])('a second compile, at %s, is told apart from the first', async (second) => {
    const directory = newDirectory();
    for (const level of ['-O2', second]) compile(LOOPS, level, ['-print-after-all', `-ir-dump-directory=${directory}`]);
    const { functions, problems } = await contentsOfDirectory(directory);
    expect(functions).toEqual(contentsOf(await open(compile(LOOPS, second, ['-print-after-all']))).functions);
    expect(problems.map(({ code }) => code)).toContain('stale-files');
  });
});

describe.runIf(available('TOOLS', 'go', isInstalled('go')))('Go', () => {
  // The comment keeps the build from being up to date. The branch becomes unreachable, and feeds a phi.
  const program = () => `package main // ${newDirectory()}
type T struct{ a []int }
//go:noinline
func (t *T) sum() (s int) { for _, x := range t.a { s += x; if k := 1; k > 2 { s *= x } }; return }
func main() { println((&T{}).sum()) }
`;
  function dump(...options: string[]) {
    const directory = newDirectory();
    mkdirSync(directory);
    const flag = `-gcflags=-d=${options.map((option) => `ssa/${option}`).join(',')}`;
    run('go', ['build', '-o', '/dev/null', flag, files.write(program(), 'main.go')], { GOSSADIR: directory });
    return directory;
  }

  /** Each pass with the lines that it left, but for the dead ones, which the files leave out. */
  function liveLines(trace: Trace) {
    const timeline = trace.timeline('(*T).sum');
    return timeline.passes.map(({ name, to, unprinted }) => {
      const blocks = new Replay(timeline)
        .seek(to)
        .show()
        .blocks.filter(({ label }) => !label?.endsWith('DEAD'));
      const lines = blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text));
      return [name, unprinted, lines.filter((text) => !text.endsWith('DEAD')).sort()];
    });
  }

  test('all phases of two functions read as the log does', async () => {
    const directory = dump('all/dump=(*T).sum', 'all/dump=main');
    const trace = await openTrace(directory);
    const log = run('go', ['tool', 'compile', '-p', 'main', '-o', 'main.o', 'main.go'], { GOSSAFUNC: '(*T).sum+' });
    expect(log).toMatch(/^ {2}b\d+:.* DEAD$/m);
    expect(trace.functions.map(({ name }) => name).sort()).toEqual(['(*T).sum', 'main']);
    expect(liveLines(trace)).toEqual(liveLines(await open(log)));
    expect(await irstep(['check', directory])).toMatchObject({ status: 0, stderr: '' });
  });

  test('single phases do not claim what other passes did, and check finds no fault', async () => {
    const directory = dump('build/dump=(*T).sum', 'lower/dump=(*T).sum', 'trim/dump=(*T).sum');
    const trace = await openTrace(directory);
    expect(trace.timeline().passes).toMatchObject([
      { name: 'lower', unprinted: true, file: '(*T).sum_02__lower.dump', line: 1 },
      { name: 'trim', unprinted: true },
    ]);
    expect(await irstep(['check', directory])).toMatchObject({ status: 0, stderr: '' });
  });
});

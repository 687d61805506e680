import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { toolOf } from '../../../source/drive/command.js';
import { Compilation } from '../../../source/drive/run/compilation.js';
import { LiveCompile } from '../../../source/drive/run/live-compile.js';
import type { FunctionSource } from '../../../source/ir/source.js';
import type { Timeline } from '../../../source/replay/timeline.js';
import { judgeTies } from '../../support/assembly-oracle.js';
import { byBreadth } from '../../support/breadth.js';
import { savedLog } from '../../support/cli.js';
import { hasZlibExamples, ZLIB_EXAMPLES } from '../../support/compilers.js';
import { has, newRunner, Project } from '../../support/tools.js';
import { open } from '../../support/traces.js';

const PROGRAM = 'test/programs/expansions.c';

const codeOf = (timeline: Timeline, source: FunctionSource = timeline.source) =>
  source.assembly?.(timeline.stateAt(timeline.length))?.filter(({ kind }) => kind === 'instruction');
const bare = (line: string) => line.replace(/\s+#.*/, '').trim();
/** The instructions in a file of x86 assembly. */
const instructionsIn = (assembly: string) => (assembly.match(/^\t[a-z].*/gm) ?? []).map(bare);

async function loggedCode(...args: string[]) {
  const trace = await open(await savedLog(...args));
  expect(trace.problems).toEqual([]);
  return Object.fromEntries(trace.functions.map((source) => [source.name, codeOf(trace.timeline(source))]));
}

describe.runIf(has('clang-14', 'clang-19', 'clang-22', 'llc-14', 'llc-19', 'llc-22'))('clang', () => {
  test.each([
    ['clang-14', '-O0', '-g'],
    ['clang-22', '-O2', '-fno-verbose-asm'],
  ])('%s %s %s gives the code of the command, which writes its own object', async (...words) => {
    const project = new Project({ 'x.c': readFileSync(PROGRAM, 'utf8') });
    const compile = [...words, '--target=x86_64-linux-gnu', '-fdebug-compilation-dir=.', project.path('x.c')];
    const code = await loggedCode('--', ...compile, '-c', '-o', project.path('x.o'));
    const texts = Object.values(code).flatMap((lines) => lines?.map(({ text }) => bare(text)));
    expect(texts).toEqual(instructionsIn(project.run([...compile, '-S', '-o', '-'])));
    project.run([...compile, '-c', '-o', 'plain.o']);
    expect(readFileSync(project.path('x.o'))).toEqual(readFileSync(project.path('plain.o')));
    const division = code.dispatch?.find(({ text }) => /-1840700269|idiv/.test(text));
    const line = readFileSync(PROGRAM, 'utf8').split('\n').indexOf('  return value / 7;') + 1;
    expect(division).toMatchObject({ isGuess: false, location: { line } });
  });

  test('each of two functions of one name has its own, also with --only', async () => {
    const source = (value: number) => `__attribute__((used)) static int f(void) { return ${value}; } int g${value};`;
    const project = new Project({ 'a.c': source(111), 'b.c': `${source(222)} int main(void) { return 0; }` });
    const [a, b, program] = ['a.c', 'b.c', 'a.out'].map(project.path);
    const code = await loggedCode('--only', 'f', '--', 'clang-22', '-O1', a, b, '-o', program);
    expect([code.f?.[0].text, code['f#2']?.[0].text]).toEqual(
      [/111/, /222/].map((each) => expect.stringMatching(each)),
    );
  });

  test('a function that is logged when it is opened has it', async () => {
    const functions = Array.from({ length: 10 }, (_, at) => `int f${at}(void) { return ${at + 100}; }\n`);
    const project = new Project({ 'a.c': functions.join('') });
    const [runner, words] = [newRunner(), 'clang-22 -O1 -c a.c'];
    const { program } = toolOf(project.command(words));
    const compilation = new Compilation(program, await project.plan(words, runner), runner);
    const live = new LiveCompile(compilation, { isSaved: false }, () => {});
    onTestFinished(() => live.close());
    while (!live.scanned) await live.scanMore();
    const source = live.functions[7];
    for (live.request(source); !source.closed; ) await live.scanMore();
    const timeline = live.peek(source);
    while (timeline.read(true));
    expect([live.logsApart, codeOf(timeline, source)?.[0].text]).toEqual([true, expect.stringContaining('107')]);
  });

  const targets = ['x86_64-linux-gnu', 'aarch64-linux-gnu'];
  const others = ['i686-linux-gnu', 'arm64-apple-macos13', 'riscv64-linux-gnu', 'mips-linux-gnu'];
  test.each([...targets, ...byBreadth([], others)])('no certain tie is wrong for %s', async (target) => {
    const { lines, certain, unjudged, wrong } = await judgeTies(22, [PROGRAM, '-O2', '-fPIC', `--target=${target}`]);
    expect([wrong, unjudged]).toEqual([[], 0]);
    // The program is made of the hard cases.
    expect(certain / lines).toBeGreaterThan(0.85);
  });

  const compiles = byBreadth([22], [14, 19, 22]).flatMap((release) =>
    byBreadth(['-O2'], ['-O0', '-O1', '-O2', '-O3']).flatMap((level) =>
      byBreadth(targets.slice(0, 1), targets).map((target) => [release, level, target] as const),
    ),
  );
  test.runIf(hasZlibExamples).each(compiles)("zlib's example is tied: %i %s %s", async (release, level, target) => {
    const flags = [level, '-fPIC', `--target=${target}`, '-idirafter', '/usr/include'];
    const { lines, certain, wrong } = await judgeTies(release, [`${ZLIB_EXAMPLES}/gzjoin.c`, ...flags]);
    expect(wrong).toEqual([]);
    expect(certain / lines).toBeGreaterThan(0.98);
  });
});

test.runIf(has('rustc'))(
  'rustc gives the assembly of a library, and runs its code generator once in the log',
  async () => {
    const project = new Project({ 'a.rs': '#[no_mangle] #[inline(never)] pub fn seventh(x: i32) -> i32 { x / 7 }' });
    const compile = ['rustc', '-O', '--crate-type=lib', project.path('a.rs'), '--out-dir', project.directory];
    const trace = await open(await savedLog('--', ...compile));
    expect(trace.functions.map(({ name }) => name)).toEqual(['seventh']);
    const timeline = trace.timeline();
    expect(timeline.passes.filter(({ name }) => name.includes('Assembly Printer'))).toHaveLength(1);
    project.run([...compile, '--emit=asm']);
    const code = codeOf(timeline);
    expect(code?.map(({ text }) => bare(text))).toEqual(instructionsIn(readFileSync(project.path('a.s'), 'utf8')));
    expect(code?.every(({ id, isGuess }) => id !== undefined && !isGuess)).toBe(true);
  },
);

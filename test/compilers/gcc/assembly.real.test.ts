import { appendFileSync, readdirSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openTrace } from '../../../source/index.js';
import { assemblyOf, compareWithGcc } from '../../support/assembly.js';
import { irstep } from '../../support/cli.js';
import { hasZlibExamples, isInstalled, ZLIB_EXAMPLES } from '../../support/compilers.js';
import { dumpAll, ERRORS_CPP } from '../../support/gcc.js';
import { has, Project } from '../../support/tools.js';

const PROGRAM = readFileSync('test/programs/gcc/assembly.c', 'utf8');
const ARM = 'aarch64-linux-gnu-gcc';
const TARGETS = ['gcc', ARM].filter(isInstalled);
const lineOf = (text: string) => PROGRAM.split('\n').findIndex((line) => line.includes(text)) + 1;

async function reopen(project: Project) {
  const trace = await openTrace(project.path('dumps'));
  onTestFinished(() => trace.close());
  return trace;
}

async function saved(project: Project, words: string) {
  const command = ['env', '-C', project.directory, ...words.split(' ')];
  const { status, stderr } = await irstep(['run', '--save', project.path('dumps'), '--', ...command]);
  expect([status, stderr]).toEqual([0, '']);
  return reopen(project);
}

/** Runs a compile under irstep, and compares with the same compile by hand. */
async function compared(words: string) {
  const project = new Project({ 'x.c': PROGRAM });
  const trace = await saved(project, `${words} -w -c`);
  return { trace, ...compareWithGcc(trace, project.run(`${words} -w -S -dp -o -`)) };
}

describe.runIf(has('gcc', 'g++'))("GCC's assembly", () => {
  test.each([
    'gcc -O0 x.c',
    'gcc -O2 -g -masm=intel x.c',
    'gcc -O2 -fstack-usage x.c',
    `g++ -O2 -g ${resolve(ERRORS_CPP)}`,
  ])('%s: each line has the insn that -dp names', async (words) => {
    const { lines, tied, wrong } = await compared(words);
    expect(lines).toBeGreaterThan(50);
    expect([tied, wrong]).toEqual([lines, []]);
  });

  test.each(TARGETS)('%s: inline assembly, clones, and insns of several lines', async (compiler) => {
    const { trace, wrong } = await compared(`${compiler} -O2 -fPIC x.c`);
    expect(wrong).toEqual([]);
    const nops = assemblyOf(trace, 'pauses')?.filter(({ text }) => text.includes('nop'));
    const [first, last] = [lineOf('"nop'), lineOf('"1:')].map((line) => [line, undefined]);
    expect(nops?.map(({ location, isGuess }) => [location?.line, isGuess])).toEqual([first, first, last]);
    expect(assemblyOf(trace, 'scaled.constprop.0')?.[0].text).toBe('scaled.constprop.0:');
    // On AArch64 the insn's length proves the tie.
    const counted = assemblyOf(trace, 'counted') ?? [];
    const start = counted.find(({ text }) => /tlsgd|tlsdesc:/.test(text));
    const call = counted.find(({ text }) => /__tls_get_addr|blr/.test(text));
    expect([call?.name, call?.isGuess]).toEqual([start?.name ?? 'some', compiler === ARM ? undefined : true]);
  });

  test.runIf(process.arch === 'x64')('a cold part, a jump table, labels and source lines', async () => {
    const trace = await saved(new Project({ 'x.c': PROGRAM }), 'gcc -O2 -g -c x.c');
    const sevenths = assemblyOf(trace, 'sevenths') ?? [];
    const multiply = sevenths.find(({ text }) => text.includes('$-1840700269'));
    expect(multiply?.location).toMatchObject({ file: 'x.c', line: lineOf('/ 7') });
    expect(sevenths.slice(-1)).toMatchObject([
      { text: expect.stringContaining('give_up'), location: { line: lineOf('    give_up') } },
    ]);
    expect(sevenths.filter(({ kind }) => kind === 'other')).toEqual([]);
    const labels = sevenths.filter(({ kind }) => kind === 'label');
    expect(labels.filter(({ name }) => !name).map(({ text }) => text)).toEqual(['sevenths:', 'sevenths.cold:']);
    const table = assemblyOf(trace, 'choose')?.filter(({ kind }) => kind === 'other') ?? [];
    expect(table).toHaveLength(6);
    expect(new Set(table.map(({ name, isGuess }) => `${name} ${isGuess}`)).size).toBe(1);
    const { stdout } = await irstep(['show', trace.label as string, '-f', 'choose']);
    expect(stdout).toContain(`(jump_table_data ${table[0].name?.slice(1)} `);
  });

  test.runIf(hasZlibExamples).each(TARGETS)("%s: zlib's examples are tied, and none wrongly", async (compiler) => {
    const { lines, tied, wrong } = await compared(`${compiler} -O2 -idirafter /usr/include ${ZLIB_EXAMPLES}/zpipe.c`);
    expect(wrong).toEqual([]);
    expect(tied / lines).toBeGreaterThan(0.98);
  });

  test('each source of a command has its own', async () => {
    const main = 'static __attribute__((noipa)) int same(void) { return 4321; }\nint main(void) { return same(); }\n';
    const project = new Project({ 'a.c': main, 'b.c': 'static int same(void) { return 1234; }\nvoid *p = same;\n' });
    const trace = await saved(project, 'gcc -O2 a.c b.c');
    const textOf = (name: string) => assemblyOf(trace, name)?.map(({ text }) => text);
    expect([textOf('same')?.join(), textOf('same#2')?.join()]).toEqual([
      expect.stringContaining('4321'),
      expect.stringContaining('1234'),
    ]);
  });

  test('assembly that is stale, cut off or missing is left out, and the dumps stay whole', async () => {
    const project = new Project({ 'x.c': 'int f(int n) { return n + 1000; }\n' });
    const file = project.path('dumps/x.c.irstep.s');
    const passes = async () => (await irstep(['passes', project.path('dumps')])).stdout;
    const outcome = async () => {
      const trace = await reopen(project);
      return [assemblyOf(trace) !== undefined, ...trace.problems.map(({ code }) => code)];
    };
    await saved(project, 'gcc -O2 -c x.c');
    const expected = await passes();
    expect(await outcome()).toEqual([true]);
    // Every uid and pattern stays as it was.
    project.write('x.c', 'int f(int n) { return n + 2000; }\n');
    project.run(['gcc', '-O2', '-c', 'x.c', '-dumpdir', 'dumps/', ...dumpAll('-blocks-lineno-optimized-missed')]);
    expect(await outcome()).toEqual([false, 'stale-files']);
    truncateSync(file, 100);
    expect(await outcome()).toEqual([false, 'cut-off']);
    rmSync(file);
    expect([await outcome(), await passes()]).toEqual([[false], expected]);
    expect(assemblyOf(await saved(project, 'gcc -O2 -c x.c'))?.[1].text).toContain('2000');
  });

  test('a compile that fails, or stops before RTL, keeps none', async () => {
    const project = new Project({ 'x.c': PROGRAM });
    const kept = () => readdirSync(project.path('dumps')).filter((name) => name.endsWith('.s'));
    const command = ['run', '--save', project.path('dumps'), '--', 'env', '-C', project.directory, 'gcc', '-c', 'x.c'];
    await irstep([...command, '-flto']);
    expect(kept()).toEqual([]);
    appendFileSync(project.path('x.c'), 'void bad(int n) { __asm__("" : : "i"(n)); }\n');
    expect((await irstep(command)).stderr).toContain('impossible constraint');
    expect(kept()).toEqual([]);
  });
});

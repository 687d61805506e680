import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type CounterSpan, countersOf } from '../../../../source/compilers/gcc/driver/counters.js';
import { turningOff } from '../../../../source/compilers/gcc/driver/optional-passes.js';
import { isBisector } from '../../../../source/drive/bisect/bisector.js';
import { Trials } from '../../../../source/drive/bisect/trials.js';
import { planBisect } from '../../../../source/drive/identify.js';
import { LogFile } from '../../../../source/drive/log-file.js';
import { byBreadth } from '../../../support/breadth.js';
import { irstep } from '../../../support/cli.js';
import { has, newRunner, Project, run } from '../../../support/tools.js';

const program = (name: string) => readFileSync(`test/programs/bisect/gcc/${name}`, 'utf8');
const APART = '__attribute__((noinline))';
/** Only the second of its three folds is wrong for the greatest int. */
const ROOM = `${APART} int other(int a) { int b = a * 4; return b / 4; }
${APART} int room(int x, int y) {
  int t = y * 4, u = t / 4;
  int n = x + 1, m = n;
  return (m > x) + (u - y);
}`;
const CALLS_ROOM = 'volatile int big = 2147483647; int room(int, int); int main(void) { return room(big, 1); }';

async function bisect(project: Project, options: string[], command: string) {
  const words = ['env', '-C', project.directory, ...command.split(' ')];
  const { status, stdout, stderr } = await irstep(['bisect', '--json', ...options, '--', ...words]);
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

const running = (project: Project, name = 'a.out') => ['--test', project.path(name)];

/** The names of the optional passes of a command's first compile. */
async function passesOf(project: Project, command: string) {
  const { steps } = await planBisect(project.command(command), newRunner());
  const log = new LogFile();
  const passes = await steps.find(isBisector)?.passesIn(log.text);
  log.close();
  return passes?.map(({ text }) => text) ?? [];
}

/** Compiles by hand with some passes off, and says how the program ends. */
function statusWithout(project: Project, command: string, off: string[], ...more: string[]) {
  const compile = run(project.command([...command.split(' '), ...off.flatMap((name) => turningOff(name)), ...more]));
  return compile.status === 0 ? spawnSync(project.path('a.out')).status : compile.stderr.match(/.*error.*/)?.[0];
}

describe.runIf(has('gcc-11', 'gcc-12', 'g++-12'))('irstep bisect with GCC', { timeout: 300_000 }, () => {
  test.each(['gcc-11', 'gcc-12'])('%s: the pass and the function are those of a plain scan', async (gcc) => {
    const project = new Project({ 'alias.c': program('alias.c') });
    const command = `${gcc} -O2 alias.c`;
    const found = await bisect(project, [...running(project), '--quick'], command);
    expect(found).toMatchObject({ status: 0, stderr: '', function: 'store', limit: null, file: 'alias.c', notes: [] });
    expect(JSON.stringify(found.changes)).toContain('return 7');
    expect(readdirSync(project.directory).sort()).toEqual(['a.out', 'alias.c']);
    expect(spawnSync(project.path('a.out')).status).toBe(1);

    const passes = await passesOf(project, command);
    const first = passes.findIndex((_, at) => statusWithout(project, command, passes.slice(at + 1)) !== 0);
    expect(`tree-${found.pass}`).toBe(passes[first]);
    const offIn = (name: string) =>
      statusWithout(project, command, passes.slice(first + 1), `-fdisable-${passes[first]}=${name}`);
    expect(['before', 'store', 'after'].map(offIn)).toEqual([1, 0, 1]);
  });

  test('a correct program compiles and runs at each limit', async () => {
    const project = new Project({ 'correct.c': program('correct.c') });
    const command = 'gcc-12 -O3 -g correct.c';
    const passes = await passesOf(project, command);
    expect(passes).toEqual(
      expect.arrayContaining(['tree-einline', 'ipa-cp', 'tree-slp2', 'rtl-rtl pre', 'rtl-sched2']),
    );
    // These are the limits beside the passes that depend on others.
    const delicate = ['ipa-cp', 'ipa-sra', 'tree-ch_vect', 'tree-vect', 'rtl-ce3'].map(
      (name) => passes.indexOf(name) + 1,
    );
    for (const limit of byBreadth([0, ...delicate], [...passes.keys()]))
      expect([limit, statusWithout(project, command, passes.slice(limit))]).toEqual([limit, 0]);
  });

  test('of several sources it names one, with the undefined behaviour and the single rewrite', async () => {
    const project = new Project({ 'main.c': CALLS_ROOM, 'room.c': ROOM, options: '-O2 -Wall -Werror -pipe room.c' });
    const quiet = ['--test', `${project.path('both')} 2>/dev/null`];
    const found = await bisect(project, quiet, 'gcc-12 main.c @options -o both');
    expect(found).toMatchObject({ status: 0, file: 'room.c', function: 'room', pass: 'ccp1' });
    expect(found.cause).toMatchObject({ kind: 'source', location: { line: 4 } });
    expect(found.rewrite.changes.length).toBeLessThan(found.changes.length);

    const { counter, count } = found.rewrite;
    const command = 'gcc-12 -O2 main.c room.o';
    const later = (await passesOf(project, 'gcc-12 -O2 -c room.c')).filter(
      (_, at, all) => at > all.indexOf('tree-ccp1'),
    );
    const statusAt = (value: number) => {
      const off = [...later.flatMap((name) => turningOff(name)), '-fdisable-tree-ccp1=other'];
      project.run(['gcc-12', '-O2', '-c', 'room.c', ...off, `-fdbg-cnt=${counter}:1-${value}`]);
      return statusWithout(project, command, []);
    };
    expect([statusAt(count - 1), statusAt(count)]).toEqual([0, 1]);
  });

  test('the two commands for a report work on its files alone, and only one program fails', async () => {
    const project = new Project({
      'x.c': '#include <alias.h>',
      'headers/alias.h': `#ifdef ON\n${program('alias.c')}#endif`,
    });
    const runner = newRunner();
    const { steps } = await planBisect(project.command('gcc-12 -O2 -MD -DON -Iheaders x.c -lm'), runner);
    const trials = new Trials(
      steps,
      { test: project.path('a.out'), timeout: undefined },
      runner,
      () => () => undefined,
    );
    await trials.runWhole();
    const limit = trials.limitInJob(1).passes.findIndex(({ text }) => text === 'tree-fre1') + 1;
    await trials.run(limit);
    const limited = await trials.jobs[0].logUpTo(
      trials.limitInJob(limit),
      trials.experimentsAt(limit, () => {}),
    );
    const { files = [], commands, target } = (await limited.reportFacts?.()) ?? {};
    expect(target).toBe(project.run('gcc-12 -dumpmachine').trim());
    const elsewhere = new Project(Object.fromEntries(files.map(({ name, text }) => [name, text])));
    const statuses = [commands?.good, commands?.bad].map((command) => {
      elsewhere.run([command?.program ?? '', ...(command?.args ?? [])]);
      return spawnSync(elsewhere.path('a.out')).status;
    });
    expect(statuses).toEqual([0, 1]);
  });

  test('a function of C++ is named by its symbol', async () => {
    const project = new Project({ 'alias.cpp': program('alias.c') });
    const found = await bisect(project, [...running(project), '--quick'], 'g++-12 -O2 alias.cpp');
    expect(found).toMatchObject({ status: 0, function: '_Z5storePlPs', pass: 'fre1' });
  });

  test('with no test, it finds the pass that leads to a crash, and quotes none of its own notes', async () => {
    const clamp = 'void clamp(int *a) { for (int i = 0; i < 64; i++) a[i] = a[i] > 9 ? 9 : a[i] + 1; }';
    const project = new Project({ 'x.c': `int one(void) { return 1; }\n${clamp}\nint two(void) { return 2; }` });
    // Without the vectorizer, the markers of if-conversion reach the code generator.
    const found = await bisect(project, [], 'gcc-12 -O3 -fdisable-tree-vect -c x.c');
    expect(found).toMatchObject({ status: 0, function: 'clamp', pass: 'vect' });
    expect(found.notes.join()).toContain('also needs ifcvt');
    expect(found.diagnostic.join()).toContain('internal compiler error');
    expect(found.diagnostic.join()).not.toContain('disable pass');
  });

  test('a warning that only a trial gives does not stop it under -Werror', async () => {
    const dead = 'void fill(void) { char a[2]; int n = 1; if (n > 1) __builtin_strcpy(a, "long"); __builtin_puts(a); }';
    const project = new Project({ 'alias.c': `${program('alias.c')}${dead.replace('a[2]', 'a[2] = ""')}` });
    const command = 'gcc-12 -O2 -Wall -Wno-strict-aliasing -Werror alias.c';
    expect(statusWithout(project, command, await passesOf(project, command))).toContain('-Werror');
    expect(await bisect(project, [...running(project), '--quick'], command)).toMatchObject({ pass: 'fre1' });
  });

  test('a crash inside a pass is put on the function that GCC names', async () => {
    const project = new Project({ 'correct.c': program('correct.c') });
    const command = 'gcc-12 -O2 -fdisable-tree-loopinit -c correct.c';
    const { stderr } = run({ ...project.command(command), env: { LC_ALL: 'C' } });
    const [, pass, name] = /during GIMPLE pass: (\w+)\n.*In function '(.*)'/.exec(stderr) ?? [];
    const found = await bisect(project, [], command);
    expect(found).toMatchObject({ status: 0, pass, function: expect.stringContaining(name), cause: { kind: 'pass' } });
  });

  test('the values of a counter that are measured for a pass are those that GCC reaches in its dump', async () => {
    const project = new Project({ 'correct.c': program('correct.c') });
    const printedWith = async (options: readonly string[]) =>
      run(project.command(['gcc-12', '-O2', '-S', 'correct.c', ...options])).stderr;
    const dumpOfMain = async (...options: string[]) => {
      await printedWith(['-fdump-tree-ccp2=dump', ...options]);
      const sections = readFileSync(project.path('dump'), 'utf8').split(';; Function ');
      return sections.find((text) => text.startsWith('main ')) ?? '';
    };
    const uid = Number(/cgraph_uid=(\d+)/.exec(await dumpOfMain())?.[1]);
    const spans = await countersOf('tree-ccp2', uid, printedWith);
    const { before, after, total } = spans.find(({ counter }) => counter === 'ccp') as CounterSpan;
    // It takes more than one compile to measure so many.
    expect(total).toBeGreaterThan(400);
    const reached = [];
    for (const value of [before, before + 1, after, after + 1])
      reached.push((await dumpOfMain(`-fdbg-cnt=ccp:1-${value}`)).includes(`upper limit ${value} reached`));
    expect(reached).toEqual([false, true, true, false]);
  });

  test('an error that only the limit causes is not taken for the failure', async () => {
    const needsFolding = 'void no(void) __attribute__((error("no"))); void f(void) { int k = 3; if (k > 5) no(); }';
    const outOfBounds = 'int a[2]; int g(void) { int i = 5; return a[i]; }';
    const project = new Project({ 'fine.c': 'int fine;', 'x.c': `${needsFolding}\n${outOfBounds}` });
    const command = 'gcc-12 -O2 -Warray-bounds -Werror -c fine.c x.c';
    const passes = await passesOf(project, command);
    const errorUpTo = (name: string) => statusWithout(project, command, passes.slice(passes.indexOf(name) + 1));
    expect(statusWithout(project, command, passes)).toContain('attribute error');
    const found = await bisect(project, [], command);
    expect(found).toMatchObject({ status: 0, file: 'x.c', function: 'g' });
    expect(errorUpTo(`tree-${found.pass}`)).toContain('array-bounds');
    expect(errorUpTo(passes[passes.indexOf(`tree-${found.pass}`) - 1]) ?? '').not.toContain('array-bounds');
  });

  test('the outputs of a compile are its object and its dependencies', async () => {
    const project = new Project({ 'room.c': ROOM });
    const outputs = async (command: string) => (await planBisect(project.command(command), newRunner())).outputs();
    expect(await outputs('gcc-12 -O2 -MD -c room.c')).toEqual(['room.d', 'room.o']);
    expect(await outputs('gcc-12 -O2 -MMD -MF deps -c room.c -o x.o')).toEqual(['deps', 'x.o']);
    expect(await outputs('gcc-12 -O2 room.c')).toEqual(['a.out']);
  });

  test.each([
    ['gcc-12 -O2 -flto room.c', 'if the failure stays with -fno-lto'],
    ['gcc-12 -O2 -E room.c', 'only preprocesses'],
    ['gcc-12 -O2 -fno-such-thing room.c', 'refuses the command: unrecognized'],
    ['gcc-12 -O2 -x c -', 'no standard input'],
  ])('%s is refused', async (command, reason) => {
    const { status, stderr } = await bisect(new Project({ 'room.c': ROOM }), [], command);
    expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
  });
});

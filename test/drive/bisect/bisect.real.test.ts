import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { byBreadth, dealt } from '../../support/breadth.js';
import { Files, irstep, json } from '../../support/cli.js';
import { isInstalled, mllvm, versionsOf } from '../../support/compilers.js';
import { Pty } from '../../support/pty.js';
import { available } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const [out, log] = ['a.out', 'saved.log'].map((name) => `${files.directory}/${name}`);
const program = (name: string) => `test/programs/bisect/${name}`;
const compile = (clang: string, name: string) => [clang, '-O2', program(name), '-o', out];
const WRAP = compile('clang-22', 'wrap.c');
const TOOLS = ['clang-22', 'opt-22', 'llc-22', 'ld.lld-22', 'rustc'];

async function bisect(options: string[], command: string[]) {
  const { status, stdout, stderr } = await irstep(['bisect', '--json', ...options, '--', ...command]);
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

/** Whether the program passes at a limit, by hand. Undefined if it does not compile. */
function passesAt([clang, ...args]: string[], limit: number) {
  const { status } = spawnSync(clang, [...args, '-fno-crash-diagnostics', ...mllvm(`-opt-bisect-limit=${limit}`)]);
  return status === 0 ? spawnSync(out).status === 0 : undefined;
}

describe.runIf(available('TOOLS', TOOLS.join(', '), TOOLS.every(isInstalled)))('irstep bisect', () => {
  const CULPRITS = [
    ['wrap.c', 'room', 'EarlyCSEPass'],
    ['loop.c', 'steps', 'LoopRotatePass'],
    ['tails.c', 'site', 'Control Flow Optimizer (branch-folder)'],
    ['inlined.c', 'main', 'InlinerPass'],
    ['merged.c', 'main', 'ConstantMergePass'],
  ];
  const clangs = versionsOf('clang');
  // Every release has the function pass and the loop pass, whose lines differ most between them.
  const chosen = clangs.flatMap((clang) =>
    [...CULPRITS.slice(0, 2), ...dealt(CULPRITS.slice(2), clang, clangs)].map((each) => [clang, ...each]),
  );

  test.each(chosen)('%s %s: %s, %s', { timeout: 300_000 }, async (clang, name, inFunction, pass) => {
    const command = compile(clang, name);
    const directory = `${files.directory}/${clang}-${name}`;
    const found = await bisect(['--quick', '--test', out, '--save', log, '--repro', directory], command);
    expect(found).toMatchObject({ status: 0, stderr: '', function: inFunction, pass });
    expect(found.trials).toBeLessThanOrEqual(Math.ceil(Math.log2(found.total)) + 4);

    const passes = await json('passes', log, '-f', inFunction, '--all');
    const own = passes.find(({ index }) => index === found.index);
    expect([own.name, own.covers]).toEqual([pass, undefined]);
    if (name === 'wrap.c') expect(passes.find((each) => each.name === pass)).toBe(own);
    expect(found.changes).not.toEqual([]);
    expect(found.changes).toEqual((await json('diff', log, '-f', inFunction, '--at', `pass:${found.index}`)).changes);

    expect(found.repro).toMatchObject({ same: true, module: expect.stringMatching(/before\.(?:ll|mir)$/) });
    expect(found.repro.command).toMatch(new RegExp(`^(?:opt|llc)-${clang.slice(-2)} '?-(?:passes|run-pass)=`));
    const alone = spawnSync(`${directory}/run.sh`, { encoding: 'utf8' });
    expect([alone.status, alone.stderr]).toEqual([0, '']);
    const folded = [readFileSync(found.repro.module, 'utf8'), alone.stdout].map((text) =>
      /^define.*@room[^}]*br i1 false/m.test(text),
    );
    expect(folded).toEqual([false, name === 'wrap.c']);

    let limit = byBreadth(found.limit - 1, 0);
    while (passesAt(command, limit) !== false) limit++;
    expect(found.limit).toBe(limit);
  });

  test('prints the undefined behaviour, the pass and its change, and leaves the plain output', async () => {
    const { stdout } = await irstep(['bisect', '--test', out, '--', ...WRAP]);
    expect(stdout).toMatch(
      /^\S+wrap\.c:5:\d+: undefined behaviour: .*\n.*int room.*\n\nEarlyCSEPass on room is the first pass after which the test fails\n/,
    );
    expect(stdout).toMatch(/wrap\.c:5 .*int room.*\+ +br i1 false.*The source has undefined behaviour/s);
    const left = readFileSync(out);
    spawnSync(WRAP[0], WRAP.slice(1));
    expect(left.equals(readFileSync(out))).toBe(true);
  });

  test('opens the stepper on the change beside its source, after showing the trials that are left', async () => {
    const command = ['clang-22', '-O2', resolve('samples/src/headroom.c'), '-o', out];
    const pty = Pty.shell(`cd ${files.directory} && irstep bisect --test ${out} -- ${command.join(' ')}`, {
      columns: 112,
      rows: 22,
    });
    await pty.until((screen) => /First bad pass.*\n/.test(`${screen}\n`) && !/\d\+ /.test(screen));
    expect(pty.output).toMatch(/trial 3: \d+ of \d+ passes; about \d+ trials left/);
    await expect(`${await pty.settled()}\n`).toMatchFileSnapshot('../../ui/screens/bisect-112x22.txt');
    await pty.type('e', 'saved has_room-11-EarlyCSEPass.ll; try: opt-22 -S');
    expect(readFileSync(`${files.directory}/has_room-11-EarlyCSEPass.ll`, 'utf8')).toContain('br i1 false');
    await pty.type('q', 'is the first pass after which the test fails');
    expect((await pty.exited).exitCode).toBe(0);
  });

  test('reports that no limit changes the result', async () => {
    expect(await bisect(['--test', 'true'], WRAP)).toMatchObject({
      status: 1,
      reason: 'always-good',
      pass: null,
      trials: 2,
    });
    const broken = await bisect(['--test', './no-such-test'], WRAP);
    expect(broken).toMatchObject({
      status: 1,
      reason: 'always-bad',
      details: expect.arrayContaining([
        expect.stringContaining('not found'),
        expect.stringContaining('cannot find or run'),
      ]),
    });
  });

  test('reports a flaky test, and names no pass', async () => {
    const runs = files.write('');
    const flaky = `echo >> ${runs}; test $(wc -l < ${runs}) -ne 1`;
    expect(await bisect(['--test', flaky], WRAP)).toMatchObject({ status: 1, reason: 'flaky', pass: null });
  });

  test('lists the suspects where the test cannot tell', async () => {
    // The comparison is gone after the guilty pass; the test cannot tell until the constant is returned.
    const text = `${files.directory}/wrap.ll`;
    const body = `sed -n '/^define.*@room/,/^}/p' ${text}`;
    const script = `${body} | grep -q icmp && exit 0; ${body} | grep -q 'br i1' && exit 125; exit 1`;
    const found = await bisect(
      ['--test', script],
      ['clang-22', '-O2', '-S', '-emit-llvm', program('wrap.c'), '-o', text],
    );
    expect(found).toMatchObject({ status: 1, reason: 'cannot-tell' });
    expect(found.details[0]).toMatch(/early-cse on room$/);
  });

  test('counts a test that hangs as bad', async () => {
    const found = await bisect(['--test', `${out} || sleep 60`, '--timeout', '0.7'], compile('clang-22', 'merged.c'));
    expect(found).toMatchObject({ status: 0, pass: 'ConstantMergePass' });
  });

  test('with no test, finds the pass that makes the compiler fail; with one, says to leave it out', async () => {
    const source = `void never(void) __attribute__((error("no")));
      int f(int x) { if (__builtin_constant_p(x)) never(); return x; }
      int g(void) { return f(3); }`;
    const command = ['clang-22', '-O2', '-c', files.write(source, 'fails.c'), '-o', out];
    expect(await bisect([], command)).toMatchObject({ status: 0, function: 'g', pass: 'InlinerPass' });
    expect(await bisect(['--test', 'true'], command)).toMatchObject({ status: 1, reason: 'compile-fails', trials: 1 });
  });

  test('finds a pass that crashes', async () => {
    const module = files.write('define i32 @f(i32 %x) {\n  %y = add i32 %x, 0\n  ret i32 %y\n}\n', 'crash.ll');
    const found = await bisect(
      ['--repro', `${files.directory}/crash`],
      ['opt-22', '-passes=sroa,instcombine,trigger-crash-function,gvn', module],
    );
    expect(found).toMatchObject({ status: 0, function: 'f', pass: 'TriggerCrashFunctionPass', limit: 3, index: 3 });
    expect(found.repro).toMatchObject({ same: true, note: expect.stringContaining('fails too') });
    expect(readFileSync(found.repro.module, 'utf8')).toContain('ret i32 %x');
  });

  test('takes opt, llc and rustc', { timeout: 120_000 }, async () => {
    const [module, result] = ['in.ll', 'result.s'].map((name) => `${files.directory}/${name}`);
    const linked = `clang-22 -no-pie ${result} -o ${out} && ${out}`;
    spawnSync('clang-22', [
      '-O2',
      '-Xclang',
      '-disable-llvm-passes',
      '-S',
      '-emit-llvm',
      program('wrap.c'),
      '-o',
      module,
    ]);
    const inOpt = await bisect(
      ['--test', `sed -n '/^define.*@room/,/^}/p' ${result} | grep -q icmp`],
      ['opt-22', '-O2', '-S', module, '-o', result],
    );
    expect(inOpt).toMatchObject({ function: 'room', pass: 'EarlyCSEPass' });
    spawnSync('clang-22', ['-O2', '-S', '-emit-llvm', program('tails.c'), '-o', module]);
    const inLlc = await bisect(['--test', linked], ['llc-22', module, '-o', result]);
    expect(inLlc).toMatchObject({ function: 'site', pass: expect.stringContaining('branch-folder') });
    const inRust = await bisect(['--test', out], ['rustc', '-O', program('wrap.rs'), '-o', out]);
    expect(inRust).toMatchObject({ function: expect.stringContaining('room'), pass: 'EarlyCSEPass' });
  });

  test.each([
    [['--timeout', 'soon'], WRAP, '--timeout takes a number of seconds'],
    [['--repro', 'test'], WRAP, '--repro test is not empty'],
    [['--test', ' '], WRAP, '--test needs a command'],
    [[], [...WRAP, ...mllvm('-opt-bisect-limit=3')], 'take -opt-bisect-limit=3 out'],
    [[], ['clang-22', '-xc', '-c', '-'], 'cannot repeat this command'],
    [[], ['clang-22', '-O2', 'missing.c'], "no such file or directory: 'missing.c'"],
    [[], ['ls'], 'but not ls'],
  ])('refuses %j %j', async (options, command, message) => {
    expect(await bisect(options, command)).toEqual({ status: 2, stderr: expect.stringContaining(message) });
  });
});

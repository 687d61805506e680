import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { noteOn } from '../../../source/commands/bisect/repro.js';
import { byBreadth } from '../../support/breadth.js';
import { Files, irstep } from '../../support/cli.js';
import { isInstalled, versionsOf } from '../../support/compilers.js';
import { has } from '../../support/tools.js';
import { available } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const out = `${files.directory}/a.out`;
const TOOLS = ['clang-22', 'opt-22', 'llc-22', 'opt-19'];
const CLANGS = versionsOf('clang');
let directories = 0;
const repro = () => ['--repro', `${files.directory}/repro${directories++}`];
const scriptOf = (module: string) => module.replace(/before\.\w+$/, 'run.sh');

async function bisect(options: string[], command: string[]) {
  const { stdout } = await irstep(['bisect', '--json', ...options, '--', ...command]);
  return JSON.parse(stdout);
}

const TWO = ['f', 'g'].map((name) => `define i32 @${name}(i32 %x) {\n  %y = add i32 %x, 0\n  ret i32 %y\n}\n`).join('');
const opt = (passes: string, module = TWO, tool = 'opt-22') => [
  tool,
  `-passes=${passes}`,
  files.write(module),
  '-o',
  out,
];

describe.runIf(available('TOOLS', TOOLS.join(', '), TOOLS.every(isInstalled)))('irstep bisect', () => {
  test.each(byBreadth(CLANGS.slice(0, 1), CLANGS))('%s -g: llc takes the call sites of the MIR', async (clang) => {
    const found = await bisect(
      ['--test', out, ...repro()],
      [clang, '-O2', '-g', 'test/programs/bisect/tails.c', '-o', out],
    );
    expect(found.repro).toMatchObject({ same: true, command: expect.stringContaining(' -emit-call-site-info ') });
    expect(spawnSync(scriptOf(found.repro.module)).status).toBe(0);
  });

  test.each([
    ['function(instcombine,trigger-verifier-error)', true],
    // This pass breaks an empty module too.
    ['function(instcombine),trigger-verifier-error', null],
  ])('the reproducer of %s is said to fail, with the error', async (passes, same) => {
    const found = await bisect(repro(), opt(passes));
    expect(found.repro).toMatchObject({
      same,
      note: expect.stringMatching(/verifier rejects .*LLVM ERROR: Broken module/),
    });
    expect(String(spawnSync(scriptOf(found.repro.module)).stderr)).toContain('LLVM ERROR: Broken module');
  });

  test('a reproducer that fails is not said to make the same change', async () => {
    const command = [...opt('function(instcombine,trigger-verifier-error)'), '-S', '-disable-verify'];
    const {
      repro: { note, same },
    } = await bisect(['--test', `! grep -q unreachable ${out}`, ...repro()], command);
    expect([note, same]).toEqual([
      expect.stringMatching(/^The command fails: the verifier rejects .*LLVM ERROR/),
      false,
    ]);
  });

  test.each(CLANGS)('%s: a crash at every limit is shown by its error and its pass, with no frames', async (clang) => {
    const module =
      'define void @f() {\n  call void @llvm.aarch64.isb(i32 1)\n  ret void\n}\ndeclare void @llvm.aarch64.isb(i32)\n';
    const command = [clang.replace('clang', 'llc'), '-mtriple=x86_64', files.write(module), '-o', out];
    const { reason, details } = await bisect([], command);
    expect([reason, details]).toEqual([
      'always-bad',
      [
        expect.stringMatching(/^LLVM ERROR: Cannot select/),
        expect.stringContaining("Running pass 'Function Pass Manager'"),
        expect.stringMatching(/Running pass '.*Instruction Selection' on function '@f'/),
        expect.stringContaining('put "irstep run" before the command'),
      ],
    ]);
  });

  test('a pass that makes the compile fail comes with the diagnostic', async () => {
    const { stdout } = await irstep(['bisect', '--', ...opt('function(trigger-verifier-error)')]);
    expect(stdout).toMatch(/^TriggerVerifierErrorPass on f .*\n {2}LLVM ERROR: Broken module/s);
  });

  test.each([[[]], [['--test', 'true']]])('a syntax error is attributed to no pass: %j', async (options) => {
    const errors = Array.from({ length: 12 }, (_, at) => `int f${at}(void) { return missing${at}; }\n`).join('');
    const { message, details } = await bisect(options, [
      'clang-22',
      '-O2',
      '-c',
      files.write(errors, 'bad.c'),
      '-o',
      out,
    ]);
    expect(message).toMatch(
      /bad\.c exited with status 1 before any optional pass had run, so none of them is at fault$/,
    );
    expect(details[0]).toContain("error: use of undeclared identifier 'missing0'");
  });

  test('a test that passes only with optimization is reported as reversed, and its negation finds the pass', async () => {
    const command = [...opt('sroa,instcombine'), '-S'];
    const { reason, details } = await bisect(['--test', `! grep -q add ${out}`], command);
    expect(reason).toBe('reversed');
    const [, negated] = /negate it: --test '(.*)'$/.exec(details.at(-1)) as string[];
    expect(await bisect(['--test', negated], command)).toMatchObject({ pass: 'InstCombinePass', function: 'g' });
  });

  test.each([
    ['opt-19', 'function(instcombine),trigger-crash-module', TWO, /@f.*ret i32 %x.*@g.*ret i32 %x/s],
    ['opt-22', 'trigger-crash-module,globaldce', TWO, /@f.*add i32.*@g.*add i32/s],
    ['opt-22', 'trigger-crash-module', '@only = global i32 1\n', /^@only = global i32 1$/m],
  ])('%s -passes=%s: a crash in a pass over the module has a reproducer', async (tool, passes, module, held) => {
    const found = await bisect(repro(), opt(passes, module, tool));
    // This pass crashes on an empty module too.
    expect(found.repro).toMatchObject({ same: null, note: expect.stringContaining('also fails on a trivial input') });
    expect(readFileSync(found.repro.module, 'utf8')).toMatch(held);
    expect(String(spawnSync(scriptOf(found.repro.module)).stderr)).toContain('Running pass "trigger-crash-module"');
  });

  test('C++ names are printed demangled, by compare too, and JSON keeps the symbol', async () => {
    const module = TWO.replace('@g', '@_ZN2ns3addEi');
    const command = [...opt('instcombine', module), '-S'];
    const options = ['--test', `grep -q 'add i32' ${out}`];
    const { stdout } = await irstep(['bisect', ...options, '--', ...command]);
    expect(stdout).toMatch(/^InstCombinePass on ns::add\(int\) is the first.*\nns::add\(int\) {2}pass 1/s);
    expect(await bisect(options, command)).toMatchObject({ function: '_ZN2ns3addEi' });
    for (const more of [[], ['-f', 'ns::add']])
      expect((await irstep(['compare', files.write(module), out, ...more])).stdout).toMatch(
        /^ns::add\(int\) +differs/m,
      );
  });

  test('the notes on a reproducer are sentences', () => {
    const module = { text: '', extension: 'll', command: [], notes: ['the first', 'the second'] };
    expect(noteOn({ module, command: undefined, same: true, note: 'It ran.' })).toBe('It ran. The first. The second.');
  });

  test('extract on the saved log says how to get the module by compiling again', async () => {
    const log = `${files.directory}/saved.log`;
    const command = ['clang-22', '-O2', '-S', 'test/programs/bisect/wrap.c', '-o', out];
    await bisect(['--test', `grep -q 100 ${out}`, '--save', log], command);
    const { status, stderr } = await irstep(['extract', log, '-f', 'room']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('give that --repro DIR, or press e')]);
  });

  test.runIf(has('clang-14'))('LLVM 14 announces the inliner twice, which still has a reproducer', async () => {
    const command = ['clang-14', '-O2', '-S', '-emit-llvm', 'test/programs/bisect/inlined.c', '-o', out];
    const found = await bisect(['--test', `grep -q 'call.*@frame(' ${out}`, ...repro()], command);
    expect(found).toMatchObject({ pass: 'InlinerPass', repro: { same: true } });
    expect(readFileSync(found.repro.module, 'utf8')).toMatch(/call.*@frame\(/);
  });
});

test.runIf(has('opt-22'))('a command that sets a limit of its own is refused', async () => {
  const { status, stderr } = await irstep(['bisect', '--', ...opt('instcombine'), '-opt-bisect-limit=1']);
  expect([status, stderr]).toEqual([
    2,
    'irstep: bisect sets the limit itself; take -opt-bisect-limit=1 out of the command\n',
  ]);
});

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace } from '../../../source/index.js';
import { wrongBlames } from '../../support/blame.js';
import { Files, irstep, json } from '../../support/cli.js';
import { logFile, mllvm, versionsOf } from '../../support/compilers.js';
import { has } from '../../support/tools.js';
import { available } from '../../support/traces.js';

const files = new Files();
afterAll(() => files.remove());
const log = `${files.directory}/only.log`;
const compile = (file: string) => ['-O3', '-c', `test/programs/${file}`, '-o', '/dev/null'];
const clangs = versionsOf('clang');
const hasClang = available('TOOLS', 'clang', clangs.length > 0);
const clang = clangs.at(-1) as string;

/** The pass that made each change must be the one in a log of every pass over the whole module. */
async function faultsAgainst(fullest: string, name: string) {
  const [exact, only] = await Promise.all([openTrace(fullest), openTrace(log)]);
  const faults = wrongBlames(exact.timeline(name), only.timeline(name)).map(({ message }) => message);
  for (const trace of [exact, only]) trace.close();
  return faults;
}

describe.runIf(hasClang).each(clangs)('%s', (each) => {
  test.each([
    ['series.c', 'series'],
    ['calls.c', 'walk'],
  ])('--only names the same passes as a log of everything: %s', async (file, name) => {
    const { stdout, stderr } = await irstep(['run', '--only', name, '--save', log, '--', each, ...compile(file)]);
    expect([stdout.split(/\s/)[0], stdout.split('\n').length, stderr]).toEqual([name, 2, '']);
    const fullest = await logFile(each, [...compile(file), ...mllvm('-print-after-all', '-print-module-scope')]);
    expect(await faultsAgainst(fullest, name)).toEqual([]);
    const passes = await json('passes', log, '-f', name);
    // The filter hides the promotion of `next`, which rewrites the call in `series`.
    const doubts = passes.flatMap(({ covers, index }) => (covers || !index ? [covers?.[0]] : []));
    expect(doubts).toEqual(name === 'series' ? ['ArgumentPromotionPass'] : []);
    expect(passes.map(({ name }) => name)).toContain('LoopRotatePass');
  });

  test('--only reports that its function was inlined and removed', async () => {
    const { stdout } = await irstep([
      'run',
      '--json',
      '--only',
      'first',
      '--only',
      'next',
      each,
      ...compile('series.c'),
    ]);
    expect(JSON.parse(stdout).map(({ present }) => present)).toEqual([false, true]);
  });
});

describe.runIf(hasClang)('irstep run', () => {
  test('--only takes a part of a name, and several of them', async () => {
    const { stdout } = await irstep([
      'run',
      '--json',
      '--only',
      'ser',
      '--only',
      'larg',
      clang,
      ...compile('series.c'),
    ]);
    expect(JSON.parse(stdout).map(({ name }) => name)).toEqual(['series', 'larger']);
  });

  test('a log of --only opens on its function, and marks the others', async () => {
    await irstep(['run', '--only', 'larger', '--save', log, '--', clang, ...compile('series.c')]);
    expect((await irstep(['show', log])).stderr).toContain('function larger');
    expect((await irstep(['list', log])).stdout).toMatch(/^series .* filtered out$/m);
  });

  test.each(['--only', '-f'])('a function that is not in the file gives a one-line error: %s', async (flag) => {
    expect(await irstep(['run', flag, 'absent', '--', clang, ...compile('series.c')])).toEqual({
      status: 2,
      stdout: '',
      stderr: 'irstep: no function "absent"; the functions are series, first, next, larger\n',
    });
  });

  test("the loop of a code generator's pass is not taken for a function", async () => {
    const module = `${files.directory}/calls.ll`;
    execFileSync(clang, ['-O1', '-S', '-emit-llvm', 'test/programs/calls.c', '-o', module]);
    const { stderr } = await irstep([
      'run',
      '--only',
      'loop',
      clang.replace('clang', 'llc'),
      module,
      '-o',
      '/dev/null',
    ]);
    expect(stderr).toBe('irstep: no function "loop"; the functions are walk, choose\n');
  });

  test('a full disk gives a one-line error', async () => {
    expect(await irstep(['run', '--save', '/dev/full', '--', clang, ...compile('series.c')])).toEqual({
      status: 2,
      stdout: '',
      stderr: 'irstep: cannot write /dev/full: no space left on the device\n',
    });
  });

  test("the pass manager's tracing is not echoed, and a warning is, once", async () => {
    const source = files.write('int f(int x) { if (x) return 1; }\n', 'warns.c');
    const chatty = [...mllvm('-opt-bisect-limit=20'), '-Xclang', '-fdebug-pass-manager'];
    const { stderr } = await irstep(['run', '--', clang, '-O2', '-c', source, '-o', '/dev/null', ...chatty]);
    expect(stderr.split('\n').filter((line) => !/^[ \d]*\|/.test(line))).toEqual([
      expect.stringContaining('warning: non-void function'),
      '1 warning generated.',
      '',
    ]);
  });

  test('takes a source file, with options after it', async () => {
    const project = new Files();
    const file = resolve('test/programs/series.c');
    const args = ['-O2', '-g', '-MD', '-c', file, '-o', 'series.o'];
    const entry = { directory: project.directory, file, arguments: [clang, ...args] };
    project.write(JSON.stringify([entry]), 'compile_commands.json');
    const { stdout } = await irstep(['run', file, '-p', project.directory, '--only', 'larger']);
    expect(stdout).toMatch(/^larger +\d+ passes\n$/);
    expect(readdirSync(project.directory)).toEqual(['compile_commands.json']);
    const missing = await irstep(['run', '-p', project.directory, 'test/programs/calls.c']);
    expect([missing.status, missing.stderr]).toEqual([2, expect.stringMatching(/^irstep: .*calls\.c.*\n$/)]);
    project.remove();
  });
});

test.runIf(clangs.includes('clang-19'))(
  'a large module under LLVM 19 has partial loop passes, and says so',
  async () => {
    const padding = `const char padding[] = "${'x'.repeat(3_000_000)}";\n`;
    const text = readFileSync('test/programs/calls.c', 'utf8');
    const [small, large] = [text, text + padding].map((each, at) => files.write(each, `size-${at}.c`));
    const { stderr } = await irstep(['run', '--save', log, '--', 'clang-19', '-O3', '-c', large, '-o', '/dev/null']);
    expect(stderr).toContain('loop passes are partial');
    const everything = mllvm('-print-after-all', '-print-module-scope');
    expect(
      await faultsAgainst(await logFile('clang-19', ['-O3', '-c', small, '-o', '/dev/null', ...everything]), 'walk'),
    ).toEqual([]);
  },
);

test.runIf(has('rustc'))("rustc's log has the symbols of the user's own build", async () => {
  const source = files.write('#[inline(never)]\npub fn twice(x: u32) -> u32 { x * 2 }\n', 'symbols.rs');
  const command = ['rustc', '-O', '--crate-type=lib', '--emit=asm', '--out-dir', files.directory, source];
  const [{ name }] = JSON.parse((await irstep(['run', '--json', '--only', 'twice', '--', ...command])).stdout);
  expect(readFileSync(`${files.directory}/symbols.s`, 'utf8')).toContain(`\n${name}:`);
});

test.runIf(clangs.includes('clang-22'))('--only among very many functions names no wrong pass', async () => {
  const filler = Array.from({ length: 520 }, (_, at) => `void filler${at}(int x) {${'x = x;'.repeat(40)}}\n`);
  const source = files.write(readFileSync('test/programs/calls.c', 'utf8') + filler.join(''), 'vast.c');
  await irstep([
    'run',
    '--only',
    'walk',
    '--save',
    log,
    '--',
    'clang-22',
    '-O3',
    '-w',
    '-c',
    source,
    '-o',
    '/dev/null',
  ]);
  const fullest = await logFile('clang-22', [
    ...compile('calls.c'),
    ...mllvm('-print-after-all', '-print-module-scope'),
  ]);
  expect(await faultsAgainst(fullest, 'walk')).toEqual([]);
});

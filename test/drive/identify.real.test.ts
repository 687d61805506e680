import { readFileSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Command } from '../../source/drive/command.js';
import { InputError } from '../../source/ir/problems.js';
import { dealt } from '../support/breadth.js';
import { irstep } from '../support/cli.js';
import { versionsOf } from '../support/compilers.js';
import { has, logOf, newRunner, Project, run } from '../support/tools.js';
import { available } from '../support/traces.js';

const C = 'int twice(int x) { return x * 2; }\n';
const IR = 'define i32 @twice(i32 %x) {\n  %y = mul i32 %x, 2\n  ret i32 %y\n}\n';
const RUST = '#[no_mangle] pub fn twice(x: u32) -> u32 { x.wrapping_mul(2) }\n';
const DUMP = expect.stringMatching(/IR Dump After[\s\S]*define .*@twice/);
const CLANGS = versionsOf('clang');
const hasClang = available('TOOLS', 'clang', CLANGS.length > 0);
const clang = CLANGS.at(-1) as string;
const which = (program: string) => run({ program: 'which', args: [program] }).stdout.trim();

describe.runIf(hasClang).each(CLANGS)('%s', (clang) => {
  test('writes none of the outputs of the command', async () => {
    const outputs =
      '-g -gsplit-dwarf -MD -MJ x.json --coverage -ftime-trace -fstack-usage -save-stats -fsave-optimization-record --serialize-diagnostics x.dia';
    const project = new Project({ 'x.c': C });
    expect(await project.logs(`${clang} -O1 -c x.c ${outputs}`)).toEqual([DUMP]);
    expect(await project.logs(`${clang} -O1 x.c -shared ${outputs}`)).toEqual([DUMP]);
  });

  test('a job makes the object that the command makes', async () => {
    const project = new Project({ 'x.c': C });
    const words = `${clang} -O2 -g -gsplit-dwarf -grecord-command-line --coverage -c x.c`;
    const [first, second] = await project.resolve(words).then(({ jobs }) => [jobs[0].command([]), jobs[0].command([])]);
    expect(first.args.at(-1)).not.toBe(second.args.at(-1));
    run(first);
    project.run(words);
    expect(readFileSync(first.args.at(-1) as string)).toEqual(readFileSync(project.path('x.o')));
  });

  test('gives its LLVM options and lists its functions', async () => {
    const project = new Project({ 'x.c': C });
    const [job] = (await project.resolve(`${clang} -O2 -c x.c -mllvm -inline-threshold=9`)).jobs;
    expect(job.given).toContain('-inline-threshold=9');
    expect(await job.help()).toContain('-print-changed');
    expect(project.listing(job)).toMatch(/@twice.*!dbg[\s\S]*alloca[\s\S]*DIFile\(filename: "x.c"/);
  });

  test.each(dealt(['-c missing.c', '-c x.c --no-such-flag', '-E x.c', '-fsyntax-only x.c'], clang, CLANGS))(
    '%s has no jobs',
    async (args) => {
      expect(await new Project({ 'x.c': C }).logs(`${clang} ${args}`)).toEqual([]);
    },
  );

  test.each(dealt(['-x c - -c', '-save-temps -c x.c', '-cc1 -emit-obj -o x.o'], clang, CLANGS))(
    '%s runs in place',
    async (args) => {
      const project = new Project({ 'x.c': C });
      const { real, jobs } = await project.resolve(`${clang} ${args} -O1`);
      expect([real, jobs.map((job) => logOf(job, C))]).toEqual([undefined, [DUMP]]);
      expect(await jobs[0].help()).toContain('-print-changed');
    },
  );
});

describe.runIf(hasClang)('the command for clang', () => {
  test('may have several sources, odd words and response files', async () => {
    const project = new Project({
      'a "$b\\.c': C,
      'y.c': 'int NAME(void) { return 1; }',
      rsp: '-c y.c "-DNAME=other"',
    });
    expect(await project.logs([clang, 'a "$b\\.c', '@rsp', '-DUNUSED=a\nb'])).toEqual([
      DUMP,
      expect.stringContaining('@other'),
    ]);
  });

  test.each(['cc', 'c++', 'gcc', 'aarch64-linux-gnu-clang', 'clang-cl'])('may be a link named %s', async (name) => {
    const project = new Project({ 'x.c': `#ifdef __cplusplus\nextern "C"\n#endif\n${C}` });
    symlinkSync(which(clang), project.path(name));
    const flags = name === 'clang-cl' ? '/O2 /Z7 /FA /showIncludes /c' : '-c';
    expect(await project.logs(`./${name} ${flags} x.c`)).toEqual([DUMP]);
  });

  test('may be a script', async () => {
    const project = new Project({
      'x.c': 'int NAME(void) { return 1; }',
      'sub/y.c': C,
      mycc: `#!/bin/sh\nexec ${clang} -DNAME=twice "$@"`,
      elsewhere: `#!/bin/sh\ncd sub; exec ${clang} "$@"`,
    });
    expect(await project.logs('./mycc -c x.c')).toEqual([DUMP]);
    const { real, jobs } = await project.resolve('./elsewhere -c y.c');
    expect([real, logOf(jobs[0])]).toEqual([undefined, DUMP]);
  });

  test.each(['-cc1 -emit-obj -O2 -main-file-name x.c -x c x.c', '-cc1 x.c -S -o x.s -O2', '@rsp'])(
    'may be %s',
    async (args) => {
      const project = new Project({ 'x.c': C, rsp: '-cc1 -emit-obj x.c -dependency-file x.d -MT x.o' });
      expect(await project.logs(`${clang} ${args}`)).toEqual([DUMP]);
    },
  );

  test('may follow env', async () => {
    const project = new Project({ 'sub/x.c': '#include <x.h>', 'sub/a=b/x.h': C });
    expect(await project.logs(`env -i -C sub CPATH=a=b ${which(clang)} -c x.c`)).toEqual([DUMP]);
    for (const clear of ['-u CPATH', '--unset=CPATH', '-i']) {
      const { jobs } = await project.resolve(`env CPATH=a=b env ${clear} --chdir=sub ${which(clang)} -c x.c`);
      expect(run(jobs[0].command([])).stderr).toContain("'x.h' file not found");
    }
  });

  test.runIf(has('ccache'))('may go through ccache, with the result in the cache', async () => {
    const project = new Project({ 'x.c': C, 'links/.keep': '' });
    symlinkSync(which('ccache'), project.path(`links/${clang}`));
    const env = `env CCACHE_DIR=${project.path('cache')}`;
    for (const words of [`${env} ccache ${clang} -c x.c`, `${env} links/${clang} -c x.c`]) {
      project.run(words);
      expect(await project.logs(words)).toEqual([DUMP]);
    }
    expect(project.run(`${env} ccache --print-stats`)).toMatch(/^direct_cache_hit\t1$/m);
  });

  test('may follow sccache, which only the real command starts', async () => {
    const project = new Project({ 'x.c': C, sccache: '#!/bin/sh\ntouch started; exec "$@"' });
    expect(await project.logs(`./sccache ${clang} -c x.c`)).toEqual([DUMP]);
  });
});

describe.runIf(has('opt-22', 'llc-22'))('opt and llc', () => {
  test.each([
    'opt-22 -O1 x.ll -o x.bc -pass-remarks-output=x.yaml -time-trace',
    'opt-22 @rsp',
    'llc-22 x.ll',
    './linked x.ll --o=x.s',
  ])('%s', async (words) => {
    const project = new Project({ 'x.ll': IR, rsp: "-passes='function(instcombine)' x.ll\n-S -o y.ll" });
    symlinkSync(which('llc-22'), project.path('linked'));
    expect(await project.logs(words)).toEqual([DUMP]);
  });

  test('opt with no -o prints no bitcode', async () => {
    const { real, jobs } = await new Project({ 'x.ll': IR }).resolve('opt-22 -O1 x.ll');
    for (const command of [real as Command, jobs[0].command([])])
      expect(run(command)).toMatchObject({ status: 0, stdout: '' });
  });

  test.each(['opt-22 -O1', 'llc-22 - -o x.ll', 'opt-22 -O1 -S x.ll -o ./x.ll'])('%s runs in place', async (words) => {
    const { real, jobs } = await new Project({ 'x.ll': IR }).resolve(words);
    expect([real, logOf(jobs[0], IR), jobs[0].startsAnywhere]).toEqual([undefined, DUMP, words.startsWith('llc')]);
  });
});

describe.runIf(has('rustc'))('rustc', () => {
  test.each([
    '-O --crate-type lib x.rs -Cincremental=cache --codegen codegen_units=4 -C save-temps',
    '--crate-type=lib x.rs --emit=link,dep-info=x.d,asm=x.s -g -olibx.rlib',
    '--crate-type=cdylib x.rs -g -Csplit-debuginfo=packed -Cstrip=symbols -Clink-arg=-Wl,-Map=x.map',
    '@rsp',
  ])('%s', async (args) => {
    const project = new Project({ 'x.rs': RUST, rsp: 'x.rs\n--crate-type=cdylib\n--out-dir\nsome where\n' });
    expect(await project.logs(`rustc ${args}`)).toEqual([DUMP]);
  });

  test('gives its LLVM options and lists its functions', async () => {
    const project = new Project({ 'x.rs': RUST });
    const toolchain = run({ program: 'rustup', args: ['default'] }).stdout?.match(/^\S+/) ?? [];
    const args = ['-O', '--crate-type=lib', 'x.rs', '-C', 'llvm-args=-inline-threshold=9 -stats'];
    const [job] = (await project.resolve(['rustc', ...toolchain.map((name) => `+${name}`), ...args])).jobs;
    expect(job.given).toEqual(['-inline-threshold=9', '-stats']);
    expect(await job.help()).toContain('-print-changed');
    expect(project.listing(job)).toMatch(/@twice.*!dbg[\s\S]* mul i32/);
  });

  test('has no job without code, and runs in place on standard input', async () => {
    const project = new Project({ 'x.rs': RUST });
    expect(await project.logs('rustc --crate-type=lib --emit=metadata x.rs')).toEqual([]);
    const { real, jobs } = await project.resolve('rustc --crate-type=lib -');
    expect([real, logOf(jobs[0], RUST)]).toEqual([undefined, DUMP]);
  });
});

test('go runs with its environment', async () => {
  const go = new Project({ go: '#!/bin/sh\necho "for $GOARCH" >&2\nexit 1' }).path('go');
  const { stderr } = await irstep(['run', '-f', 'F', '--', 'env', 'GOARCH=arm64', go, 'build']);
  expect(stderr).toContain('for arm64');
});

test.each(['clang-7', 'opt', 'llc', 'rustc'])('a program that is only named %s runs in place', async (name) => {
  const project = new Project({ [name]: '#!/bin/sh\necho "$@" >&2', x: '' });
  const { real, jobs } = await project.resolve(`./${name} x`);
  expect([real, logOf(jobs[0])]).toEqual([undefined, expect.stringContaining('-print-after-all')]);
});

test.each([
  ['clang-99', 'cannot run clang-99: it is not on the PATH'],
  ['no-such-compiler', 'cannot run no-such-compiler: it is not on the PATH'],
  ['./other -c x.c', '-print-after-all -print-module-scope'],
  ['env A=b', 'no compiler follows env'],
  ['ccache -s', 'no compiler follows ccache'],
  ['env -S clang', 'but not -S'],
  ['env -C nowhere clang', 'there is no such directory'],
])('%s is refused', async (words, message) => {
  const error = await new Project({ other: '#!/bin/sh\necho other 1.0 "$@"' }).resolve(words).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message.split('\n')).toEqual([expect.stringContaining(message)]);
});

test('closing the runner ends a probe and its children', async () => {
  const project = new Project({ slow: '#!/bin/sh\nsleep 600; true "$@"' });
  const runner = newRunner();
  setTimeout(runner.close, 100);
  await expect(project.resolve('./slow -c x.c', runner)).rejects.toMatchObject({ name: 'AbortError' });
});

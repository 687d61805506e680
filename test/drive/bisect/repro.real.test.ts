import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { Files, irstep } from '../../support/cli.js';
import { has } from '../../support/tools.js';

const files = new Files();
afterAll(() => files.remove());
afterEach(() => void vi.unstubAllEnvs());
const out = `${files.directory}/a.out`;
let directories = 0;
const newDirectory = (): string => `${files.directory}/repro${directories++}`;
const read = (path: string): string => readFileSync(path, 'utf8');
const run = (program: string, ...args: string[]) =>
  spawnSync(program, args, { encoding: 'utf8', env: { ...process.env, LLVM_DISABLE_SYMBOLIZATION: '1' } });

async function bisect(options: string[], command: string[]) {
  const { stdout } = await irstep([
    'bisect',
    '--json',
    '--quick',
    '--repro',
    newDirectory(),
    ...options,
    '--',
    ...command,
  ]);
  return JSON.parse(stdout);
}

const ARITHMETIC = `target triple = "x86_64-pc-linux-gnu"
@unused = global i32 7
define i32 @blend(i32 %a, i32 %b) {
  %p = mul i32 %a, %b
  %q = sub i32 %p, %a
  %r = or i32 %q, %b
  ret i32 %r
}
`;
/** The counter makes the selector trap, and only when it optimizes. */
const TRAP = ['-debug-counter=dagcombine=0-6', '-debug-counter-break-on-last'];
const trapping = (): string[] => ['llc-22', '-O2', ...TRAP, files.write(ARITHMETIC, 'blend.ll'), '-o', out];
/** Preloaded, it turns that trap into a hang. */
const HANG_ON_TRAP = `#include <signal.h>
#include <unistd.h>
static void hang(int number) { for (;;) pause(); }
int sigaction(int number, const struct sigaction *new, struct sigaction *old) { return 0; }
__attribute__((constructor)) static void start(void) { signal(SIGTRAP, hang); }
`;
/** InstCombine takes the `nsw` at its word. The rest of the program has nothing to do with that. */
const OVERFLOW = `@big = global i32 2147483647
@log = global i32 0
define void @note(i32 %x) {
  %twice = shl i32 %x, 1
  store volatile i32 %twice, ptr @log
  ret void
}
define i32 @main() {
  %x = load volatile i32, ptr @big
  call void @note(i32 %x)
  %next = add nsw i32 %x, 1
  %grew = icmp sgt i32 %next, %x
  %status = zext i1 %grew to i32
  ret i32 %status
}
`;

describe.runIf(has('clang-22', 'opt-22', 'llc-22'))('a reproducer', () => {
  test("of a crash in instruction selection has the module, and llc with the user's options", async () => {
    const { repro } = await bisect([], trapping());
    expect(repro).toMatchObject({ same: true, command: expect.stringMatching(/^llc-22 -start-before=x86-isel /) });
    expect(read(repro.module)).toContain('mul i32');
    expect(run(repro.script).stderr).toContain("Instruction Selection' on function '@blend'");
  });

  test.runIf(process.platform === 'linux')(
    'of a hang in instruction selection hangs',
    async () => {
      const library = `${files.directory}/hang.so`;
      expect(run('clang-22', '-shared', '-fPIC', files.write(HANG_ON_TRAP, 'hang.c'), '-o', library).status).toBe(0);
      vi.stubEnv('LD_PRELOAD', library);
      const { repro } = await bisect(['--timeout', '1.5'], trapping());
      expect(repro).toMatchObject({
        same: true,
        note: 'The pass alone fails too: it ran for more than 1.5 s.',
        command: expect.stringMatching(/^llc-22 -start-before=x86-isel -stop-after=x86-isel /),
      });
    },
    60_000,
  );

  test('starts at instruction selection where MIR lacks what the pass needs', async () => {
    const { pass, repro } = await bisect(
      ['--test', out],
      ['clang-22', '-O1', 'test/programs/bisect/slots.c', '-o', out],
    );
    expect([pass, repro.same]).toEqual([expect.stringContaining('stack-coloring'), true]);
    const { status, stdout } = run(repro.script);
    expect([status, stdout.includes('LEA64r %stack.0'), stdout.includes('%stack.1')]).toEqual([0, true, false]);
  }, 60_000);

  test('runs the loop pipeline where the pass alone does something else', async () => {
    const command = ['opt-22', '-passes=loop(loop-deletion,indvars)', '-S', 'test/programs/bisect/two-loops.ll'];
    const { repro } = await bisect(['--test', `grep -q ^second: ${out}`], [...command, '-o', out]);
    expect(repro).toMatchObject({ same: true, note: 'The pass in its loop pipeline makes the same change.' });
    expect(run(repro.script).stdout.match(/^(?:first|second):/gm)).toEqual(['first:']);
  });

  test('has the options that the compile gave to LLVM', async () => {
    // The default threshold leaves this callee alone.
    const options = ['-mllvm', '-inline-threshold=9000'];
    const stores = Array.from({ length: 200 }, (_, at) => `sink = ${at};`).join(' ');
    const source = `volatile int sink; void *frame(void) { ${stores} return __builtin_frame_address(0); }
      int main(void) { return frame() == __builtin_frame_address(0); }`;
    const command = ['clang-22', '-O2', ...options, '-S', '-emit-llvm', files.write(source, 'big.c'), '-o', out];
    const { repro } = await bisect(['--test', `grep -q 'call.*@frame(' ${out}`], command);
    expect(repro.same).toBe(true);
    expect(run(repro.script).stdout).toMatch(/^define.*@main(?!.*call[^\n]*@frame\()/ms);
  });

  test('comes with a report that has the facts', async () => {
    const command = ['clang-22', '-O2', '-w', files.write(OVERFLOW, 'overflow.ll'), '-o', out];
    const { repro } = await bisect(['--test', `${out} || { echo '\`\`\`'; exit 3; }`], command);
    const report = read(repro.report);
    for (const part of [
      run('clang-22', '--version').stdout.split('\n')[0],
      `Target: ${run('clang-22', '-dumpmachine').stdout.trim()}`,
      command.join(' '),
      'The test exited with status 3.\n\n````text\n```\n````\n',
      '-   %grew = icmp sgt i32 %next, %x',
      `\`\`\`llvm\n${read(repro.module).trimEnd()}\n\`\`\``,
    ])
      expect(report).toContain(part);
  });
});

test.runIf(has('clang-14', 'opt-14', 'llc-14'))(
  "a code generator's loop pass has a module for each loop",
  async () => {
    const loop = (step: number): string => `for (long i = 0; i < n; i++) v[${step} * i] = 0;`;
    const source = files.write(`void f(volatile int *v, long n) { ${loop(3)} ${loop(5)} }`, 'loops.c');
    const module = files.write(run('clang-14', '-O1', '-S', '-emit-llvm', source, '-o', '-').stdout, 'loops.ll');
    const command = ['llc-14', '-stop-after=loop-reduce', module, '-o', out];
    const { repro } = await bisect(['--test', `[ $(grep -c 'lsr.iv[0-9]* = phi i32' ${out}) -lt 2 ]`], command);
    expect(read(repro.module).match(/lsr\.iv\d* = phi i32/g)).toHaveLength(1);
  },
  60_000,
);

test.runIf(has('gcc'))(
  'with no module, the script compiles with and without the pass',
  async () => {
    const command = ['gcc', '-O2', 'test/programs/bisect/gcc/alias.c', '-o', out];
    const { repro } = await bisect(['--test', out, '--reduce'], command);
    expect(repro).toMatchObject({
      module: null,
      reduction: { reduced: false, note: expect.stringContaining('no reducer') },
    });
    expect(read(repro.report)).toContain('These two compiles differ only in the pass');
    const directory = repro.script.replace(/run\.sh$/, '');
    const given = readdirSync(directory);
    const outputs = ['good', 'bad'].map((side) => {
      expect(run(repro.script, side).status).toBe(0);
      return readdirSync(directory).flatMap((name) => (given.includes(name) ? [] : read(directory + name)));
    });
    expect(outputs[0]).not.toEqual(outputs[1]);
  },
  60_000,
);

describe.runIf(has('clang-22', 'opt-22', 'llc-22', 'llvm-reduce-22'))('--reduce', () => {
  const overflowing = (): string[] => [
    'opt-22',
    '-passes=instcombine',
    files.write(OVERFLOW, 'overflow.ll'),
    '-S',
    '-o',
    out,
  ];

  test('keeps a crash', async () => {
    const { repro } = await bisect(['--reduce', '--reduce-time', '5'], trapping());
    expect(read(repro.reduction.original)).toContain('@unused');
    expect(read(repro.module).length).toBeLessThan(read(repro.reduction.original).length);
    expect(run(repro.script).status).toBe(128 + 5);
  }, 60_000);

  test.runIf(has('lli-22'))(
    'keeps a program that is right without the pass and wrong with it',
    async () => {
      const { repro } = await bisect(
        ['--test', `lli-22 -force-interpreter ${out}`, '--reduce', '--reduce-time', '8'],
        overflowing(),
      );
      const reduced = read(repro.module);
      expect(reduced.length).toBeLessThan(read(repro.reduction.original).length);
      expect(reduced).toContain('define i32 @main() ');
      expect(reduced).not.toMatch(/undef|poison/);
      const after = files.write(run(repro.script).stdout, 'after.ll');
      expect([repro.module, after].map((path) => run('lli-22', '-force-interpreter', path).status)).toEqual([0, 1]);
      expect(read(repro.report)).toContain(reduced.trimEnd());
    },
    60_000,
  );
});

test.each([
  [['--reduce'], '--reduce needs --repro DIR'],
  [['--repro', 'new', '--reduce-time', '5'], '--reduce-time goes with --reduce'],
  [['--repro', 'new', '--reduce', '--reduce-time', 'soon'], '--reduce-time takes a number of seconds'],
])('%j is refused', async (options, message) => {
  const { status, stderr } = await irstep(['bisect', ...options, '--', 'clang', 'x.c']);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

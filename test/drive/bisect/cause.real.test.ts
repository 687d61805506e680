import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep } from '../../support/cli.js';
import { mllvm } from '../../support/compilers.js';
import { Pty } from '../../support/pty.js';
import { has } from '../../support/tools.js';

const files = new Files();
afterAll(() => files.remove());
const out = `${files.directory}/a.out`;
const compile = (name: string, level = '-O2') => [
  'clang-22',
  level,
  name.includes('/') ? name : `test/programs/bisect/${name}`,
  '-o',
  out,
];

async function bisect(command: string[], test = out, ...options: string[]) {
  const { stdout, stderr } = await irstep(['bisect', '--json', '--test', test, ...options, '--', ...command]);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

/** The program's status with these options for LLVM, by hand. */
function statusWith([clang, ...args]: string[], ...options: string[]) {
  expect(spawnSync(clang, [...args, ...mllvm(...options)]).status).toBe(0);
  return spawnSync(out).status;
}

describe.runIf(has('clang-22', 'lli-22'))('whose fault it is', () => {
  test.each([
    ['wrap.c', 5, /^UndefinedBehaviorSanitizer .* signed integer overflow/],
    ['slots.c', 8, /^AddressSanitizer .* stack-use-after-scope/],
    ['unset.c', 6, /^MemorySanitizer .* use-of-uninitialized-value/],
  ])('a sanitizer finds the line of %s, though the test hides its output', async (name, line, report) => {
    const { cause } = await bisect(compile(name, '-O1'), `${out} >/dev/null 2>&1`);
    expect(cause).toMatchObject({ kind: 'source', location: { file: expect.stringContaining(name), line } });
    expect(cause.evidence[0]).toMatch(report);
  });

  test('a flag that fixes the program is evidence, and no verdict', async () => {
    const { cause } = await bisect(compile('punned.c'));
    expect(cause.kind).toBe('unknown');
    expect(cause.evidence).toContainEqual(expect.stringMatching(/^With -fno-strict-aliasing the test passes/));
    expect(cause.evidence.at(-1)).toMatch(/^Not ruled out/);
    const { stdout } = await irstep(['bisect', '--test', `${out} || exit 139`, '--', ...compile('punned.c')]);
    expect(stdout).toMatch(
      /status 139, as after SIGSEGV[\s\S]*not settled, but the test passes with -fno-strict-aliasing/,
    );
  });

  test('an output that the interpreter runs correctly sends the search on into the code generator', async () => {
    const command = compile('scaled.ll');
    const { pass, limit, cause, rewrite } = await bisect(command);
    expect([pass, cause.kind, cause.later.pass]).toEqual([
      'SimplifyCFGPass',
      'later',
      expect.stringContaining('(x86-isel)'),
    ]);
    expect(cause.evidence[0]).toMatch(/^Under lli -force-interpreter/);
    expect(rewrite.counter).toBe('dagcombine');
    const upTo = (count: number) =>
      statusWith(command, `-opt-bisect-limit=${limit}`, `-debug-counter=dagcombine=0-${count - 1}`);
    expect([upTo(rewrite.count - 1), upTo(rewrite.count)]).toEqual([0, 1]);
  });

  test('a fold to poison lists the passes that made its operands', async () => {
    const { changes, cause } = await bisect(compile('shifted.ll'), `${out}; [ $? = 42 ]`);
    expect(changes.map(({ after }) => after)).toContain('ret i32 poison');
    expect(cause.kind).toBe('unknown');
    expect(cause.earlier).toMatchObject([{ pass: 'SROAPass', lines: ['%amount = add i32 20, 20'] }]);
  });

  test('a tie between passes of the code generator is settled by turning each off', async () => {
    const command = compile('slots.c', '-O1');
    const { pass, notes, changes } = await bisect(command, out, '--quick');
    expect([pass, notes]).toEqual([
      expect.stringContaining('(stack-coloring)'),
      [expect.stringContaining('-opt-disable=stack-coloring')],
    ]);
    expect(changes.map(({ after }) => after).join()).toContain('dead');
    expect([statusWith(command), statusWith(command, '-opt-disable=stack-coloring')]).toEqual([1, 0]);
  });

  test('--quick names the pass, and no cause', async () => {
    expect(await bisect(compile('wrap.c'), out, '--quick')).toMatchObject({
      pass: 'EarlyCSEPass',
      cause: null,
      rewrite: null,
    });
  });
});

describe.runIf(has('clang-22'))('the single rewrite', () => {
  const harmless = Array.from({ length: 30 }, (_, at) => `  sink = (n + 0) * 1 + ${at};`).join('\n');
  const source = `volatile int sink, top = 2147483647;
__attribute__((noinline)) int grows(int n, int m) {\n${harmless}\n  int result = m + 1 > m;\n${harmless}\n  return result;\n}
int main(void) { return grows(1, top); }\n`;

  test('is the comparison, among more than a hundred changes', async () => {
    const command = compile(files.write(source, 'grows.c'));
    const { limit, changes, rewrite } = await bisect(command);
    expect(changes.length).toBeGreaterThan(100);
    expect(rewrite.changes.map(({ before }) => before)).toEqual([
      expect.stringContaining('icmp sgt'),
      expect.stringContaining('zext'),
    ]);
    const upTo = (count: number) =>
      statusWith(command, `-opt-bisect-limit=${limit}`, `-debug-counter=${rewrite.counter}=0-${count - 1}`);
    expect([upTo(rewrite.count - 1), upTo(rewrite.count)]).toEqual([0, 1]);
  });

  test('is what the stepper opens on', async () => {
    const pty = Pty.shell(`irstep bisect --test ${out} -- ${compile(files.write(source, 'grows.c')).join(' ')}`, {
      columns: 160,
      rows: 30,
    });
    try {
      await pty.until('first bad rewrite');
      expect(await pty.settled()).toMatch(/icmp sgt i32[\s\S]*zext i1 true/);
    } finally {
      await pty.close();
    }
  });
});

test.runIf(has('clang-22'))('the stepper shows a changed operand at the end of a long line', async () => {
  const source = `int printf(const char *, ...);
__attribute__((noinline)) int show(int n) { return printf("%d %d %d %d %.*d\\n", 11111, 22222, 33333, 44444, 9 * (n + 1 > n), 0); }
int main(void) { volatile int top = 2147483647; return show(top) > 30; }\n`;
  const command = compile(files.write(source, 'long.c')).join(' ');
  const pty = Pty.shell(`irstep bisect --quick --test ${out} -- ${command}`, { columns: 160, rows: 50 });
  try {
    await pty.until('First bad pass');
    expect(await pty.settled()).toMatch(/\b9, i32/);
  } finally {
    await pty.close();
  }
});

describe.runIf(has('clang-22'))('undefined behaviour in another function', () => {
  const harmless = `volatile int sink, width = 31;
__attribute__((noinline, constructor)) static void flag(void) { sink = 2 << width; }\n`;
  const beside = (name: string) =>
    compile(files.write(harmless + readFileSync(`test/programs/bisect/${name}`, 'utf8'), `with-${name}`));

  test('is not taken for the cause', async () => {
    const { cause } = await bisect(beside('punned.c'));
    expect(cause).toMatchObject({ kind: 'source', mayBeUnrelated: true, location: { line: 2 } });
    expect(cause.evidence[1]).toContain('outside the code that the pass changed');
  });

  test('gives way to a later report in the changed function', async () => {
    const { cause } = await bisect(beside('wrap.c'));
    expect([cause.kind, cause.mayBeUnrelated, cause.location.line]).toEqual(['source', undefined, 7]);
  });
});

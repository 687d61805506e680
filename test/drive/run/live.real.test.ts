import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Files, json } from '../../support/cli.js';
import { versionsOf } from '../../support/compilers.js';
import { KEY, Pty } from '../../support/pty.js';
import { available } from '../../support/traces.js';

const clangs = versionsOf('clang');
const clang = clangs.at(-1) as string;
let files: Files;
let temporary: Files;
let pty: Pty;
beforeEach(() => {
  [files, temporary] = [new Files(), new Files()];
});
afterEach(async () => {
  await pty.close();
  files.remove();
  temporary.remove();
});

const output = () => `${files.directory}/out.o`;
function run(options: string[], compiler: string, source: string, ...flags: string[]) {
  const command = [compiler, '-O2', '-c', source, '-o', output(), ...flags];
  pty = Pty.irstep(['run', ...options, '--', ...command], { columns: 120, env: { TMPDIR: temporary.directory } });
}
const idle = () => pty.until((screen) => screen.includes('quit') && !/compiling|working/.test(screen));
const isRunning = () => spawnSync('pgrep', ['-f', `clang.*${files.directory}`]).status === 0;

/** Ten functions of the user's own, after one from a header. */
function manyFunctions(last = '') {
  files.write('static inline int helper(int x) { return x * 3; }\n', 'helper.h');
  const own = Array.from({ length: 10 }, (_, at) => `int own${at}(int x) { return helper(x) + ${at + 100}; }\n`);
  return files.write(`#include "helper.h"\n${own.join('')}${last}`, 'many.c');
}

/** The front end takes minutes over this. */
const SLOW =
  'constexpr long spin() { long s = 0; for (long i = 0; i < 2000000000; i++) s += i & 1; return s; }\nconstexpr long v = spin();\nlong f() { return v; }\n';

describe.runIf(available('TOOLS', 'clang', clangs.length > 0))('the stepper on a compile', () => {
  test("opens on the picker, the user's own functions first, and logs each when it is picked", async () => {
    const source = manyFunctions();
    run([], clang, source);
    expect(await pty.until('type to filter')).toMatch(/Source .*not logged yet[\s\S]*› own0 .*\n.* own1 /);
    expect(await pty.type('\x1b[F', '› helper')).toMatch(/11\/11[\s\S]* own9 .*\n.*› helper/);
    await pty.type('own7\r', 'add nsw i32 %4, 107');
    await pty.type(']', 'SROAPass');
    await pty.type('fhelper\r', 'mul nsw');
    await pty.type('G', '(removed)');
    pty.child.write('q');
    expect(await pty.exited).toMatchObject({ exitCode: 0 });
    const byRun = readFileSync(output());
    execFileSync(clang, ['-O2', '-c', source, '-o', output()]);
    expect(byRun).toEqual(readFileSync(output()));
    expect(readdirSync(temporary.directory)).toEqual([]);
  });

  test('a source line typed at the picker finds its function', async () => {
    run([], clang, manyFunctions());
    await pty.until('Pick a function');
    expect(await pty.type('/:6\r', 'History of line 6')).toContain('in own4');
    await pty.type('\r', /^ own4 /);
  });

  test('Esc leaves the picker, and q then quits', async () => {
    run([], clang, manyFunctions());
    await pty.until('Pick a function');
    await pty.type(KEY.escape, 'f function');
    pty.child.write('q');
    expect(await pty.exited).toMatchObject({ exitCode: 0 });
  });

  test('a function that is not in the file gives a one-line error', async () => {
    run(['-f', 'absent'], clang, 'test/programs/series.c');
    expect(await pty.exited).toMatchObject({ exitCode: 2 });
    expect((await pty.settled()).trim()).toBe(
      'irstep: no function "absent"; the functions are series, first, next, larger',
    );
  });

  test("a compile that fails shows the compiler's errors", async () => {
    run([], clang, files.write('int f( {', 'broken.c'));
    expect(await pty.exited).toMatchObject({ exitCode: 2 });
    expect(await pty.settled()).toMatch(/broken\.c:1:8: error:[\s\S]*exited with status 1 before it printed/);
  });

  test('--save holds every function, however soon the user quits', async () => {
    const log = `${files.directory}/saved.log`;
    run(['--save', log, '-f', 'own3'], clang, manyFunctions());
    await pty.until('103');
    pty.child.write('q');
    await pty.exited;
    expect((await json('passes', log, '-f', 'own9', '--all')).at(-1).name).toMatch(/x86|unpack|stack/i);
  });

  test('q stops a compile that does not end, and says so', async () => {
    run([], clang, files.write(SLOW, 'slow.cpp'), '-fconstexpr-steps=2147483647');
    await pty.until('compiling');
    await pty.type('q', 'was still running, and was stopped');
    await vi.waitFor(() => expect(isRunning()).toBe(false), 10_000);
  });

  test('a link that is stopped leaves no object file behind', async () => {
    const linker = files.write(`#!/bin/sh\ntouch ${files.directory}/linking\nsleep 60\n`, 'ld.slow');
    chmodSync(linker, 0o755);
    const command = [clang, '-O2', `--ld-path=${linker}`, 'test/programs/series.c', '-o', output()];
    pty = Pty.irstep(['run', '--', ...command], { env: { TMPDIR: temporary.directory } });
    await pty.until('Function');
    await vi.waitFor(() => expect(existsSync(`${files.directory}/linking`)).toBe(true), 30_000);
    pty.child.write('\x03');
    await pty.exited;
    expect(readdirSync(temporary.directory)).toEqual([]);
  });

  test.each(['\x03', 'SIGTERM'])('%j ends the compiler and leaves no files', async (how) => {
    run([], clang, files.write(SLOW, 'slow.cpp'), '-fconstexpr-steps=2147483647');
    await pty.until('compiling');
    expect(isRunning()).toBe(true);
    if (how === 'SIGTERM') pty.child.kill(how);
    else pty.child.write(how);
    await pty.exited;
    await vi.waitFor(() => expect(isRunning()).toBe(false), 10_000);
    expect([readdirSync(temporary.directory), existsSync(output())]).toEqual([[], false]);
  });

  test.runIf(clangs.includes('clang-19'))('loop passes are exact under LLVM 19', async () => {
    run(['-f', 'series', '--at', 'pass:SROAPass'], 'clang-19', 'test/programs/series.c');
    await pty.until(/^ SROAPass /m);
    await pty.type(':pass:LoopDeletionPass\r', /^ LoopDeletionPass {2}pass \S+ {2}\+\d+ -[1-9]/m);
    expect(await idle()).not.toContain('warning');
  });

  test('opens where the compiler crashed, in a function that was not asked for', async () => {
    const source = files.write(
      Array.from({ length: 10 }, (_, at) => `define i32 @f${at}(i32 %x) {\n  ret i32 %x\n}\n`).join('') +
        'declare void @llvm.aarch64.hint(i32)\ndefine void @wrong() {\n  call void @llvm.aarch64.hint(i32 0)\n  ret void\n}\n',
      'crash.ll',
    );
    run([], clang, source, '--target=x86_64-linux-gnu', '-fno-crash-diagnostics');
    expect(await pty.until(/^ wrong /)).toContain('aarch64');
  });
});

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../../../support/cli.js';
import { isInstalled, logFile, mllvm, versionsOf } from '../../../support/compilers.js';
import { IRSTEP } from '../../../support/pty.js';
import { available } from '../../../support/traces.js';
import { describeCompile, everyCompile } from '../../../sweep/compiles.js';
import { judge } from '../../../sweep/judge.js';

const files = new Files();
afterAll(() => files.remove());
const log = `${files.directory}/saved.log`;
const program = (name: string) => `test/programs/cases/${name}`;
const NOWHERE = ['-o', '/dev/null'];
const TOOLS = ['clang-14', 'clang-22', 'opt-19', 'opt-22', 'llc-22'];

async function run(...command: string[]) {
  const { status, stderr } = await irstep(['run', '--save', log, '--', ...command]);
  expect([status, stderr]).toEqual([0, '']);
}

const functions = async (path = log) => (await json('list', path)).map(({ name }) => name);
const passNames = async (path: string, ...flags: string[]) =>
  (await json('passes', path, ...flags)).filter(({ index }) => index).map(({ name }) => name);

describe.runIf(available('TOOLS', TOOLS.join(', '), TOOLS.every(isInstalled)))('irstep run', () => {
  test.each(versionsOf('llc'))('%s: functions that have only a number each keep their own code', async (llc) => {
    await run(llc, '-mtriple=aarch64', program('unnamed-functions.ll'), ...NOWHERE);
    const constants = { 0: 1001, named: 2040, 1: 3003, 2: 4004 };
    expect(await functions()).toEqual(['0', 'named', '1', '2']);
    for (const [name, own] of Object.entries(constants)) {
      const { stdout } = await irstep(['show', log, '-f', name, '--at', 'end']);
      expect(stdout).toContain('RET');
      expect(Object.values(constants).filter((each) => stdout.includes(` ${each}`))).toEqual([own]);
      expect(await passNames(log, '-f', name, '--all')).toEqual(await passNames(log, '-f', 'named', '--all'));
    }
  });

  test('with no terminal, names a pass that hangs, and so does the log that is saved at Ctrl+C', async () => {
    // The pass writes this file, and nothing reads it.
    spawnSync('mkfifo', [`${files.directory}/.f.dot`]);
    const input = files.write('define void @f() {\n  ret void\n}\n', 'hangs.ll');
    const command = ['opt-22', '-passes=sroa,dot-cfg', input, '-disable-output'];
    const child = spawn(process.execPath, [IRSTEP, 'run', '--save', log, '--', ...command], { cwd: files.directory });
    const [note] = await once(child.stderr, 'data');
    child.kill('SIGINT');
    await once(child, 'exit');
    expect(String(note)).toContain('CFGPrinterPass on f is running');
    expect((await irstep(['list', log])).stderr).toContain('the log ends in CFGPrinterPass on f');
  });

  test('lists a pass over regions, and gives it its blocks', async () => {
    await run('llc-22', '-mtriple=amdgcn-amd-amdhsa', '-mcpu=gfx900', program('region-pass.ll'), ...NOWHERE);
    expect(await json('find', log, 'Flow')).toMatchObject([{ pass: 'Structurize control flow (structurizecfg)' }]);
  });

  test('names the machine outliner for the calls that it made', async () => {
    await run('clang-22', '--target=aarch64', '-Oz', '-c', program('outline.c'), ...NOWHERE);
    expect(await functions()).toContain('OUTLINED_FUNCTION_0');
    const [hit] = await json('find', log, '--text', 'OUTLINED_FUNCTION', '-f', 'f');
    expect([hit.pass, hit.covers]).toEqual(['Machine Outliner (machine-outliner)', undefined]);
  });

  test.each([
    ['clang-22', `@${program('O2.rsp')}`],
    ['clang-14', '-O1', '-mllvm', '-misched-postra'],
  ])('does not depend on knowing the flags: %s %s', async (clang, ...flags) => {
    const args = [...flags, '-c', program('lsr.c'), ...NOWHERE];
    await run(clang, ...args);
    const everyPass = await passNames(await logFile(clang, [...args, ...mllvm('-print-after-all')]), '--all');
    expect(everyPass).toContain('Loop Strength Reduction (loop-reduce)');
    const optimizerEnds = everyPass.indexOf('AnnotationRemarksPass');
    expect(await passNames(log, '--all')).toEqual(expect.arrayContaining(everyPass.slice(optimizerEnds)));
  });

  test('prints every pass of a source that it can read only once', () => {
    const command = [
      IRSTEP,
      'run',
      '--save',
      log,
      '--',
      'clang-22',
      `@${program('O2.rsp')}`,
      '-xc',
      '-c',
      '-',
      ...NOWHERE,
    ];
    expect(spawnSync(process.execPath, command, { input: readFileSync(program('lsr.c')) }).status).toBe(0);
    expect(readFileSync(log, 'utf8')).toContain('IR Dump After Loop Strength Reduction');
  });

  test('keeps a function whole through GlobalISel', async () => {
    await run('clang-22', '--target=aarch64', '-O0', '-c', program('two.c'), ...NOWHERE);
    expect(await functions()).toEqual(['f', 'g']);
  });

  test('follows a function with no name', async () => {
    await run('opt-19', '-passes=function(instcombine),globaldce', program('unnamed.ll'));
    expect(await json('passes', log, '-f', '0')).toMatchObject([{ name: 'InstCombinePass', removed: 1 }]);
  });

  test('shows what a promotion did to the caller, with no inliner after it', async () => {
    const source = files.write(
      'define internal i32 @g(ptr %p) {\n %v = load i32, ptr %p\n ret i32 %v\n}\ndefine i32 @f(ptr %p) {\n %r = call i32 @g(ptr %p)\n ret i32 %r\n}\n',
      'promoted.ll',
    );
    await run('opt-22', '-passes=cgscc(argpromotion,function(dce))', source);
    expect(await json('find', log, '--text', 'load', '-f', 'f')).toMatchObject([{ pass: 'ArgumentPromotionPass' }]);
  });

  test('shows what a single machine pass did', async () => {
    await run('llc-22', '-mtriple=x86_64', '-run-pass=dead-mi-elimination', program('dead.mir'), ...NOWHERE);
    expect(await json('passes', log, '--diff')).toMatchObject([
      { changes: [{ kind: 'removed', before: '%1:gr32 = MOV32ri 7' }] },
    ]);
  });

  test('takes assignment tracking for debug information', async () => {
    await run('clang-22', '-O2', '-g', '-c', program('null.c'), ...NOWHERE);
    expect((await irstep(['passes', log, '--diff'])).stdout).not.toMatch(/DIAssignID|AssignmentTrackingPass/);
  });

  test('does not take a longer option for -print-changed', async () => {
    await run(
      'clang-22',
      ...mllvm('-print-changed-diff-path=/usr/bin/diff'),
      '-O2',
      '-c',
      program('two.c'),
      ...NOWHERE,
    );
    expect(await passNames(log)).toContain('SROAPass');
  });

  test('two files through the legacy pass manager have their own functions', async () => {
    const sources = [1, 2].map((number) => program(`legacy-two-files-${number}.c`));
    const flags = ['-O1', '-flegacy-pass-manager', '-fsyntax-only', '-Xclang', '-emit-codegen-only'];
    const path = await logFile('clang-14', [...flags, ...sources, ...mllvm('-print-after-all')]);
    expect((await json('list', path)).map(({ name, module }) => `${name} ${module.slice(-3)}`)).toEqual([
      'a 1.c',
      'g 1.c',
      'b 2.c',
      'g#2 2.c',
    ]);
  });
});

// A part of `npm run sweep`, chosen so that each release, level and kind of exception handling is in it.
const QUICK = [
  /clang-14 .*x86_64-linux.* -O2 -f.*calls/,
  /clang-19 .*i686.* -O0 -f.*calls/,
  /clang-19 .*msvc -O0 -g .*throws/,
  /clang-19 .*wasm32 -Oz test.*calls/,
  /clang-22 .*arm64-apple.* -Oz -g .*calls/,
  /clang-22 .*amdgcn.* -O2 -n.*calls/,
  /clang-22 .*riscv64.* -O2 test.*throws/,
  /clang-22 .*nvptx64 -O0 -f.*calls/,
];
const quick = everyCompile(versionsOf('clang')).filter((each) =>
  QUICK.some((pattern) => pattern.test(describeCompile(each))),
);

test.runIf(quick.length > 0).each(quick.map((compile) => [describeCompile(compile), compile] as const))(
  'sweep: %s',
  async (_, compile) => {
    expect((await judge(compile)).faults).toEqual([]);
  },
);

import { existsSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { commandFor } from '../../source/drive/database.js';
import { runIn, treeOf } from '../support/fake-compiler.js';
import { has, logOf, Project } from '../support/tools.js';

test.runIf(has('cmake', 'make', 'clang-22'))("CMake's entry compiles", async () => {
  const project = new Project({
    'my src/x.c': 'const char *greet(void) { return TEXT; }',
    'CMakeLists.txt': [
      'cmake_minimum_required(VERSION 3.13)',
      'project(x C)',
      'add_library(x "my src/x.c")',
      'target_compile_definitions(x PRIVATE TEXT="a b")',
    ].join('\n'),
  });
  project.run(
    'cmake -B build -DCMAKE_C_COMPILER=clang-22 -DCMAKE_C_COMPILER_WORKS=1 -DCMAKE_EXPORT_COMPILE_COMMANDS=1',
  );
  const { program, args, cwd } = commandFor(project.path('my src/x.c'), undefined);
  const { jobs } = await project.resolve(['env', '-C', cwd as string, program, ...args]);
  expect(logOf(jobs[0])).toMatch(/c"a b\\00"[\s\S]*@greet/);
});

const MAIN = 'int main(void) { return 1; }\n';

/** Edits a file, and dates it after all that has been built. */
function edit(project: Project, name: string, text: string, seconds: number) {
  project.write(name, text);
  const time = Date.now() / 1000 + seconds;
  utimesSync(project.path(name), time, time);
}

describe.runIf(has('cmake', 'make', 'clang-22', 'gcc'))('in a build of Makefiles', () => {
  function configured(compiler: string, ...options: string[]) {
    const project = new Project({
      'm.c': MAIN,
      'n.c': 'int other(int x) { return x; }\n',
      'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.16)\nproject(m C)\nadd_executable(m m.c n.c)\n',
    });
    project.run([
      'cmake',
      '-Bbuild',
      `-DCMAKE_C_COMPILER=${compiler}`,
      '-DCMAKE_EXPORT_COMPILE_COMMANDS=1',
      '-DCMAKE_C_FLAGS=-O1',
      ...options,
    ]);
    project.run('make -C build');
    return project;
  }

  test.each([
    ['clang-22', ['run']],
    ['gcc', ['run']],
    ['clang-22', ['bisect']],
    ['clang-22', ['bisect', '--test', 'make -C build && build/m | grep -q nothing']],
  ])('with %s, a new header is followed after %j', async (compiler, words) => {
    const project = configured(compiler);
    project.write('v.h', '#define V "old"\n');
    project.write('m.c', '#include <stdio.h>\n#include "v.h"\nint main(void) { puts(V); }\n');
    expect((await runIn(project, [...words, 'm.c'])).status).toBe(words[0] === 'run' ? 0 : 1);
    project.run('make -C build');
    edit(project, 'v.h', '#define V "new"\n', 5);
    project.run('make -C build');
    expect(project.run('build/m')).toBe('new\n');
  });

  test('a source of a unity build opens', async () => {
    const project = configured('gcc', '-DCMAKE_UNITY_BUILD=ON');
    const { stdout, stderr } = await runIn(project, 'run n.c');
    expect(stdout).toMatch(/^other /m);
    expect(stderr).toMatch(/n\.c is compiled as part of build\/.*unity_0_c\.c/);
  });
});

test.runIf(has('meson', 'ninja', 'gcc'))("Meson's build directory is found, and stays up to date", async () => {
  const project = new Project({ 'm.c': MAIN, 'meson.build': "project('m', 'c')\nexecutable('m', 'm.c')\n" });
  project.run('meson setup builddir');
  project.run('ninja -C builddir');
  const before = treeOf(project.directory);
  expect((await runIn(project, 'run m.c')).stdout).toMatch(/^main /);
  expect(treeOf(project.directory)).toEqual(before);
  expect(project.run('ninja -C builddir')).toContain('no work to do');
});

test.runIf(has('clang-22', 'gcc')).each([
  ['clang-22 -c x.c --no-such-flag', 'no-such-flag'],
  ['gcc -c x.c --no-such-flag', 'no-such-flag'],
  ['clang-22 -c -x assembler x.c', 'assembles'],
  ['gcc -c -x assembler x.c', 'assembles'],
])('the entry %s says why it has no function', async (command, why) => {
  const project = new Project({
    'x.c': '',
    'compile_commands.json': JSON.stringify([{ directory: '.', file: 'x.c', command }]),
  });
  expect(await runIn(project, 'run x.c')).toMatchObject({ status: 2, stderr: expect.stringContaining(why) });
  expect(existsSync(project.path('x.o'))).toBe(false);
});

test.runIf(has('ninja', 'clang-22'))('bisect warns of a test that compiles the object again', async () => {
  const project = new Project({
    'x.c': MAIN,
    'build.ninja':
      'rule cc\n  command = clang-22 -O1 -MD -c $in -o $out\n  depfile = x.d\n  deps = gcc\nbuild x.o: cc x.c\n',
  });
  const { status, stderr } = await runIn(project, [
    'bisect',
    '--test',
    'ninja && false',
    '--',
    'clang-22',
    '-O1',
    '-c',
    'x.c',
  ]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/the test writes .*x\.o again/)]);
});

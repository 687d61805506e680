import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mllvm } from '../../support/compilers.js';
import { runIn, treeOf } from '../../support/fake-compiler.js';
import { has, Project } from '../../support/tools.js';

const CC = 'clang-22';
/** `fits` overflows, and the optimizer takes it that it does not. */
const SOURCES = {
  'lib/sum.c': 'int sum(int n) { int s = 0; while (n) s += n--; return s; }\n',
  'lib/fits.c': '#include "fits.h"\nint fits(int used, int more) { return used + more >= used; }\n',
  'lib/fits.h': 'int fits(int, int);\n',
  'lib/twice.c': 'int twice(int n) { int m = n; return m + n; }\n',
  'main.c':
    'int sum(int), fits(int, int), twice(int);\nint main(void) { return sum(3) != 6 || twice(2) != 4 || fits(2147483647, 1); }\n',
};
/** GCC folds that sum even with no pass. This breaks the rule against aliasing, which no sanitizer reports. */
const PUN = `__attribute__((noipa)) static int *same(int *p) { return p; }
int fits(int used, int more) { int *p = same(&used); short *q = (short *)same(&used); *p = 1; *q = 0; return *p; }\n`;
const OBJECTS = 'lib/sum.o lib/fits.o lib/twice.o';
const MAKEFILE = `CC = ${CC}\nCFLAGS = -O2 -MD\nprog: main.o ${OBJECTS}\n\t$(CC) -o $@ $^\ncheck: prog\n\t./prog\n-include lib/*.d\n`;
const CMAKE_LISTS = `cmake_minimum_required(VERSION 3.16)
project(p C)
add_library(parts STATIC lib/sum.c lib/fits.c lib/twice.c)
add_executable(prog main.c)
target_link_libraries(prog parts)
`;

async function bisect(project: Project, test: string, command: string, ...options: string[]) {
  const { stdout, ...rest } = await runIn(project, [
    'bisect',
    '--json',
    ...options,
    '--test',
    test,
    ...command.split(' '),
  ]);
  return { ...rest, ...(stdout && JSON.parse(stdout)) };
}

/** The first limit for one file at which the program fails, by a plain scan. The other files have the flags `others`. */
function scanned(sources: Record<string, string>, file: string, others: string) {
  const project = new Project(sources);
  const rest = Object.keys(sources).filter((name) => name.endsWith('.c') && name !== file);
  project.run([CC, others, '-c', ...rest]);
  const objects = rest.map((name) => name.replace(/.*\/|c$/g, '').concat('o'));
  for (let limit = 0; ; limit++) {
    project.run([CC, '-O2', ...mllvm(`-opt-bisect-limit=${limit}`), file, ...objects]);
    if (spawnSync(project.path('a.out')).status !== 0) return limit;
  }
}

/** But for the records that each run of a build tool may change. */
const builtFiles = ({ directory }: Project) =>
  Object.entries(treeOf(directory)).filter(([name]) => !/\.ninja_(?:log|deps)$|compiler_depend\./.test(name));

function configured(generator: string) {
  const project = new Project({ ...SOURCES, 'CMakeLists.txt': CMAKE_LISTS });
  const settings = [`C_COMPILER=${CC}`, 'C_COMPILER_WORKS=1', 'C_FLAGS=-O2', 'EXPORT_COMPILE_COMMANDS=1'];
  project.run(['cmake', '-Bbuild', '-G', generator, ...settings.map((each) => `-DCMAKE_${each}`)]);
  project.run('cmake --build build');
  return project;
}

/** A test that sends a signal to irstep in its fourth run. */
const interrupting = (project: Project, program: string) =>
  `echo >>${project.directory}-runs; [ $(wc -l <${project.directory}-runs) != 4 ] || { kill -INT $PPID; sleep 60; }; ${program}`;

const FOUND = { status: 0, file: 'lib/fits.c', function: 'fits' };

describe.runIf(has('make', 'ar', CC))('bisect -- make', { timeout: 300_000 }, () => {
  test('finds the file, the limit of a plain scan and the line, and leaves the plain build', async () => {
    const [project, plain] = [0, 1].map(() => new Project({ ...SOURCES, Makefile: MAKEFILE }));
    const found = await bisect(project, 'make check', '-- make -j2');
    expect(found).toMatchObject({ ...FOUND, stderr: '', limit: scanned(SOURCES, 'lib/fits.c', '-O0') });
    expect(found.cause).toMatchObject({ kind: 'source', location: { file: 'lib/fits.c', line: 2 } });
    plain.run('make');
    expect(builtFiles(project)).toEqual(builtFiles(plain));
    project.run('make -q');
  });

  test('follows sub-makes, archives and generated sources, and runs no rule that the build would not', async () => {
    const project = new Project({
      ...SOURCES,
      'lib/gen.c':
        '#include <stdio.h>\nint main(void) { for (int i = 0; i < 2; i++) printf("int f%d(int n) { return n * 2; }\\n", i); }\n',
      'lib/Makefile': `export CPATH = hidden
libparts.a: sum.o fits.o twice.o table.o\n\tar rcs $@ $?
table.c: gen\n\t./gen > $@
gen: gen.o
%.o: %.c\n\t@base=\`basename $@ .o\`; \\\n\t$(CC) -O2 -MD -MF $$base.tmp -c -o $@ \`test -f $< || echo ./\`$< && \\\n\tmv $$base.tmp $$base.d
Makefile: hidden/more.h\n\ttouch ../configured $@\n`,
      'lib/hidden/more.h': '',
      'lib/fits.c': `#include <more.h>\n${SOURCES['lib/fits.c']}`,
      Makefile: `prog: main.c lib/libparts.a vendor\n\t$(CC) -O2 -o $@ main.c lib/libparts.a
lib/libparts.a:\n\tcd lib && $(MAKE)
vendor:\n\techo >>$@ && $(MAKE) --version\n`,
    });
    project.run(`make CC=${CC}`);
    project.write('configured', 'once');
    const [before, { configured }] = [builtFiles(project), project.state()];
    expect(await bisect(project, './prog', `-- make CC=${CC} prog`, '--quick')).toMatchObject(FOUND);
    expect([builtFiles(project), project.state().configured]).toEqual([before, configured]);
  });

  test.runIf(has('gcc', 'ccache'))('with GCC behind ccache, in another directory', async () => {
    const files = { ...SOURCES, 'lib/fits.c': PUN, Makefile: MAKEFILE };
    const project = new Project(Object.fromEntries(Object.entries(files).map(([name, text]) => [`sub/${name}`, text])));
    const make = ['env', `CCACHE_DIR=${project.directory}-cache`, 'make', '-C', 'sub', 'CC=ccache gcc'];
    const { stdout } = await runIn(project, ['bisect', '--json', '--test', 'sub/prog', '--', ...make]);
    const found = JSON.parse(stdout);
    expect(found).toMatchObject({ file: 'sub/lib/fits.c', function: 'fits' });
    expect(found.cause.evidence.join(' ')).toMatch(/address the test passes.*-fno-strict-aliasing the test passes/);
  });

  test.runIf(has('libtool'))('with Libtool and a shared library', async () => {
    const project = new Project({
      ...SOURCES,
      Makefile: `LIBTOOL = libtool --silent --tag=CC
prog: main.o libparts.la\n\t$(LIBTOOL) --mode=link ${CC} -o $@ $^
libparts.la: lib/sum.lo lib/fits.lo lib/twice.lo\n\t$(LIBTOOL) --mode=link ${CC} -rpath /nowhere -o $@ $^
%.lo: %.c\n\t$(LIBTOOL) --mode=compile ${CC} -O2 -c -o $@ $<\n`,
    });
    project.run('make');
    const before = builtFiles(project);
    expect(await bisect(project, './prog', '-- make', '--quick')).toMatchObject(FOUND);
    expect(builtFiles(project)).toEqual(before);
  });

  test.each([
    ['a command that compiles and links', `prog: main.c lib/fits.c lib/sum.o lib/twice.o\n\t$(CC) -O2 -o $@ $^\n`],
    [
      'a shared library that allows no undefined symbol',
      `prog: main.o | parts.so\n\t$(CC) -o $@ main.o ./parts.so\nparts.so: ${OBJECTS}\n\t$(CC) -shared -Wl,--no-undefined -o $@ $^\n`,
    ],
  ])('finds the line in %s', async (_, rules) => {
    const project = new Project({ ...SOURCES, Makefile: `CC = ${CC}\nCFLAGS = -O2 -fPIC\n${rules}` });
    project.run('make');
    const before = builtFiles(project);
    expect(await bisect(project, './prog', '-- make')).toMatchObject({ ...FOUND, cause: { kind: 'source' } });
    expect(builtFiles(project)).toEqual(before);
  });

  test('names both files when two are needed', async () => {
    const sources = {
      'a.c': 'int a(int n) { return n + 1 > n; }\n',
      'b.c': 'int b(int n) { int m = n; return m; }\n',
      'c.c': 'int c(int n) { return n - 1 < n; }\n',
      'main.c': 'int a(int), b(int), c(int);\nint main(void) { return b(a(2147483647) && c(-2147483647 - 1)); }\n',
    };
    const project = new Project({ ...sources, Makefile: `CC = ${CC}\nCFLAGS = -O2\nmain: a.o b.o c.o main.o\n` });
    const found = await bisect(project, './main', '-- make', '--quick');
    expect(found).toMatchObject({ file: 'c.c', limit: scanned(sources, 'c.c', '-O2') });
    expect(found.notes[0]).toContain('c.c and a.c are needed together');
  });

  test.each([
    ['make -B check', 'cannot-tell', /the test writes \S+\.o again/],
    ['./prog; false', 'always-bad', /even with every optional pass skipped in 4 files/],
    ['true', 'always-good', /passes on what make builds/],
  ])('names nothing for the test %s', async (test, reason, message) => {
    const project = new Project({ ...SOURCES, Makefile: MAKEFILE });
    project.run('make');
    const before = builtFiles(project);
    expect(await bisect(project, test, '-- make')).toMatchObject({
      status: 1,
      reason,
      message: expect.stringMatching(message),
    });
    expect(builtFiles(project)).toEqual(before);
  });

  test('mentions a file that it could not search', async () => {
    const project = new Project({ ...SOURCES, Makefile: `${MAKEFILE}lib/fits.o: FORCE\nFORCE:\n` });
    const { details } = await bisect(project, './prog', '-- make');
    expect(details).toContain('Not searched: lib/fits.c (make compiles it again each time).');
  });

  test.each([
    ['make -t', 'builds nothing'],
    ['make -B', 'compiles it again each time'],
  ])('refuses %s', async (command, message) => {
    const project = new Project({ ...SOURCES, Makefile: MAKEFILE });
    expect(await bisect(project, './prog', `-- ${command}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  test('without a test, takes the compile that fails', async () => {
    const project = new Project({ ...SOURCES, 'lib/twice.c': ')', Makefile: MAKEFILE });
    expect((await runIn(project, 'bisect -- make')).stdout).toMatch(
      /the compile of lib\/twice\.c .* before any optional pass/,
    );
    expect(existsSync(project.path('lib/twice.o'))).toBe(false);
  });

  test('after Ctrl+C the tree is as the plain build leaves it', async () => {
    const project = new Project({ ...SOURCES, Makefile: MAKEFILE });
    project.run('make');
    const before = builtFiles(project);
    expect((await bisect(project, interrupting(project, './prog'), '-- make')).signal).toBe('SIGINT');
    expect(builtFiles(project)).toEqual(before);
    project.run('make -q');
  });
});

describe.runIf(has('cmake', 'make', 'ninja', CC))("bisect in CMake's builds", { timeout: 300_000 }, () => {
  test('with Makefiles', async () => {
    const project = configured('Unix Makefiles');
    const before = builtFiles(project);
    expect(await bisect(project, 'build/prog', '-- cmake --build build -j 2 --target prog', '--quick')).toMatchObject(
      FOUND,
    );
    expect(builtFiles(project)).toEqual(before);
  });

  test('with Ninja, which the test runs too', async () => {
    const project = configured('Ninja');
    const [before, test] = [builtFiles(project), 'ninja -C build && build/prog'];
    const expectPlain = () => {
      expect(builtFiles(project)).toEqual(before);
      expect(project.run('ninja -C build')).toContain('no work to do');
    };
    const found = await bisect(project, test, '-- ninja -C build');
    expect(found).toMatchObject({ ...FOUND, cause: { kind: 'source' } });
    expectPlain();
    expect(readFileSync(project.path('build/.ninja_log'), 'utf8').match(/fits\.c\.o/g)).toHaveLength(1);
    expect((await bisect(project, interrupting(project, test), '-- ninja -C build')).signal).toBe('SIGINT');
    expectPlain();

    expect(await bisect(project, test, 'lib/fits.c', '--quick')).toMatchObject({ status: 0, limit: found.limit });
    project.run('ninja -C build');
    expectPlain();
  });
});

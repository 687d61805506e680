import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dealt } from '../../../support/breadth.js';
import { has, Project, run } from '../../../support/tools.js';

const SOURCES = {
  'main.c': 'int twice(int); int main(int count, char **words) { return twice(count); }',
  'twice.c': 'int twice(int x) { return x * 2; }',
};
/** Only the link sees both functions, and so can put the one into the other. */
const LINKED = expect.stringMatching(/define [^\n]*@main[^}]* shl [\s\S]*Machine code for function main/);

const VERSIONS = [19, 22].filter((version) => has(`clang-${version}`, `ld.lld-${version}`));

describe.each(VERSIONS)('lld %i', (version) => {
  describe.each(dealt(['thin', 'full'], version, VERSIONS))('%s LTO', (kind) => {
    const clang = `clang-${version} -O2 -flto=${kind}`;

    test('of objects, with a warm cache and other outputs', async () => {
      const project = new Project(SOURCES);
      project.run(`${clang} -g -c main.c twice.c`);
      const outputs =
        '-g -gsplit-dwarf -fsave-optimization-record -Wl,-Map,x.map,--thinlto-cache-dir=cache,--save-temps,--time-trace,--dependency-file=x.d,--reproduce=x.tar,--lto-partitions=2';
      const words = `${clang} -fuse-ld=lld main.o twice.o ${outputs}`;
      project.run(words);
      expect(await project.logs(words)).toEqual([LINKED]);
    });

    test('of sources and objects, the compiles first', async () => {
      const project = new Project({ ...SOURCES, 'empty.S': '' });
      project.run(`${clang} -c twice.c`);
      expect(await project.logs(`${clang} -fuse-ld=lld -MD main.c empty.S twice.o -o x`)).toEqual([
        expect.stringMatching(/call i32 @twice/),
        LINKED,
      ]);
    });

    test('makes the same program, and gives its LLVM options', async () => {
      const project = new Project(SOURCES);
      project.run(`${clang} -c main.c twice.c`);
      const words = `${clang} -fuse-ld=lld main.o twice.o -o x -Wl,-mllvm,-inline-threshold=99`;
      const [job] = (await project.resolve(words)).jobs;
      expect(job).toMatchObject({ label: 'x', given: ['-inline-threshold=99'] });
      expect(await job.help()).toContain('-print-changed');
      const command = job.command([]);
      run(command);
      project.run(words);
      expect(readFileSync(command.args.at(-1) as string)).toEqual(readFileSync(project.path('x')));
    });
  });

  test('by itself, with a response file too long for a command', async () => {
    const project = new Project({ ...SOURCES, rsp: `main.o twice.o -e main ${'-L"no where" '.repeat(200_000)}` });
    project.run(`clang-${version} -O2 -flto=thin -c main.c twice.c`);
    expect(await project.logs(`ld.lld-${version} @rsp -o x`)).toEqual([LINKED]);
  });
});

test.runIf(has('clang-22', 'ld.lld-22', 'ld.bfd'))('a link is a job only with bitcode and lld', async () => {
  const project = new Project({ ...SOURCES, 'broken.c': 'int f( {' });
  const labels = async (args: string) => (await project.resolve(`clang-22 ${args}`)).jobs.map(({ label }) => label);
  project.run('clang-22 -flto -c main.c twice.c');
  expect(await labels('-fuse-ld=lld main.o twice.o')).toEqual(['a.out']);
  expect(await labels('-fuse-ld=lld main.c twice.c')).toEqual(['main.c', 'twice.c']);
  expect(await labels('-flto -fuse-ld=lld broken.c')).toEqual(['broken.c']);
  expect(await labels('-flto -fuse-ld=bfd main.c twice.o')).toEqual(['main.c']);
  await expect(labels('-flto -fuse-ld=bfd main.o twice.o')).rejects.toThrow('pass -fuse-ld=lld');
  await expect(labels('--driver-mode=cl -fuse-ld=lld main.o')).rejects.toThrow('give it /mllvm:-print-after-all');
});

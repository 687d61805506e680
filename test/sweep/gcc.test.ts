/** Every release and target of GCC that is installed, on the project's programs and on other people's. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { Files, irstep, json } from '../support/cli.js';
import { hasZlibExamples, isInstalled, ZLIB_EXAMPLES } from '../support/compilers.js';
import { dumpAll, dumpInto, ERRORS_CPP, SHAPES_C } from '../support/gcc.js';
import { judgeDumps, judgePlainDumps } from '../support/gcc-judge.js';
import { available } from '../support/traces.js';
import { releasesOf } from './releases.js';

const CROSS = ['avr', 'aarch64-linux-gnu', 'arm-none-eabi', 'mipsel-linux-gnu', 'riscv64-linux-gnu'];
const COMPILERS = [
  ...['gcc-11', 'gcc-12', ...CROSS.map((target) => `${target}-gcc`)].filter((gcc) =>
    available('TOOLS', gcc, isInstalled(gcc)),
  ),
  // Other prefixes have a GCC too, for their linker.
  ...releasesOf('x86_64-conda-linux-gnu-gcc').filter((gcc) => /\/gcc-\d+\/bin\//.test(gcc)),
].map((gcc) => {
  const ask = (option: string) => execFileSync(gcc, [option], { encoding: 'utf8' }).trim();
  const [release, target] = [Number.parseInt(ask('-dumpversion'), 10), ask('-dumpmachine')];
  return { gcc, release, target, hasCxx: existsSync(ask('-print-prog-name=cc1plus')) };
});
console.log(`GCC: ${COMPILERS.map(({ release, target }) => `${release} (${target})`).join(', ')}`);

const files = new Files();
afterAll(() => files.remove());
/** The dumps of one compile take up to a few hundred megabytes. */
const made: string[] = [];
afterEach(() => {
  for (const directory of made.splice(0)) rmSync(directory, { recursive: true, force: true });
});
const fresh = () => made[made.push(`${files.write('')}.dumps`) - 1];

/** Other people's headers, apart from the host's C library, which the compiler may not be for. */
const INCLUDE = `${files.directory}/include`;
mkdirSync(INCLUDE);
for (const name of ['zlib.h', 'zconf.h', 'stb']) symlinkSync(`/usr/include/${name}`, `${INCLUDE}/${name}`);

const stb = (name: string) =>
  files.write(`#define STB_${name.toUpperCase()}_IMPLEMENTATION\n#include <stb/stb_${name}.h>\n`, `stb_${name}.c`);
const OTHERS = [
  ...(available('TOOLS', "zlib's examples", hasZlibExamples)
    ? ['zpipe', 'fitblk', 'enough'].map((name) => `${ZLIB_EXAMPLES}/${name}.c`)
    : []),
  ...(available('TOOLS', "stb's headers", existsSync('/usr/include/stb'))
    ? ['rect_pack', 'c_lexer', 'perlin', 'ds'].map(stb)
    : []),
];
/** The compiler's flags, and what follows `-fdump-tree-all`. */
const FORMS = [
  ['-O3', '-blocks-lineno-optimized-missed'],
  ['-O1 -g', '-blocks-lineno-vops-details'],
  ['-Os', '-blocks-uid-alias-eh'],
  ['-Og', '-blocks-lineno'],
  ['-O2', '-all'],
];
/** A large function at -O3, or with details, takes a minute. */
const LEVELS = ['-O2', '-Os', '-O1'];

/** The first few, as one mistake gives a fault at each pass. */
const expectNone = (faults: string[]) => expect(faults.slice(0, 5)).toEqual([]);

async function expectSound(directory: string) {
  const { faults, withEdges } = await judgeDumps(directory);
  expectNone(faults);
  expect(withEdges).toBeGreaterThan(50);
}

/** Runs a compile to assembly under `run`, which must write what it does alone, and list the functions that it emits. */
async function dumpsOfRun(gcc: string, ...flags: string[]) {
  const [directory, output] = [fresh(), files.write('')];
  const args = ['-w', '-S', '-frandom-seed=1', '-gno-record-gcc-switches', '-o', output, ...flags];
  execFileSync(gcc, args);
  const assembly = readFileSync(output, 'utf8');
  rmSync(output);
  const { status, stderr } = await irstep(['run', '--save', directory, '--', gcc, ...args]);
  expect([status, stderr.match(/^irstep: warning.*/gm)]).toEqual([0, null]);
  expect(readFileSync(output, 'utf8') === assembly).toBe(true);

  // An alias has no label of its own. The cold part of a function is none, and a thunk may be written with no pass.
  const comparable = (names: string[]) => names.filter((name) => !/\.cold\b|^_ZTh/.test(name)).sort();
  const emitted = [...assembly.matchAll(/\.type\s+(\S+), [@%]function\n(?:\s+\..*\n)*\1:/g)].map(([, name]) => name);
  const listed = await json('list', directory);
  expect(comparable(listed.flatMap(({ name, present }) => (present ? name : [])))).toEqual(comparable(emitted));
  return directory;
}

describe.each(COMPILERS.map((compiler, seat) => ({ ...compiler, seat })))(
  'GCC $release for $target',
  ({ gcc, release, target, hasCxx, seat }) => {
    const isHosted = target.includes('linux');
    const dealt = <Case>(cases: Case[]) => cases[seat % cases.length];
    const byHand = (source: string, flags: string, modifiers: string) =>
      dumpInto(fresh(), gcc, source, [...flags.split(' '), `-I${INCLUDE}`, ...dumpAll(modifiers)]);

    test('run on C, at a path with brackets', async () => {
      mkdirSync(`${files.directory}/p[2]`, { recursive: true });
      await expectSound(await dumpsOfRun(gcc, '-O2', files.write(readFileSync(SHAPES_C), 'p[2]/shapes.c')));
    });

    test.runIf(hasCxx)('run on C++, in a second compile', async () => {
      const program = !isHosted
        ? ['test/programs/gcc/clones.cpp']
        : release >= 11 && seat % 2 === 0
          ? ['test/programs/gcc/modern.cpp', '-std=c++20']
          : [ERRORS_CPP];
      await expectSound(await dumpsOfRun(gcc, '-O2', '-g', '-fstack-usage', ...program));
    });

    test('run on a link with -flto leaves only the program', async () => {
      const [directory, source] = [fresh(), files.write('int main(void) { return 0; }', 'main.c')];
      mkdirSync(directory);
      const flags = target.includes('none') ? ['-nostdlib', '-Wl,-e,main'] : [];
      const { status, stdout } = await irstep([
        'run',
        '--',
        gcc,
        '-O2',
        '-flto',
        ...flags,
        source,
        '-o',
        `${directory}/program`,
      ]);
      expect([status, readdirSync(directory)]).toEqual([0, ['program']]);
      expect(stdout.match(/^\S+/gm)).toEqual(release < 11 ? ['main'] : ['main', 'main#2']);
    });

    test('by hand: -O0', async () => {
      await expectSound(await byHand(SHAPES_C, '-O0', '-blocks'));
    });

    const [flags, modifiers] = dealt(FORMS);
    test(`by hand: ${flags} ${modifiers}`, async () => {
      await expectSound(
        await byHand('test/programs/gcc/constructs.c', flags + (isHosted ? ' -fopenmp' : ''), modifiers),
      );
    });

    // Only AVR's C library lacks what they need.
    const source = target === 'avr' ? SHAPES_C : (dealt(OTHERS) ?? SHAPES_C);
    const level = dealt(LEVELS);
    test(`by hand, with and without -blocks: ${basename(source)} ${level}`, async () => {
      const listed = await byHand(source, level, '-blocks-lineno-optimized-missed');
      await expectSound(listed);
      expectNone(await judgePlainDumps(await byHand(source, level, ''), listed, release));
    });
  },
);

/** The compiles that the sweep tries. */
import { isInstalled, versionsOf } from '../support/compilers.js';
import { releasesOf } from './releases.js';

export interface Compile {
  clang: string;
  target: string;
  program: string;
  flags: string[];
}

/** Each with the flags that it needs, and the first of the tested releases that has it. */
const TARGETS: [target: string, flags: string[], since?: number][] = [
  ['x86_64-linux-gnu', ['-fstack-protector-strong', '-fcf-protection']],
  ['i686-linux-gnu', ['-fPIC']],
  ['x86_64-pc-windows-msvc', []],
  ['aarch64-linux-gnu', []],
  ['arm64-apple-macos', []],
  ['thumbv7-linux-gnueabi', []],
  ['riscv64-linux-gnu', []],
  ['powerpc64le-linux-gnu', []],
  ['mips-linux-gnu', []],
  ['s390x-linux-gnu', []],
  ['wasm32', []],
  ['nvptx64', ['-fno-exceptions']],
  ['amdgcn-amd-amdhsa', ['-nogpulib', '-mcpu=gfx900', '-fno-exceptions']],
  ['loongarch64-linux-gnu', [], 19],
];
const LEVELS = ['-O0', '-O2', '-Oz'];

/** clang 14 and 19 themselves crash on these, with or without a log. */
const crashes = (clang: string, target: string, level: string, debug: string[]) =>
  clang !== 'clang-22' && target === 'nvptx64' && level !== '-O0' && debug.length > 0;

export const releaseOf = (clang: string) => Number(/clang-(\d+)/.exec(clang)?.[1]);

export const describeCompile = ({ clang, target, program, flags }: Compile) =>
  [clang, `--target=${target}`, ...flags, program].join(' ');

export function everyCompile(clangs: string[]): Compile[] {
  return clangs.flatMap((clang) =>
    TARGETS.filter(([, , since = 0]) => releaseOf(clang) >= since).flatMap(([target, own]) => {
      const programs = ['calls.c', ...(own.includes('-fno-exceptions') ? [] : ['throws.cpp'])];
      return programs.flatMap((name) =>
        LEVELS.flatMap((level) =>
          [[], ['-g']]
            .filter((debug) => !crashes(clang, target, level, debug))
            .map((debug) => ({
              clang,
              target,
              program: `test/programs/${name}`,
              flags: [level, ...debug, ...own],
            })),
        ),
      );
    }),
  );
}

export const OLDEST = 6;

/** The targets whose pipelines differ most. */
const SOME_TARGETS = /^(?:x86_64-linux|aarch64|thumb|riscv|wasm|amdgcn)/;

/** Every compile with the releases of the other tests, and a sixth of them with each other release that is installed. */
export function sweptCompiles(): Compile[] {
  const others = [...[13, 15, 16].map((release) => `clang-${release}`).filter(isInstalled), ...releasesOf('clang')];
  const isKept = ({ clang, target, program, flags }: Compile) => {
    const [isC, isDebug] = [program.endsWith('.c'), flags.includes('-g')];
    // Before 13, few of these targets exist, and the locations that `run` asks for give each loop a node, as -g does.
    if (releaseOf(clang) < 13)
      return (
        releaseOf(clang) >= OLDEST && /^(?:x86_64-linux|aarch64)/.test(target) && isDebug && (isC || flags[0] === '-O2')
      );
    return SOME_TARGETS.test(target) && (isC ? isDebug === (flags[0] === '-O2') : flags[0] === '-O2' && !isDebug);
  };
  return [...everyCompile(versionsOf('clang')), ...everyCompile(others).filter(isKept)];
}

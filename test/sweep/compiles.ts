/** The compiles that the sweep tries. */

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

export const describeCompile = ({ clang, target, program, flags }: Compile) =>
  [clang, `--target=${target}`, ...flags, program].join(' ');

export function everyCompile(clangs: string[]): Compile[] {
  return clangs.flatMap((clang) =>
    TARGETS.filter(([, , since = 0]) => Number(clang.slice('clang-'.length)) >= since).flatMap(([target, own]) => {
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

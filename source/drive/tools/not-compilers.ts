/** The programs that people put where a compiler belongs, and what to do instead. */
import { nameOf } from './launchers.js';

const CMAKE = 'configure with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON';

/** The programs that run many compiles, and how each is made to list them in `compile_commands.json`. */
const DATABASES: readonly (readonly [RegExp, string])[] = [
  [/^(?:[gbn]?make|remake)$/, `run "bear -- make" on a clean tree, or with CMake ${CMAKE}`],
  [/^(?:ninja(?:-build)?|samu)$/, 'run "ninja -t compdb > compile_commands.json" in the build directory'],
  [/^(?:cmake|ctest)3?$/, CMAKE],
  [/^(?:meson|muon)$/, 'look in the build directory, where Meson writes it'],
  [/^scons$/, 'use its compilation_db tool'],
  [/^xmake$/, 'run "xmake project -k compile_commands"'],
  [/^(?:bazel(?:isk)?|buck2?)$/, 'use a compile-commands extractor'],
  [/^(?:bear|just|waf|b2|configure|ndk-build|xcodebuild)$/, 'run the build under "bear --"'],
];

const PREFIX = /^(?:nice|ionice|time|timeout|taskset|nohup|stdbuf|sudo|strace|perf|valgrind|distcc|icecc|xcrun)$/;
const INTERPRETER = /^(?:(?:ba|da|z|k)?sh|python[\d.]*|perl|ruby)$/;

export function adviceFor(program: string, asker: string): string | undefined {
  if (PREFIX.test(nameOf(program)))
    return `${asker} takes the compiler's own command; leave ${program} out, or put it before irstep`;
  if (INTERPRETER.test(nameOf(program)))
    return `${asker} cannot see what ${program} runs; give the compiler's own command, or a wrapper script by its own path`;
  const how = DATABASES.find(([name]) => name.test(nameOf(program)))?.[1];
  return (
    how &&
    `${program} runs a whole build, and ${asker} takes one compile: "irstep ${asker} src/x.c" finds that file's command in compile_commands.json; to get that, ${how}`
  );
}

/** The programs that run many compiles, and how each is made to list them in `compile_commands.json`. */
import { nameOf } from './launchers.js';

const CMAKE = 'configure with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON';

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

/** What to do instead, if the program is a build tool. */
export function adviceForBuildTool(program: string, asker: string): string | undefined {
  const how = DATABASES.find(([name]) => name.test(nameOf(program)))?.[1];
  return (
    how &&
    `${program} runs a whole build, and ${asker} takes one compile: "irstep ${asker} src/x.c" finds that file's command in compile_commands.json; to get that, ${how}`
  );
}

/** Finds out which tool a command runs, and makes a build of it. */

import { GCC_VERSION, gccApart, gccBuild } from '../compilers/gcc/driver/driver.js';
import { goBuild } from '../compilers/go/driver/driver.js';
import { CLANG_VERSION, clangApart, clangBuild } from '../compilers/llvm/driver/clang.js';
import { LLD_VERSION, lldBuild } from '../compilers/llvm/driver/lld.js';
import { LlvmLogger } from '../compilers/llvm/driver/logger.js';
import { OVERVIEWS, optOrLlcBuild } from '../compilers/llvm/driver/opt-llc.js';
import { MLIR_HELP, mlirBuild } from '../compilers/mlir/driver/driver.js';
import { FLANG_VERSION, flangBuild } from '../compilers/mlir/driver/flang.js';
import { CARGO_VERSION, cargoBuild } from '../compilers/rust/driver/cargo.js';
import { RUSTC_VERSION, rustcBuild } from '../compilers/rust/driver/rustc.js';
import { InputError } from '../ir/problems.js';
import type { LlvmBuild } from './build.js';
import { type Command, nameOf, type Tool, toolOf } from './command.js';
import type { Build } from './logger.js';
import { showsCompile } from './looks-like-compile.js';
import type { Runner } from './runner.js';

interface Kind {
  /** The file names that need no asking. */
  readonly name?: RegExp;
  /** Matches what it prints when asked what it is. */
  readonly answer?: RegExp;
  build(tool: Tool, runner: Runner): Promise<Build>;
  /** A build for `resolveInScratch`, where that of `build` may lack `inScratch`. */
  buildApart?(tool: Tool, runner: Runner): Promise<Build>;
}

const onLlvm =
  (jobsOf: (tool: Tool, runner: Runner) => Promise<LlvmBuild>): Kind['build'] =>
  async (tool, runner) => {
    const llvm = await jobsOf(tool, runner);
    return { real: llvm.real, logger: new LlvmLogger(llvm), llvm };
  };

const KINDS: readonly Kind[] = [
  {
    name: /^clang(?:\+\+|-cl)?(?:-[\d.]+)?$/,
    answer: CLANG_VERSION,
    build: onLlvm(clangBuild),
    buildApart: onLlvm(clangApart),
  },
  {
    name: /^opt(?:-[\d.]+)?$/,
    answer: OVERVIEWS.opt,
    build: onLlvm((tool, runner) => optOrLlcBuild('opt', tool, runner)),
  },
  {
    name: /^llc(?:-[\d.]+)?$/,
    answer: OVERVIEWS.llc,
    build: onLlvm((tool, runner) => optOrLlcBuild('llc', tool, runner)),
  },
  { name: /^rustc(?:-[\d.]+)?$/, answer: RUSTC_VERSION, build: onLlvm(rustcBuild) },
  { name: /^cargo(?:-[\d.]+)?$/, answer: CARGO_VERSION, build: onLlvm(cargoBuild) },
  { name: /^ld\.lld(?:-[\d.]+)?$/, answer: LLD_VERSION, build: onLlvm(lldBuild) },
  { name: /^go[\d.-]*$/, build: async ({ program, args, env, cwd }) => goBuild({ program, args, env, cwd }) },
  { name: /^flang(?:-new)?-[\d.]+$/, answer: FLANG_VERSION, build: flangBuild },
  { name: /^mlir-opt(?:-[\d.]+)?$/, answer: MLIR_HELP, build: mlirBuild },
  // A program called gcc may be clang, as it is on macOS.
  { answer: GCC_VERSION, build: gccBuild, buildApart: gccApart },
];

/** What a program says that it is. The tools of LLVM and MLIR all give one version, and differ in their help. */
async function describe(tool: Tool, runner: Runner): Promise<string> {
  const { stdout } = await runner.capture(tool.with(['--version'], { LC_ALL: 'C' }));
  if (KINDS.some(({ answer }) => answer?.test(stdout))) return stdout;
  return (await runner.capture(tool.with(['--help']))).stdout;
}

type Asker = 'run' | 'bisect';

const KNOWN: Readonly<Record<Asker, string>> = {
  run: "run knows clang, gcc, opt, llc, ld.lld, rustc, cargo, go, flang and MLIR's tools",
  bisect: 'bisect knows clang, flang, opt, llc, ld.lld and rustc',
};

const LOG_BY_HAND =
  '; if it is built on LLVM, give LLVM -print-after-all -print-module-scope (often each after -mllvm) and pipe its standard error into irstep';

async function kindOf(tool: Tool, runner: Runner, asker: Asker): Promise<Kind> {
  const { program } = tool;
  const named = KINDS.find(({ name }) => name?.test(nameOf(program)));
  if (named) return named;
  const advice = adviceFor(program, asker);
  if (advice) throw new InputError(advice);
  const unknown = `${KNOWN[asker]}, but not ${program}`;
  if (!showsCompile(tool))
    throw new InputError(
      `${unknown}, which was not run, as nothing shows that it passes a source file to a compiler; give the compiler's own command, or a SOURCE of compile_commands.json`,
    );
  const description = await describe(tool, runner);
  const kind = KINDS.find(({ answer }) => answer?.test(description));
  if (!kind)
    throw new InputError(`${unknown}, which was run with --version and --help${asker === 'run' ? LOG_BY_HAND : ''}`);
  return kind;
}

export async function resolveBuild(command: Command, runner: Runner, asker: Asker = 'run'): Promise<Build> {
  const tool = toolOf(command);
  return (await kindOf(tool, runner, asker)).build(tool, runner);
}

/**
 * A build that writes none of the command's outputs. The command of a database's entry is not quite the build's own:
 * CMake leaves out `-MD`, so an object that it wrote would be taken as up to date and never follow its headers.
 */
export async function resolveInScratch(command: Command, runner: Runner): Promise<Build> {
  const tool = toolOf(command);
  const kind = await kindOf(tool, runner, 'run');
  const build = await (kind.buildApart ?? kind.build)(tool, runner);
  const real = build.real && (build.inScratch?.() ?? build.llvm?.jobs[0]?.command([]));
  if (real) return { ...build, real };
  const why = build.real && build.logger.whyNoDumps;
  throw new InputError(
    why
      ? `${tool.program} compiles no function for this entry: ${why}`
      : `this entry's command of ${tool.program} cannot be run without writing the build's files; to run it all the same, give it after --`,
  );
}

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

function adviceFor(program: string, asker: string): string | undefined {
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

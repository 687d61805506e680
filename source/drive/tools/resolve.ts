/** Finds out which tool a command runs, and makes a build of it. */

import { GCC_VERSION, gccApart, gccBuild } from '../../compilers/gcc/driver/driver.js';
import { goBuild } from '../../compilers/go/driver/driver.js';
import { CLANG_VERSION, clangApart, clangBuild } from '../../compilers/llvm/driver/clang.js';
import { LLD_VERSION, lldBuild } from '../../compilers/llvm/driver/lld.js';
import { LlvmLogger } from '../../compilers/llvm/driver/logger.js';
import { OVERVIEWS, optOrLlcBuild } from '../../compilers/llvm/driver/opt-llc.js';
import { MLIR_HELP, mlirBuild } from '../../compilers/mlir/driver/driver.js';
import { FLANG_VERSION, flangBuild } from '../../compilers/mlir/driver/flang.js';
import { CARGO_VERSION, cargoBuild } from '../../compilers/rust/driver/cargo.js';
import { RUSTC_VERSION, rustcBuild } from '../../compilers/rust/driver/rustc.js';
import { InputError } from '../../ir/problems.js';
import type { Command, LlvmBuild } from '../build.js';
import type { Build } from '../logger.js';
import { ask } from './ask.js';
import type { Context } from './files.js';
import { nameOf, type Tool, toolOf } from './launchers.js';
import { adviceFor } from './not-compilers.js';
import { showsCompile } from './signs.js';

interface Kind {
  /** The file names that need no asking. */
  readonly name?: RegExp;
  /** Matches what it prints when asked what it is. */
  readonly answer?: RegExp;
  build(tool: Tool, context: Context): Promise<Build>;
  /** A build for `resolveInScratch`, where that of `build` may lack `inScratch`. */
  buildApart?(tool: Tool, context: Context): Promise<Build>;
}

const onLlvm =
  (jobsOf: (tool: Tool, context: Context) => Promise<LlvmBuild>): Kind['build'] =>
  async (tool, context) => {
    const llvm = await jobsOf(tool, context);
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
    build: onLlvm((tool, context) => optOrLlcBuild('opt', tool, context)),
  },
  {
    name: /^llc(?:-[\d.]+)?$/,
    answer: OVERVIEWS.llc,
    build: onLlvm((tool, context) => optOrLlcBuild('llc', tool, context)),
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
async function describe(tool: Tool, context: Context): Promise<string> {
  const { stdout } = await ask(tool.with(['--version'], { LC_ALL: 'C' }), context);
  if (KINDS.some(({ answer }) => answer?.test(stdout))) return stdout;
  return (await ask(tool.with(['--help']), context)).stdout;
}

type Asker = 'run' | 'bisect';

const KNOWN: Readonly<Record<Asker, string>> = {
  run: "run knows clang, gcc, opt, llc, ld.lld, rustc, cargo, go, flang and MLIR's tools",
  bisect: 'bisect knows clang, flang, opt, llc, ld.lld and rustc',
};

const LOG_BY_HAND =
  '; if it is built on LLVM, give LLVM -print-after-all -print-module-scope (often each after -mllvm) and pipe its standard error into irstep';

async function kindOf(tool: Tool, context: Context, asker: Asker): Promise<Kind> {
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
  const description = await describe(tool, context);
  const kind = KINDS.find(({ answer }) => answer?.test(description));
  if (!kind)
    throw new InputError(`${unknown}, which was run with --version and --help${asker === 'run' ? LOG_BY_HAND : ''}`);
  return kind;
}

export async function resolveBuild(command: Command, context: Context, asker: Asker = 'run'): Promise<Build> {
  const tool = toolOf(command);
  return (await kindOf(tool, context, asker)).build(tool, context);
}

/**
 * A build that writes none of the command's outputs. The command of a database's entry is not quite the build's own:
 * CMake leaves out `-MD`, so an object that it wrote would be taken as up to date and never follow its headers.
 */
export async function resolveInScratch(command: Command, context: Context): Promise<Build> {
  const tool = toolOf(command);
  const kind = await kindOf(tool, context, 'run');
  const build = await (kind.buildApart ?? kind.build)(tool, context);
  const real = build.real && (build.inScratch?.() ?? build.llvm?.jobs[0]?.command([]));
  if (real) return { ...build, real };
  const why = build.real && build.logger.whyNoDumps;
  throw new InputError(
    why
      ? `${tool.program} compiles no function for this entry: ${why}`
      : `this entry's command of ${tool.program} cannot be run without writing the build's files; to run it all the same, give it after --`,
  );
}

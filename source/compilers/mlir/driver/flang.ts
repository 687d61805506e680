/** Flang's driver. Each `flang -fc1` runs MLIR's passes and then LLVM's, and both log to standard error. */

import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { changeValues, expanded, valuesOf, without } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Driver, Plan } from '../../../drive/driver.js';
import type { ModuleRequest } from '../../../drive/job.js';
import { runOf } from '../../../drive/recording.js';
import { once, type Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory, newFile } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { statOf } from '../../../input/stat.js';
import type { Extraction } from '../../../ir/module.js';
import type { Pass } from '../../../ir/pass.js';
import { LlvmBisector } from '../../llvm/driver/bisector.js';
import {
  assemblyRunOf,
  driverError,
  forAssembly,
  inScratch,
  outputsOf,
  printedCommands,
  readsAnotherStep,
  sourceOf,
} from '../../llvm/driver/cc1.js';
import { LlvmJob, llvmPlan } from '../../llvm/driver/job.js';
import { clangRemarks, withoutRemarks } from '../../llvm/driver/remark-flags.js';
import { type LlvmTool, mllvm } from '../../llvm/driver/tool.js';
import { isOverridden, MLIR_FLAGS, NAMES_DUMPS, refuseTreeDirectory, withScopeOf } from './flags.js';

const FLANG_VERSION = /^[\w .()+-]*\bflang(?:-new)? version \d/m;

/** The actions that run passes. */
const ACTION = /^-(?:S|emit-(?:obj|llvm|llvm-bc|fir|hlfir|mlir))$/;
const MMLIR = /^-mmlir$/;
const MODULE_DIRECTORY = /^-(?:module-dir|J)$/;
const MODULE = /^[ \t]*(?:module|submodule[ \t]*\((\w+)[^)\n]*\))[ \t]*(\w+)[ \t]*(?:[!;].*)?$/gim;
/** The shortest program that makes the code generator run. */
const EMPTY_PROGRAM = 'end\n';

const runsPasses = ({ args }: Command): boolean => args[0] === '-fc1' && args.some((arg) => ACTION.test(arg));

/** A command with irstep's options for MLIR in place of the user's. */
function withMlir(command: Command, flags: readonly string[], isInPlace: boolean): Command {
  const own = changeValues(command.args, MMLIR, (option) =>
    isOverridden(option, isInPlace) || (option.includes('=') && NAMES_DUMPS.test(option.split('=')[0]))
      ? undefined
      : option,
  );
  const added = isInPlace ? flags : withScopeOf(valuesOf(command.args, MMLIR), flags);
  return { ...command, args: [...own, ...added.flatMap((flag) => ['-mmlir', flag])] };
}

/** A run of LLVM that has MLIR's passes before it. */
class FlangJob extends LlvmJob {
  override async moduleAt(request: ModuleRequest): Promise<Extraction> {
    const { timeline, side, at } = request;
    const pass: Pass | undefined = timeline.passes[at];
    const state = pass && timeline.stateAt(side === 'after' ? pass.to : Math.max(pass.from, timeline.opening));
    if (state?.traits.language !== 'MLIR') return super.moduleAt(request);
    return request.fromLog(runOf(withMlir(this.inScratch(), MLIR_FLAGS.wholeModule, false), this.runner), request);
  }

  protected override loggingCommand(options: readonly string[], assemblyIn?: string): Command {
    return withMlir(
      this.tool.command(options, assemblyIn),
      this.isInPlace ? MLIR_FLAGS.inPlace : MLIR_FLAGS.located,
      this.isInPlace,
    );
  }
}

/** LLVM can leave functions out of a log, but MLIR cannot. */
const flangPlan = (real: Command | undefined, tools: readonly LlvmTool[], runner: Runner, more: Partial<Plan>): Plan =>
  llvmPlan(
    real,
    tools.map((tool) => new FlangJob(tool, runner, real === undefined)),
    { filter: 'none', ...more },
  );

/** The `.mod` files that a compile writes. */
function modulesOf(compile: Command): string[] {
  const source = sourceOf(compile);
  const text = source && isFile(source, compile.cwd) ? readFileSync(resolve(compile.cwd ?? '.', source), 'latin1') : '';
  const directory = valuesOf(compile.args, MODULE_DIRECTORY).at(-1) ?? '.';
  return [...text.matchAll(MODULE)].map(([, parent, name]) =>
    join(directory, `${parent ? `${parent}-` : ''}${name}.mod`.toLowerCase()),
  );
}

/** One run of `flang -fc1`. `hasComments` says that it can write assembly with comments. */
function fc1Job(command: Command, source: string, hasComments: boolean, runner: Runner): LlvmTool {
  const { args } = command;
  const given = valuesOf(args, /^-mllvm$/);
  // The directory for the modules that it writes is also searched for those that it uses.
  const searched = valuesOf(args, MODULE_DIRECTORY).flatMap((directory) => ['-I', directory]);
  const run = (words: readonly string[], output?: string): Command => {
    const modules = ['-module-dir', newDirectory(runner)];
    return inScratch(
      { ...command, args: [...without(words, MODULE_DIRECTORY), ...searched, ...modules] },
      runner,
      output,
    );
  };
  const onEmpty = (options: readonly string[]): Command => {
    const empty = args.with(args.lastIndexOf(source), newFile(runner, 'empty.f90', EMPTY_PROGRAM));
    return run([...without(empty, /^-(?:x|mmlir)$/), '-ffree-form', ...mllvm(options)]);
  };
  return {
    label: source,
    given,
    assemblyRun: hasComments ? assemblyRunOf(args) : undefined,
    command(options, assemblyIn) {
      const all = [...args, ...clangRemarks(options), ...mllvm(withoutRemarks(options))];
      return assemblyIn ? run([...forAssembly(all), '-fverbose-asm'], join(assemblyIn, 'result.s')) : run(all);
    },
    help: once(() => runner.outputOf(onEmpty(['-help-hidden']))),
    listing: (path) => run([...args.filter((arg) => !ACTION.test(arg) && !/^-O/.test(arg)), '-emit-llvm'], path),
  };
}

/** The user's command as its own job. */
function inPlace(tool: Tool, words: readonly string[], runner: Runner): Plan {
  refuseTreeDirectory(valuesOf(words, MMLIR));
  const probe = (option: string): Command => {
    const source = newFile(runner, 'empty.f90', EMPTY_PROGRAM);
    const output = ['-o', join(newDirectory(runner), 'result')];
    return tool.with(['-c', source, ...output, ...words.filter((word) => /^-O/.test(word)), ...mllvm([option])]);
  };
  const job: LlvmTool = {
    label: tool.program,
    given: valuesOf(words, /^-mllvm$/),
    command: (options) => tool.with([...words, ...mllvm(withoutRemarks(options))]),
    help: once(() => runner.outputOf(probe('-help-hidden'))),
  };
  return flangPlan(undefined, [job], runner, { logsOwnRemarks: true });
}

async function plan(tool: Tool, runner: Runner): Promise<Plan> {
  const { real, cwd } = tool;
  const words = expanded(tool.args, cwd);
  if (words[0] === '-fc1' || without(words, /^-o$/).some((word) => isStream(word, cwd)))
    return inPlace(tool, words, runner);
  // The driver makes its temporary files even for `-###`.
  const { stderr } = await runner.capture(tool.with(['-###', ...tool.args], { TMPDIR: newDirectory(runner) }));
  if (driverError(stderr)) return flangPlan(real, [], runner, { whyNoDumps: driverError(stderr) });
  if (!FLANG_VERSION.test(stderr)) return inPlace(tool, words, runner);
  const steps = printedCommands(tool, stderr);
  const compiles = steps.filter(runsPasses);
  const [first] = compiles;
  const hasComments =
    !!first && (await runner.outputOf({ ...first, args: ['-fc1', '-help'] })).includes('-fverbose-asm');
  const jobs = compiles.flatMap((compile) => {
    const source = sourceOf(compile);
    const isApart =
      source !== undefined && isFile(compile.program, cwd) && statOf(source, cwd) && !readsAnotherStep(compile, steps);
    return isApart ? fc1Job(compile, source, hasComments, runner) : [];
  });
  const outputs = [...outputsOf(steps, runner), ...compiles.flatMap(modulesOf)];
  const sources = jobs.map(({ label }) => label);
  if (jobs.length < compiles.length || overwritesInput(outputs, sources, cwd)) return inPlace(tool, words, runner);
  const bisected = steps.map((step) => {
    const job: LlvmTool | undefined = jobs[compiles.indexOf(step)];
    const withOptions = (options: readonly string[]): Command => ({ ...step, args: [...step.args, ...mllvm(options)] });
    return job ? new LlvmBisector(job, runner, tool.with(['--version']), withOptions) : step;
  });
  // A later source may use the modules of an earlier one.
  return flangPlan(real, jobs, runner, {
    jobsFollow: jobs.length > 1,
    bisect: { steps: bisected, outputs: async () => outputs },
  });
}

export const flang: Driver = {
  title: 'flang',
  fileName: /^flang(?:-new)?-[\d.]+$/,
  identity: FLANG_VERSION,
  canBisect: true,
  plan,
};

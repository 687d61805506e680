/** Clang's driver, under any name. `-###` makes it print the commands that it would run. */

import { join, resolve } from 'node:path';
import { expanded, isInputName, valuesOf, without } from '../../../drive/arguments.js';
import type { Bisector, BisectPlan } from '../../../drive/bisect/bisector.js';
import { checkWithSanitizers } from '../../../drive/bisect/sanitizers.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Driver, Plan } from '../../../drive/driver.js';
import { once, type Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { statOf } from '../../../input/stat.js';
import { LlvmBisector, type ProgramFacts, singleJobPlan } from './bisector.js';
import {
  cc1Job,
  driverError,
  onModule,
  outputsOf,
  printedCommands,
  readsAnotherStep,
  runsLlvm,
  sourceOf,
} from './cc1.js';
import { inPlacePlan, LlvmJob, llvmPlan } from './job.js';
import { linkInOneThread } from './lld.js';
import { isLinker, linkJobs } from './lto.js';
import { clangRemarks, withoutRemarks } from './remark-flags.js';
import { type LlvmTool, mllvm } from './tool.js';

const CLANG_VERSION = /^[\w .()+-]*\bclang version \d|^Intel\(R\) oneAPI DPC\+\+/m;
/** The driver removes or writes these files itself, even for `-###`. */
const WRITTEN_BY_DRIVER = /^(?:-MJ|--?serialize-diagnostics)$/;

/**
 * The options with which a command that runs in place gets no flags for remarks. The locations that come with remarks
 * would show in its IR or assembly, or the remarks in its diagnostics file. Remarks that it asks for itself could not be
 * told from irstep's. clang-cl has no `-R`.
 */
const RULES_OUT_REMARKS =
  /^-(?:[SE]$|emit-llvm|flto|ffat-lto|fembed-bitcode|-?save-temps|-?serialize-diag|fdiagnostics-format|R|-driver-mode=cl)/;

/** The driver's whole command as one job. */
function wholeCommand(tool: Tool, words: readonly string[], runner: Runner): { job: LlvmTool; addsRemarks: boolean } {
  const first = words[0] === '-cc1' ? ['-cc1'] : [];
  const empty = [...first, '-x', 'c', '-', '-S', '-o', '-'];
  const addsRemarks = !/-cl\b/.test(tool.program) && !words.some((word) => RULES_OUT_REMARKS.test(word));
  const job: LlvmTool = {
    label: tool.program,
    given: valuesOf(
      words.filter((word) => word !== '-Xclang'),
      /^-mllvm$/,
    ),
    // In front of the driver's arguments, as all that follows a `--` is an input.
    command: (options) => {
      const added = [...(addsRemarks ? clangRemarks(options) : []), ...mllvm(withoutRemarks(options))];
      return tool.with(first.length > 0 ? [...tool.args, ...added] : [...added, ...tool.args]);
    },
    help: once(() => runner.outputOf(tool.with([...empty, ...mllvm(['-help-hidden'])]))),
  };
  return { job, addsRemarks };
}

function inPlace(tool: Tool, words: readonly string[], runner: Runner): Plan {
  const { job, addsRemarks } = wholeCommand(tool, words, runner);
  return inPlacePlan(job, runner, addsRemarks);
}

/** The jobs of the steps that run LLVM, or undefined if one of them cannot be run by itself. */
function compileJobs(steps: readonly Command[], runner: Runner): LlvmTool[] | undefined {
  const compiles = steps.filter(runsLlvm);
  const help = once(() => runner.outputOf({ ...compiles[0], args: ['-cc1', ...mllvm(['-help-hidden'])] }));
  const jobs = compiles.flatMap((compile) => {
    const source = sourceOf(compile);
    return source === undefined || readsAnotherStep(compile, steps) ? [] : cc1Job(compile, source, help, runner);
  });
  return jobs.length === compiles.length ? jobs : undefined;
}

/**
 * With one job, the limit goes on the user's command. With more, each step is run by itself: the driver would give the
 * limit to every compile, and not to the link.
 */
function bisectSteps(
  tool: Tool,
  printed: readonly Command[],
  compiles: readonly LlvmTool[],
  link: LlvmTool | undefined,
  runner: Runner,
): BisectPlan['steps'] {
  const bisector = (job: LlvmTool, real: (options: readonly string[]) => Command, program?: ProgramFacts): Bisector =>
    new LlvmBisector(job, runner, tool.with(['--version']), real, program);
  const llvmSteps = printed.filter(runsLlvm);
  if (compiles.length === 1 && !link) {
    const real = (options: readonly string[]): Command =>
      tool.with(['-fno-crash-diagnostics', ...mllvm(options), ...tool.args]);
    return [
      bisector(compiles[0], real, {
        executable: soleExecutable(tool, printed, compiles[0].label),
        fromModule: (path, options) =>
          printed.map((step) => (step === llvmSteps[0] ? onModule(step, path, options) : step)),
      }),
    ];
  }
  const linker = printed.findLast(isLinker);
  return printed.map((step) => {
    if (link && step === linker) return bisector(link, (options) => linkInOneThread(step, options));
    if (!runsLlvm(step)) return step;
    return bisector(
      compiles[llvmSteps.indexOf(step)],
      (options) => ({ ...step, args: [...step.args, ...mllvm(options)] }),
      {
        fromModule: (path, options) => [onModule(step, path, options)],
      },
    );
  });
}

/** The program that a command links, if `source` is all of the user's code in it. */
function soleExecutable({ args, cwd = '.' }: Tool, printed: readonly Command[], source: string): string | undefined {
  const link = printed.findLast(isLinker);
  const hasOtherInputs = without(expanded(args, cwd), /^-o$/).some((word) => word !== source && isInputName(word));
  if (!link || hasOtherInputs || link.args.some((arg) => /^-(?:shared|r)$/.test(arg))) return undefined;
  const output = resolve(cwd, valuesOf(link.args, /^-o$/).at(-1) ?? 'a.out');
  return (statOf(output)?.isFile() ?? true) ? output : undefined;
}

function whyNoJobs(steps: readonly Command[]): string {
  if (steps.some(({ args }) => args.includes('-fsyntax-only'))) return 'with -fsyntax-only it runs no pass';
  if (steps.some(isLinker)) return 'it only links, and no object was compiled with -flto';
  return 'it only preprocesses, precompiles or assembles';
}

/** For a command that is itself `clang -cc1`. */
async function planCc1(tool: Tool, words: readonly string[], runner: Runner): Promise<Plan> {
  const { stdout } = await runner.capture(tool.with(['--version']));
  const direct = { ...tool.with([]), program: tool.program, args: words };
  const jobs = CLANG_VERSION.test(stdout) ? compileJobs([direct], runner) : undefined;
  const outputs = outputsOf([direct], runner);
  if (!jobs || overwritesInput(outputs, [sourceOf(direct) ?? ''], tool.cwd)) return inPlace(tool, words, runner);
  if (jobs.length === 0) return llvmPlan(tool.real, []);
  return singleJobPlan(tool.real, jobs[0], runner, {
    withOptions: (options) => tool.with([...tool.args, ...mllvm(options)]),
    version: tool.with(['--version']),
    outputs: async () => outputs,
  });
}

async function planCommand(tool: Tool, runner: Runner): Promise<Plan> {
  const { real, cwd } = tool;
  const words = expanded(tool.args, cwd);
  if (without(words, /^-(?:o|MF)$/).some((word) => isStream(word, cwd))) return inPlace(tool, words, runner);
  if (words[0] === '-cc1') return planCc1(tool, words, runner);

  // The driver makes its temporary files even for `-###`.
  const harmless = without(words, WRITTEN_BY_DRIVER).filter((word) => !/^-MJ./.test(word));
  const asked = ['-###', ...(harmless.length < words.length ? harmless : tool.args)];
  const { succeeded, stderr } = await runner.capture(tool.with(asked, { TMPDIR: newDirectory(runner) }));
  const refused = llvmPlan(real, [], { whyNoDumps: driverError(stderr) });
  if (refused.whyNoDumps) return refused;
  if (!CLANG_VERSION.test(stderr)) return inPlace(tool, words, runner);
  if (!succeeded) return refused;

  const steps = printedCommands(tool, stderr);
  // A script may run the driver in another directory or in a container, where its paths mean other things.
  const isHere = (step: Command): boolean => isFile(step.program, cwd) && !!statOf(sourceOf(step) ?? '.', cwd);
  const jobs = steps.filter(runsLlvm).every(isHere) ? compileJobs(steps, runner) : undefined;
  const outputs = [
    ...outputsOf(steps, runner),
    ...valuesOf(words, WRITTEN_BY_DRIVER),
    ...words.flatMap((word) => /^-fproc-stat-report=(.+)/s.exec(word)?.[1] ?? []),
  ];
  const inputs = steps.flatMap((step) => (runsLlvm(step) ? (sourceOf(step) ?? []) : without(step.args, /^-o$/)));
  const isSource = (input: string): boolean => words.includes(input);
  if (!jobs || overwritesInput(outputs, inputs.filter(isSource), cwd)) return inPlace(tool, words, runner);
  const links = await linkJobs(tool, steps, runner);
  // A `--` makes all that follows an input.
  const end = tool.args.includes('--') ? tool.args.indexOf('--') : tool.args.length;
  const withFlags = (flags: readonly string[]): Command[] => [tool.with(tool.args.toSpliced(end, 0, ...flags))];
  const checkSource: BisectPlan['checkSource'] = (experiments) =>
    jobs.some(({ label }) => !/\.(?:ll|bc)$/.test(label))
      ? checkWithSanitizers(withFlags, experiments, runner)
      : Promise.resolve({
          isClean: false,
          evidence: ['The input is IR, whose undefined behaviour no sanitizer checks.'],
        });
  const all = [...jobs, ...links].map((each) => new LlvmJob(each, runner));
  return llvmPlan(real, all, {
    whyNoDumps: all.length === 0 ? whyNoJobs(steps) : undefined,
    bisect: { steps: bisectSteps(tool, steps, jobs, links[0], runner), outputs: async () => outputs, checkSource },
  });
}

/** The options of the driver that name a file to write, or write one in the working directory. */
const NAMES_OUTPUT = /^(?:-o|--output|-M[FJ]|--?serialize-diagnostics|-foptimization-record-file)$/;
const WRITES_ASIDE =
  /^(?:-(?:o(?!bj|pen)|M[FJ]).|[-/]F[aod]|--?save-(?:temps|stats)|-Wp,-MM?D,|-ftime-trace=|-fmodule-output=|-fproc-stat-report=)/;

/** For an entry of `compile_commands.json`. If its steps feed each other, as for a GPU, it runs whole, with `-o` moved. */
async function planEntry(tool: Tool, runner: Runner): Promise<Plan> {
  const words = expanded(tool.args, tool.cwd);
  const direct = words.filter((word) => !/^--?save-temps/.test(word));
  const plan = await planCommand({ ...tool, args: direct.length < words.length ? direct : tool.args }, runner);
  if (plan.real) return plan;
  const kept = without(words, NAMES_OUTPUT).filter((word) => !WRITES_ASIDE.test(word));
  const args = ['-o', join(newDirectory(runner), 'result'), ...kept];
  const { job } = wholeCommand({ ...tool, args }, args, runner);
  return llvmPlan(tool.with(args), [new LlvmJob(job, runner)]);
}

export const clang: Driver = {
  title: 'clang',
  fileName: /^clang(?:\+\+|-cl)?(?:-[\d.]+)?$/,
  identity: CLANG_VERSION,
  example: '-- clang -O2 -c x.c',
  canBisect: true,
  plan: (tool, runner, { fromDatabase }) => (fromDatabase ? planEntry : planCommand)(tool, runner),
};

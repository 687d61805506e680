/** Clang's driver, under any name. `-###` makes it print the commands that it would run. */

import { join } from 'node:path';
import { expanded, valuesOf, without } from '../../../drive/arguments.js';
import type { Job, LlvmBuild, Step, Steps } from '../../../drive/build.js';
import type { Command, Tool } from '../../../drive/command.js';
import { once, type Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { statOf } from '../../../input/stat.js';
import { cc1Job, driverError, isFed, outputsOf, printedCommands, runsLlvm, sourceOf } from './cc1.js';
import { mllvm } from './flags.js';
import { linkInOneThread } from './lld.js';
import { isLinker, linkJobs } from './lto.js';
import { clangRemarks, withoutRemarks } from './remark-flags.js';

export const CLANG_VERSION = /^[\w .()+-]*\bclang version \d|^Intel\(R\) oneAPI DPC\+\+/m;
/** The driver removes or writes these files itself, even for `-###`. */
const WRITTEN_BY_DRIVER = /^(?:-MJ|--?serialize-diagnostics)$/;

/**
 * Where the job is the user's command: the locations that come with remarks would be in its IR or assembly, or the
 * remarks in its diagnostics; or it asks for remarks itself, which could not be told from irstep's. clang-cl has no -R.
 */
const RULES_OUT_REMARKS =
  /^-(?:[SE]$|emit-llvm|flto|ffat-lto|fembed-bitcode|-?save-temps|-?serialize-diag|fdiagnostics-format|R|-driver-mode=cl)/;

/** The user's command as its own job. */
function inPlace(tool: Tool, words: readonly string[], runner: Runner): LlvmBuild {
  const first = words[0] === '-cc1' ? ['-cc1'] : [];
  const empty = [...first, '-x', 'c', '-', '-S', '-o', '-'];
  const addsRemarks = !/-cl\b/.test(tool.program) && !words.some((word) => RULES_OUT_REMARKS.test(word));
  const job: Job = {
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
  return { real: undefined, jobs: [job], addsRemarks };
}

/** The jobs of the steps that run LLVM, or undefined if one of them cannot be run by itself. */
function compileJobs(steps: readonly Command[], runner: Runner): Job[] | undefined {
  const compiles = steps.filter(runsLlvm);
  const help = once(() => runner.outputOf({ ...compiles[0], args: ['-cc1', ...mllvm(['-help-hidden'])] }));
  const jobs = compiles.flatMap((compile) => {
    const source = sourceOf(compile);
    return source === undefined || isFed(compile, steps) ? [] : cc1Job(compile, source, help, runner);
  });
  return jobs.length === compiles.length ? jobs : undefined;
}

/** With one job, the options go on the user's command. The driver would give them to every compile, and not to the link. */
function stepsOf(
  tool: Tool,
  printed: readonly Command[],
  compiles: readonly Job[],
  link: Job | undefined,
): Omit<Steps, 'outputs'> {
  const version = tool.with(['--version']);
  if (compiles.length === 1 && !link) {
    const command: Step['command'] = (options) =>
      tool.with(['-fno-crash-diagnostics', ...mllvm(options), ...tool.args]);
    return { all: [{ job: compiles[0], command }], version };
  }
  const jobs = [...compiles];
  const linker = link && printed.findLast(isLinker);
  const all = printed.map((step): Step => {
    if (step === linker) return { job: link, command: (options) => linkInOneThread(step, options) };
    if (!runsLlvm(step)) return { command: () => step };
    return { job: jobs.shift(), command: (options) => ({ ...step, args: [...step.args, ...mllvm(options)] }) };
  });
  return { all, version };
}

function whyNoJobs(steps: readonly Command[]): string {
  if (steps.some(({ args }) => args.includes('-fsyntax-only'))) return 'with -fsyntax-only it runs no pass';
  if (steps.some(isLinker)) return 'it only links, and no object was compiled with -flto';
  return 'it only preprocesses, precompiles or assembles';
}

async function directBuild(tool: Tool, words: readonly string[], runner: Runner): Promise<LlvmBuild> {
  const { stdout } = await runner.capture(tool.with(['--version']));
  const direct = { ...tool.with([]), program: tool.program, args: words };
  const jobs = CLANG_VERSION.test(stdout) ? compileJobs([direct], runner) : undefined;
  const outputs = outputsOf([direct], runner);
  if (!jobs || overwritesInput(outputs, [sourceOf(direct) ?? ''], tool.cwd)) return inPlace(tool, words, runner);
  const step: Step = { job: jobs[0], command: (options) => tool.with([...tool.args, ...mllvm(options)]) };
  return {
    real: tool.real,
    jobs,
    steps: { all: [step], version: tool.with(['--version']), outputs: async () => outputs },
  };
}

export async function clangBuild(tool: Tool, runner: Runner): Promise<LlvmBuild> {
  const { real, cwd } = tool;
  const words = expanded(tool.args, cwd);
  if (without(words, /^-(?:o|MF)$/).some((word) => isStream(word, cwd))) return inPlace(tool, words, runner);
  if (words[0] === '-cc1') return directBuild(tool, words, runner);

  // The driver makes its temporary files even for `-###`.
  const harmless = without(words, WRITTEN_BY_DRIVER).filter((word) => !/^-MJ./.test(word));
  const asked = ['-###', ...(harmless.length < words.length ? harmless : tool.args)];
  const { succeeded, stderr } = await runner.capture(tool.with(asked, { TMPDIR: newDirectory(runner) }));
  const refused = { real, jobs: [], whyNoDumps: driverError(stderr) };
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
  return {
    real,
    jobs: [...jobs, ...links],
    whyNoDumps: jobs.length + links.length === 0 ? whyNoJobs(steps) : undefined,
    steps: { ...stepsOf(tool, steps, jobs, links[0]), outputs: async () => outputs },
  };
}

/** The options of the driver that name a file to write, or write one in the working directory. */
const NAMES_OUTPUT = /^(?:-o|--output|-M[FJ]|--?serialize-diagnostics|-foptimization-record-file)$/;
const WRITES_ASIDE =
  /^(?:-(?:o(?!bj|pen)|M[FJ]).|[-/]F[aod]|--?save-(?:temps|stats)|-Wp,-MM?D,|-ftime-trace=|-fmodule-output=|-fproc-stat-report=)/;

/** A compile of a database's. One whose steps feed each other, as for a GPU, has no jobs, so its `-o` is moved. */
export async function clangApart(tool: Tool, runner: Runner): Promise<LlvmBuild> {
  const words = expanded(tool.args, tool.cwd);
  const direct = words.filter((word) => !/^--?save-temps/.test(word));
  const build = await clangBuild({ ...tool, args: direct.length < words.length ? direct : tool.args }, runner);
  if (build.real) return build;
  const kept = without(words, NAMES_OUTPUT).filter((word) => !WRITES_ASIDE.test(word));
  const args = ['-o', join(newDirectory(runner), 'result'), ...kept];
  const moved = inPlace({ ...tool, args }, args, runner);
  return { ...moved, real: tool.with(args) };
}

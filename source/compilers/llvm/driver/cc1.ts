/** The commands that clang's driver would run, and among them `clang -cc1`, which compiles one source file. */

import { join } from 'node:path';
import { changeValues, redirected, shellWords, valuesOf, without } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { isFile, isStream, newDirectory } from '../../../drive/scratch.js';
import { linkOutputs } from './lld.js';
import { clangRemarks, withoutRemarks } from './remark-flags.js';
import { type LlvmTool, mllvm, withoutLlvmOutputs } from './tool.js';

/** The actions that run LLVM. */
const ACTION = /^-(?:S|emit-(?:obj|llvm|llvm-bc|llvm-only|codegen-only))$/;
/** `-split-dwarf-file` and `-coverage-data-file` are not here: they only put a name into the code. */
const OUTPUTS = new RegExp(
  `^--?(?:${[
    'o',
    'coverage-notes-file',
    'dependency-dot',
    'dependency-file',
    'diagnostic-log-file',
    'fmodule-output',
    'fthin-link-bitcode',
    'fverify-debuginfo-preserve-export',
    'header-include-file',
    'index-store-path',
    'module-dependency-dir',
    'opt-record-file',
    'serialize-diagnostic-file',
    'split-dwarf-output',
    'stack-usage-file',
    'stats-file',
    'symbol-graph-dir',
  ].join('|')})$`,
);
/** These take no value of their own, and write beside the output or list headers among the dumps. */
const REPORTS = /^(?:-ftime-trace(?:=|$)|-fmodule-output$|-save-temps=|--show-includes$|-H$|-v$)/;
/** Their value may look like an option: RISC-V without vectors has `-target-feature -v`. */
const TAKES_ANY_WORD = /^-(?:target-feature|mllvm|dwarf-debug-flags|record-command-line)$/;
/** What would hide a remark, its name or its column, or would break it into lines or wrap it in another format. */
const DECORATES =
  /^-(?:Rno-|Reverything$|fmessage-length=|fcolor-diagnostics$|fno-diagnostics-show-option$|fno-show-(?:column|source-location)$|fdiagnostics-hotness-threshold=)/;
/** A job's remarks are parsed and not shown, so they need no source snippet and caret. */
const PLAIN_DIAGNOSTICS = ['-fno-caret-diagnostics', '-fdiagnostics-format', 'clang'];
const INCLUDES = /^-(?:include|include-pch|imacros)$/;
const SOURCE = /\.(?:c|cc|cp|cpp|cxx|c\+\+|cppm|ii?|mm?|mii?|cl|cu|hip|hlsl|ll|bc)$/i;

export const runsLlvm = ({ args }: Command): boolean => args[0] === '-cc1' && args.some((arg) => ACTION.test(arg));

const traceOf = (args: readonly string[]): string[] =>
  args.flatMap((arg) => /^-ftime-trace=(.+)/s.exec(arg)?.[1] ?? []);

/** The files that a step of the driver writes, but for its temporary ones. */
export const outputsOf = (steps: readonly Command[], { scratch }: Runner): string[] =>
  steps
    .flatMap((step) => [...valuesOf(step.args, OUTPUTS), ...linkOutputs(step.args), ...traceOf(step.args)])
    .filter((path) => !path.startsWith(scratch));

/** The source file, or undefined if it cannot be read twice. The driver puts it last, but a hand-written command may have it anywhere. */
export function sourceOf({ args, cwd }: Command): string | undefined {
  const words = without(without(without(args, OUTPUTS), INCLUDES), /^-main-file-name$/);
  const source =
    words.at(-3) === '-x' && !words.at(-1)?.match(/^-./)
      ? words.at(-1)
      : words.findLast((word) => SOURCE.test(word) && isFile(word, cwd));
  return source === undefined || source === '-' || isStream(source, cwd) ? undefined : source;
}

/** The same compile, writing only to the scratch directory: its result to `output`, if that is given. */
export function inScratch(command: Command, runner: Runner, output?: string): Command {
  const directory = newDirectory(runner);
  // With no file named for them, LLVM 14 writes coverage notes in the working directory.
  const namesNotes = valuesOf(command.args, /^-coverage-notes-file$/).length > 0;
  const kept = command.args.filter(
    (arg, at, all) =>
      TAKES_ANY_WORD.test(all[at - 1] ?? '') || (!REPORTS.test(arg) && (namesNotes || arg !== '-ftest-coverage')),
  );
  const args = changeValues(redirected(without(kept, /^-o$/), OUTPUTS, directory), /^-fmodules-cache-path$/, () =>
    join(runner.scratch, 'modules'),
  );
  return { ...command, args: [...withoutLlvmOutputs(args), '-o', output ?? join(directory, 'result')] };
}

/** An object and assembly come from the same passes, on every target but DirectX. */
export const assemblyRunOf = (args: readonly string[]): LlvmTool['assemblyRun'] =>
  /^-(?:S|emit-obj)$/.test(args.findLast((arg) => ACTION.test(arg)) ?? '') &&
  !valuesOf(args, /^-triple$/).some((triple) => triple.startsWith('dxil'))
    ? 'logged'
    : undefined;

/** The arguments for assembly with comments, in place of an object. */
export const forAssembly = (args: readonly string[]): string[] =>
  args.filter((arg) => arg !== '-fno-verbose-asm').map((arg) => (arg === '-emit-obj' ? '-S' : arg));

export function cc1Job(command: Command, source: string, help: LlvmTool['help'], runner: Runner): LlvmTool {
  const { args } = command;
  const given = valuesOf(args, /^-mllvm$/);
  const run = (words: readonly string[], output?: string): Command =>
    inScratch({ ...command, args: words }, runner, output);
  return {
    label: source,
    given,
    assemblyRun: assemblyRunOf(args),
    command: (options, assemblyIn) => {
      const remarks = clangRemarks(options);
      const own =
        remarks.length > 0 ? [...args.filter((arg) => !DECORATES.test(arg)), ...remarks, ...PLAIN_DIAGNOSTICS] : args;
      const all = [...own, ...mllvm(withoutRemarks(options))];
      return assemblyIn ? run(forAssembly(all), join(assemblyIn, 'result.s')) : run(all);
    },
    help,
    listing(path) {
      const lines = args.some((arg) => arg.startsWith('-debug-info-kind='))
        ? []
        : ['-debug-info-kind=line-tables-only'];
      return run([...args.filter((arg) => !ACTION.test(arg)), '-emit-llvm', '-disable-llvm-passes', ...lines], path);
    },
  };
}

/** A command that `clang -###` or `flang -###` prints: a line of quoted words. A word may hold a line break. */
const PRINTED_COMMAND = /^(?: "(?:[^"\\]|\\[\s\S])*")+$/gm;
/** The driver's first error. LLVM 14 exits with 0 from `-###` even after one. */
export const driverError = (printed: string): string | undefined =>
  /^[^\s"]+: (?:fatal )?error: (.*)/m.exec(printed)?.[1];

export const printedCommands = (tool: Tool, printed: string): Command[] =>
  (printed.match(PRINTED_COMMAND) ?? []).map((line): Command => {
    const [program, ...args] = shellWords(line);
    return { ...tool.with([]), program, args };
  });

/** Whether a compile reads what another step writes, as with `-save-temps` and offloading. */
export function readsAnotherStep(compile: Command, steps: readonly Command[]): boolean {
  const outputs = steps.flatMap((step) => (step === compile ? [] : valuesOf(step.args, /^-o$/)));
  return without(compile.args, /^-(?:o|MT|MQ|main-file-name)$/).some((arg) => outputs.includes(arg));
}

/** A compile that the driver printed, which ends in `-x LANGUAGE SOURCE`, on a module of IR in place of its source. */
export const onModule = (command: Command, path: string, options: readonly string[]): Command => ({
  ...command,
  args: [...command.args.slice(0, -3), '-disable-llvm-passes', ...mllvm(options), '-x', 'ir', path],
});

/** One run of rustc, which passes options to LLVM with `-C llvm-args`: its arguments, and its job. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { changeValues, responseFile, valuesOf, without } from '../../../drive/arguments.js';
import type { Command, Tool } from '../../../drive/command.js';
import { once, type Runner } from '../../../drive/runner.js';
import { isStream, newDirectory, newFile } from '../../../drive/scratch.js';
import { statOf } from '../../../input/stat.js';
import { isRemarkOption, withoutRemarks } from '../../llvm/driver/remark-flags.js';
import type { LlvmTool } from '../../llvm/driver/tool.js';
import { EXPLAINING } from '../../llvm/log/remarks/names.js';

export const RUSTC_VERSION = /^rustc \d/m;

export const LEFT_TO_CALLERS =
  "rustc leaves a library's small, generic and #[inline] functions to be compiled where they are called; mark one #[inline(never)], run on a crate that calls it, or use --mir";

/** With more units, rustc's threads would mix their dumps. */
export const ONE_UNIT = '-Ccodegen-units=1';
/** A job has no use for a program, and a linker's arguments may name further outputs. `true` does nothing. */
export const NO_LINKER = '-Clinker=true';
/** The settings that a job does without. Packing debug information needs the linked program. */
const LEFT_OUT = /^(?:incremental|codegen-units|remark|save-temps|split-debuginfo=packed)\b/;
export const TAKES_VALUE =
  /^(?:-[ACDFLWZlo]|--(?:allow|cap-lints|cfg|check-cfg|color|crate-name|crate-type|deny|diagnostic-width|edition|emit|error-format|explain|extern|forbid|force-warn|json|out-dir|print|remap-path-prefix|remap-path-scope|sysroot|target|warn))$/;
/** Where the outputs go, and messages in the form that cargo asks for. */
const OUTPUTS = /^(?:-o|--out-dir|--emit|--json|--error-format)$/;
/** The kinds of `--emit` that run LLVM. */
const FROM_LLVM = /^(?:link|obj|asm|llvm-ir|llvm-bc)$/;

/** The arguments with those of response files, one to a line, and with `-Cx`, `--codegen x` and `-ox` as two words. */
export function wordsOf(args: readonly string[], cwd: string | undefined): string[] {
  return args
    .flatMap(
      (arg) =>
        responseFile(arg, cwd)
          ?.replace(/\r?\n$/, '')
          .split(/\r?\n/) ?? arg,
    )
    .map((word) => word.replace(/^--codegen(?:=|$)/, '-C'))
    .flatMap((word) => (/^-[Co]./.test(word) ? [word.slice(0, 2), word.slice(2)] : word));
}

/** rustc takes `_` for `-` in the name of a setting. */
export const dashed = (setting: string): string => setting.replace(/^[^=]*/, (name) => name.replaceAll('_', '-'));

export const withoutSettings = (words: readonly string[], names: RegExp): string[] =>
  changeValues(words, /^-C$/, (setting) => (names.test(dashed(setting)) ? undefined : setting));

export const llvmArgs = (options: readonly string[]): string[] =>
  withoutRemarks(options).map((option) => `-Cllvm-args=${option}`);

/** The parts of an `LlvmTool` that are the same whether or not it runs in place. */
export function optionsAndHelp(
  rustc: Tool['with'],
  words: readonly string[],
  runner: Runner,
): Omit<LlvmTool, 'label' | 'command'> {
  const settings = valuesOf(words, /^-C$/).map(dashed);
  const onEmptyCrate = (args: readonly string[]): Command =>
    rustc(['-', '--crate-type=lib', '--emit=obj', '--out-dir', newDirectory(runner), ONE_UNIT, ...args]);
  return {
    given: settings.flatMap((setting) => /^llvm-args=(.*)/s.exec(setting)?.[1].match(/\S+/g) ?? []),
    help: once(async () => runner.outputOf(onEmptyCrate(llvmArgs(['-help-hidden'])))),
  };
}

/**
 * The environment in which rustc optimizes one module at a time, as it otherwise does not under ThinLTO. It takes a
 * token from make's job server for each further thread, so it is given a server that has none.
 */
export async function oneThread(runner: Runner): Promise<Command['env']> {
  const pipe = join(newDirectory(runner), 'tokens');
  await runner.outputOf({ program: 'mkfifo', args: [pipe] });
  return { CARGO_MAKEFLAGS: statOf(pipe) && `--jobserver-auth=fifo:${pipe}` };
}

/** Lets a stable rustc take `-Z` options. */
export const UNSTABLE_OPTIONS = { RUSTC_BOOTSTRAP: '1' };

const unstableOptions = async (rustc: Tool['with'], runner: Runner): Promise<Set<string>> =>
  new Set((await runner.outputOf(rustc(['-Zhelp'], UNSTABLE_OPTIONS))).match(/(?<= )[\w-]+(?==)/g));

/** Whether a release has a `-Z` option. */
export async function hasUnstable(rustc: Tool['with'], option: string, runner: Runner): Promise<boolean> {
  return (await unstableOptions(rustc, runner)).has(option);
}

/** The `-Z` option for comments in assembly, under its present and its earlier name. */
const COMMENTS_IN_ASSEMBLY = ['verbose-asm', 'asm-comments'];

/**
 * To write both assembly and an object, rustc runs the code generator twice, which would double the log. With assembly
 * alone it runs other passes, and no LTO. So unless the user asks for assembly, that takes a run of its own.
 */
function assemblyRunOf(kinds: readonly string[], words: readonly string[]): LlvmTool['assemblyRun'] {
  if (kinds.includes('asm')) return 'logged';
  const makesBitcode = valuesOf(words, /^-C$/).some((setting) =>
    /^linker-plugin-lto(?!=(?:no?|off|false)$)/.test(dashed(setting)),
  );
  return !makesBitcode && kinds.some((kind) => kind === 'link' || kind === 'obj') ? 'separate' : undefined;
}

/** The options that keep a crate's symbols as they are: with `-Z` options allowed, rustc may mangle them the newer way. */
export async function sameSymbols(rustc: Tool['with'], words: readonly string[], runner: Runner): Promise<string[]> {
  if (valuesOf(words, /^-C$/).some((setting) => dashed(setting).startsWith('symbol-mangling-version'))) return [];
  // To an older release, `-` is the name of a file.
  const output = newFile(runner, 'probe.ll', '');
  const probe = [newFile(runner, 'probe.rs', 'pub fn f() {}'), '--crate-type=lib', `--emit=llvm-ir=${output}`];
  await runner.outputOf(rustc([...probe, '--out-dir', newDirectory(runner)]));
  const module = statOf(output) ? readFileSync(output, 'latin1') : '';
  return module.includes('@_ZN') ? ['-Zunstable-options', '-Csymbol-mangling-version=legacy'] : [];
}

/** One run of rustc. */
export interface Crate extends Pick<Command, 'args' | 'cwd'> {
  /** Makes a command of a list of arguments. */
  readonly rustc: Tool['with'];
  readonly label: string;
}

/** The arguments for compiling a crate once more, which name none of the user's outputs. */
export function withoutOutputs({ args, cwd }: Crate): { words: string[]; wasIncremental: boolean } {
  const words = wordsOf(args, cwd);
  return {
    words: withoutSettings(without(words, OUTPUTS), LEFT_OUT),
    wasIncremental: valuesOf(words, /^-C$/).some((setting) => setting.startsWith('incremental=')),
  };
}

/** The kinds of output that a crate is compiled to. */
export function kindsOf({ args, cwd }: Crate): string[] {
  const lists = valuesOf(wordsOf(args, cwd), /^--emit$/);
  const asked = lists.flatMap((list) => list.split(',').map((kind) => kind.split('=')[0]));
  return asked.length > 0 ? asked : ['link'];
}

/** The job of one crate; none if the arguments ask for no code. */
export async function crateJobs(crate: Crate, runner: Runner): Promise<LlvmTool[]> {
  const { rustc, args, cwd, label } = crate;
  const words = wordsOf(args, cwd);
  // The kinds stay as they are: rustc keeps the names of values for some, and does LTO only for `link`.
  const kinds = kindsOf(crate).filter((kind) => FROM_LLVM.test(kind));
  if (kinds.length === 0) return [];
  const { words: kept } = withoutOutputs(crate);
  const [env, unstable, symbols] = await Promise.all([
    oneThread(runner),
    unstableOptions(rustc, runner),
    sameSymbols(rustc, words, runner),
  ]);
  const run = (all: readonly string[], directory = newDirectory(runner), more: Command['env'] = {}): Command =>
    rustc([...all, ONE_UNIT, '--out-dir', directory], { ...env, RUSTC_ICE: '0', ...more });
  // In a file, each remark names its function. Printed ones come from another thread, late or in the middle of a dump.
  const hasRecords = unstable.has('remark-dir');
  const comments = COMMENTS_IN_ASSEMBLY.filter((option) => unstable.has(option)).map((option) => `-Z${option}`);
  const assemblyRun = assemblyRunOf(kinds, kept);
  const level = valuesOf(kept, /^-C$/).findLast((setting) => setting.startsWith('debuginfo='));
  const hasLines = kept.includes('-g') || (level !== undefined && !/=(?:0|none)$/.test(level));
  const lines = hasLines ? [] : ['-Cdebuginfo=1'];
  const job: LlvmTool = {
    ...optionsAndHelp(rustc, words, runner),
    label,
    assemblyRun,
    command(options, assemblyIn) {
      const emitted = new Set(assemblyIn ? [...kinds, 'asm'] : kinds);
      const hasRemarks = options.some(isRemarkOption);
      const args = [
        ...kept,
        `--emit=${[...emitted].join(',')}`,
        NO_LINKER,
        ...llvmArgs(options),
        ...(hasRemarks ? lines : []),
      ];
      const isLogged = !assemblyIn || assemblyRun === 'logged';
      const records = hasRemarks && hasRecords && isLogged ? newDirectory(runner) : undefined;
      if (!records && !assemblyIn) return run(args);
      // The releases that write no records mangle in one way only.
      if (hasRecords) args.push(...symbols);
      if (records) args.push(`-Cremark=${EXPLAINING.join(' ')}`, `-Zremark-dir=${records}`);
      if (assemblyIn) args.push(...comments);
      return { ...run(args, assemblyIn, UNSTABLE_OPTIONS), records };
    },
    listing(path) {
      const bare = [...withoutSettings(kept, /^(?:lto|passes)\b/), '-Cno-prepopulate-passes'];
      return run([...bare, ...lines, `--emit=llvm-ir=${path}`]);
    },
  };
  return [job];
}

/** The crate of a command of rustc's. `canRepeat` is false if it reads a pipe, or the program only has rustc's name. */
export async function crateOf(tool: Tool, runner: Runner): Promise<Crate & { hasSource: boolean; canRepeat: boolean }> {
  const { cwd } = tool;
  // rustup wants its `+toolchain` first.
  const toolchain = tool.args[0]?.startsWith('+') ? [tool.args[0]] : [];
  const rustc: Tool['with'] = (args, env) => tool.with([...toolchain, ...args], env);
  const args = tool.args.slice(toolchain.length);
  const words = wordsOf(args, cwd);
  const source = without(words, TAKES_VALUE).find((word) => !/^-./.test(word));
  const { stdout } = await runner.capture(rustc(['--version']));
  const canRepeat =
    RUSTC_VERSION.test(stdout) && source !== '-' && !without(words, OUTPUTS).some((word) => isStream(word, cwd));
  return { rustc, args, cwd, label: source ?? tool.program, hasSource: source !== undefined, canRepeat };
}

/** `llvm-reduce`, and what keeps the program that it shrinks a valid one. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { valuesOf } from '../../../drive/arguments.js';
import type { Reducer, Replayer } from '../../../drive/bisect/replayer.js';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import { toolBeside } from './installed-tools.js';
import { kindOf } from './replay-options.js';
import { type LlvmTool, NO_SYMBOLS } from './tool.js';

/**
 * The reductions for a program that is run. The rest change what other files rely on (parameters, attributes, linkage,
 * the target), put in poison, or run the optimizer that is in doubt.
 */
const KEEP_A_PROGRAM = [
  ...['strip-debug-info', 'functions', 'function-bodies', 'simplify-conditionals-true', 'simplify-conditionals-false'],
  ...['unreachable-basic-blocks', 'basic-blocks', 'simplify-cfg', 'instructions', 'global-variables', 'metadata'],
  ...['named-metadata', 'operands-zero', 'operands-one', 'operands-skip', 'instruction-flags'],
];
/** These turn a read of an unset variable into `undef`, and a shift that is too far into `poison`. Lint then finds bad accesses. */
const REVEALING = ['-passes=function(sroa,instsimplify,lint)', '-print-after=sroa'];
const HAZARD = /\b(?:poison|undef|unreachable)\b|^(?:Undefined behavior|Undefined result|Unusual):/gm;
/** Lanes of a vector that is being built are poison by convention, as are the values of lost debug records. */
const HARMLESS = /^.*\b(?:insertelement|shufflevector|insertvalue|dbg[._]\w+)\b.*|^!.*/gm;

/** The commands of a job's step for a module of IR in place of its source, with further options for LLVM. */
export type FromModule = (path: string, options: readonly string[]) => Command[];

/** How to build from a module. If the guilty pass is the code generator's, `codegen` has the options without it and with it. */
export interface Building {
  readonly fromModule: FromModule | undefined;
  readonly codegen: { readonly good: readonly string[]; readonly bad: readonly string[] } | undefined;
}

export const NO_OPTIONAL_PASS = '-opt-bisect-limit=0';

/** For opt and llc, whose input is a module already. `real` is the user's command with further options. */
export async function onOtherInput(
  tool: LlvmTool,
  real: (options: readonly string[]) => Command,
): Promise<FromModule | undefined> {
  const [kind, { args }] = [await kindOf(tool), real([])];
  // With no `-o`, llc would name its output after the other module.
  if (!kind || !args.includes(tool.label) || valuesOf(args, /^--?o$/).length === 0) return undefined;
  return (path, options) => {
    const command = real(options);
    return [{ ...command, args: command.args.map((word) => (word === tool.label ? path : word)) }];
  };
}

function buildsOf(
  { fromModule, codegen }: Building,
  [program, ...args]: readonly string[],
  runner: Runner,
): Reducer['builds'] {
  if (!fromModule) return undefined;
  if (codegen) return (path) => ({ good: fromModule(path, codegen.good), bad: fromModule(path, codegen.bad) });
  const after = join(newDirectory(runner), 'after.ll');
  return (path) => ({
    good: fromModule(path, [NO_OPTIONAL_PASS]),
    bad: [{ program, args: [...args, path, '-o', after] }, ...fromModule(after, [NO_OPTIONAL_PASS])],
  });
}

/** `version` is the command that prints the version of the compiler's LLVM. */
export const llvmReducer =
  (version: Command, building: () => Promise<Building>, runner: Runner): Replayer['reducer'] =>
  async ({ extension }, command) => {
    const { program, name } = await toolBeside(version, 'llvm-reduce', runner);
    if (!program) return { reason: `${name} is not installed` };
    const opt = await toolBeside(version, 'opt', runner);
    const isMir = extension === 'mir';
    return {
      name,
      async command(script, path, isRun) {
        const args = [`--test=${script}`, '-o', join(newDirectory(runner), 'reduced'), path];
        // Each release refuses a name that it does not have.
        const known = (await runner.outputOf({ program, args: ['--print-delta-passes', ...args] })).split(/\s+/);
        const chosen = isRun
          ? [`--delta-passes=${KEEP_A_PROGRAM.filter((each) => known.includes(each)).join(',')}`]
          : [];
        return { program, args: [...(isMir ? ['-x=mir'] : []), ...chosen, ...args], env: NO_SYMBOLS };
      },
      fixedPart: (text) => /^define [^@]*@main\((.*)\)/m.exec(text)?.[1].replace(/ noundef| %[\w.]+/g, '') ?? '',
      async hazardsIn(path) {
        if (!opt.program) return undefined;
        const revealing = { program: opt.program, args: [...REVEALING, '-S', path], env: NO_SYMBOLS };
        const { succeeded, stdout, stderr } = await runner.capture(revealing);
        // Each stage is counted, as the next may fold an `undef` away.
        const stages = [readFileSync(path, 'utf8'), stderr, stdout];
        return succeeded ? stages.map((text) => text.replace(HARMLESS, '').match(HAZARD)?.length ?? 0) : undefined;
      },
      builds: isMir ? undefined : buildsOf(await building(), command, runner),
    };
  };

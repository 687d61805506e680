/**
 * Finds the command of `opt` or `llc` that runs one pass alone. A log calls a pass by its class, `EarlyCSEPass`, but
 * `opt` wants `function(early-cse<memssa>)`. So each pass of the known pipelines is run on a probe, to learn its class.
 */

import type { Limit } from '../../../drive/bisect/bisector.js';
import type { Replayer } from '../../../drive/bisect/replayer.js';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { newFile } from '../../../drive/scratch.js';
import type { Extracted } from '../../../ir/module.js';
import { optionName, optionsFor } from '../extract/stop-point.js';
import { announcedBy } from '../log/bisect-line.js';
import { isMachineCode } from './extract.js';
import { functionFilter } from './flags.js';
import { type InstalledTool, toolBeside } from './installed-tools.js';
import { type LlvmTool, NO_SYMBOLS, OVERVIEWS } from './tool.js';

const STANDARD = ['default<O2>', 'default<O3>', 'default<O1>', 'default<Os>', 'default<Oz>', 'lto<O3>', 'thinlto<O3>'];
const PRINT_PIPELINE = '-print-pipeline-passes';
/** The adaptors that only repeat or select the passes inside them. */
const WRAPPER = /^(?:devirt|repeat|coro-cond)\b/;
/** Some passes are printed by their class, which `opt` cannot read back. */
const PASS_NAME = /^(?!require|invalidate|verify|print)[a-z][\w-]*(?:<.*>)?$/;
const SEPARATOR = { name: 'no-op-module', line: 'Running pass: NoOpModulePass' };
/** A loop that no pass can delete, so that every kind of pass has something to run on. */
const PROBE = `declare i1 @more()
define void @f() {
entry:
  br label %loop
loop:
  %again = call i1 @more()
  br i1 %again, label %loop, label %done
done:
  ret void
}
`;

/** Each pass of a printed pipeline by itself, inside the adaptors that it had. */
function passesOf(pipeline: string): string[] {
  const open: string[] = [];
  const forms: string[] = [];
  for (const [, word, mark] of pipeline.trim().matchAll(/((?:<[^>]*>|[^(),])*)([(),]|$)/g)) {
    if (mark === '(') open.push(word.replace(/<.*/, ''));
    else if (PASS_NAME.test(word)) {
      const adaptors = open.filter((adaptor) => !WRAPPER.test(adaptor));
      // A function pass needs no walk over the call graph around it.
      const needed = adaptors.slice(Math.max(0, adaptors.lastIndexOf('function')));
      const alone = needed.reduceRight((inner, adaptor) => `${adaptor}(${inner})`, word);
      forms.push(alone);
    }
    if (mark === ')') open.pop();
  }
  return forms;
}

/** The forms of a pass that the tool's own pipeline has, if it is `opt`'s, and then those of the standard ones. */
async function formsOf(className: string, opt: string, tool: LlvmTool, runner: Runner): Promise<string[]> {
  const probe = newFile(runner, 'probe.ll', PROBE);
  const run = (...args: string[]): Promise<string> =>
    runner.outputOf({ program: opt, args: [...args, '-disable-output', probe] });
  const own = OVERVIEWS.opt.test(await tool.help()) ? await runner.outputOf(tool.command([PRINT_PIPELINE])) : '';
  const standard = await run(`-passes=${STANDARD.join(',')}`, PRINT_PIPELINE);
  const all = [own, standard].flatMap((printed) => passesOf(printed.split('\n')[0]));
  const forms = [...new Set(all)];
  // One run tells the class of each, unless one of them ends it. The rest are then run again.
  const found: string[] = [];
  for (let rest = forms; rest.length > 0; ) {
    const passes = rest.flatMap((form) => [SEPARATOR.name, form]);
    const printed = await run(`-passes=${passes.join(',')}`, '-debug-pass-manager');
    const parts = printed.split(SEPARATOR.line).slice(1);
    const classOf = (part: string): string | undefined =>
      [...part.matchAll(/Running pass: (.*?) on /g)]
        .map(([, name]) => name)
        .findLast((name) => name !== 'VerifierPass');
    found.push(...rest.filter((_, at) => classOf(parts[at] ?? '') === className));
    rest = parts.length > 0 ? rest.slice(parts.length) : [];
  }
  return found;
}

const REJECTIONS = ['Broken module found', 'Broken function found', 'machine code errors'];

/** The guilty pass is the last that `at` lets run. `version` is the command that prints the version of the tool's LLVM. */
export function llvmReplayer(
  at: Limit,
  tool: LlvmTool,
  version: Command,
  runner: Runner,
): Omit<Replayer, 'inputModule' | 'jobBefore'> {
  const last = at.passes[at.limit - 1];
  const spelled = last.text.replace(/ on .*/s, '');
  // From LLVM 22 on, the line has the name that options take.
  const asSpelled = /^[a-z][\w-]*$/.test(spelled) ? spelled : undefined;

  const candidates = async (
    pass: string,
    { extension, text }: Extracted,
    opt: InstalledTool,
  ): Promise<[InstalledTool, ...string[]][]> => {
    if (!announcedBy(last)?.codegen) {
      const forms = opt.program ? await formsOf(pass, opt.program, tool, runner) : [];
      return (forms.length > 0 || !asSpelled ? forms : [asSpelled]).map((form) => [opt, `-passes=${form}`, '-S']);
    }
    const name = optionName(pass) ?? asSpelled;
    if (name === undefined) return [];
    const llc = await toolBeside(version, 'llc', runner);
    if (extension === 'mir') return [[llc, `-run-pass=${name}`, ...optionsFor(text), '-o', '-']];
    return [
      [opt, `-passes=${name}`, '-S'],
      [opt, `-passes=require<profile-summary>,function(${name})`, '-S'],
      [opt, '-enable-new-pm=0', `-${name}`, '-S'],
      [llc, `-start-before=${name}`, `-stop-after=${name}`, '-o', '-'],
    ];
  };

  return {
    async commandsFor(pass, module) {
      const opt = await toolBeside(version, 'opt', runner);
      const all = await candidates(pass, module, opt);
      const [best = opt, ...args] = all[0] ?? [];
      if (all.length > 0 && best.program)
        return { runnable: all.flatMap(([{ program }, ...rest]) => (program ? [[program, ...rest]] : [])) };
      const note = best.program
        ? `No standard pipeline of ${best.name} has ${pass}, so there is no command for it.`
        : `${best.name} is not installed, so the pass was not tried alone.`;
      return { runnable: [], untried: { note, command: all[0] && [best.name, ...args] } };
    },
    logging: ([program, ...args], path, functions) => ({
      program,
      args: [...args, '-print-after-all', '-print-module-scope', ...functionFilter(functions), path],
      env: NO_SYMBOLS,
    }),
    failureIn(log) {
      if (REJECTIONS.some((text) => log.has(text))) return 'rejected';
      return log.has('Stack dump:') || log.has('LLVM ERROR') ? 'crash' : undefined;
    },
    // A pass of the code generator has another name under opt, where only the verifier and the printer run beside it.
    isReplayed: (logged, pass) =>
      logged === pass || (optionName(pass) !== undefined && !/^(?:Verifier|Print)/.test(logged)),
    // llc works out a function's properties anew when it reads MIR.
    ignoresSignature: isMachineCode,
  };
}

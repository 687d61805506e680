/**
 * Finds the command of `opt` or `llc` that runs one pass alone. A log calls a pass by its class, `EarlyCSEPass`, but
 * `opt` wants `function(early-cse<memssa>)`. So each pass of the known pipelines is run on a probe, to learn its class.
 */

import { valuesOf } from '../../../drive/arguments.js';
import type { Limit } from '../../../drive/bisect/bisector.js';
import type { Replayer, WiderReplay } from '../../../drive/bisect/replayer.js';
import type { Command } from '../../../drive/command.js';
import { once, type Runner } from '../../../drive/runner.js';
import { newFile } from '../../../drive/scratch.js';
import type { Extracted } from '../../../ir/module.js';
import type { Pass } from '../../../ir/pass.js';
import { optionName, optionsFor, stopPoint } from '../extract/stop-point.js';
import { announcedBy } from '../log/bisect-line.js';
import { isMachineCode } from './extract.js';
import { functionFilter } from './flags.js';
import { type InstalledTool, toolBeside } from './installed-tools.js';
import { SELECTION } from './other-routes.js';
import { givenOptions, kindOf, targetOptions } from './replay-options.js';
import { type LlvmTool, NO_SYMBOLS } from './tool.js';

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

/** A pass inside the adaptors that it had in a pipeline. */
interface Form {
  readonly alone: string;
  /** For a loop pass: with the passes before it in its loop pipeline, and with all of that pipeline. */
  readonly inLoopPipeline: readonly string[];
}

function passesOf(pipeline: string): Form[] {
  const open: { adaptor: string; passes: string[] }[] = [];
  const found: { adaptors: string[]; passes: string[]; at: number }[] = [];
  for (const [, word, mark] of pipeline.trim().matchAll(/((?:<[^>]*>|[^(),])*)([(),]|$)/g)) {
    if (mark === '(') open.push({ adaptor: word.replace(/<.*/, ''), passes: [] });
    else if (PASS_NAME.test(word)) {
      const all = open.map(({ adaptor }) => adaptor).filter((adaptor) => !WRAPPER.test(adaptor));
      // A function pass needs no walk over the call graph around it.
      const adaptors = all.slice(Math.max(0, all.lastIndexOf('function')));
      const passes = open.at(-1)?.passes ?? [];
      found.push({ adaptors, passes, at: passes.push(word) - 1 });
    }
    if (mark === ')') open.pop();
  }
  return found.map(({ adaptors, passes, at }) => {
    const inside = (some: readonly string[]): string =>
      adaptors.reduceRight((inner, adaptor) => `${adaptor}(${inner})`, some.join(','));
    const wider = adaptors.at(-1)?.startsWith('loop') ? [passes.slice(0, at + 1), passes] : [];
    return { alone: inside([passes[at]]), inLoopPipeline: wider.map(inside) };
  });
}

/** The forms of a pass that the tool's own pipeline has, if it is `opt`'s, and then those of the standard ones. */
async function formsOf(className: string, opt: string, tool: LlvmTool, runner: Runner): Promise<Form[]> {
  const probe = newFile(runner, 'probe.ll', PROBE);
  const plugins = valuesOf(await givenOptions(tool), /^--?load-pass-plugin$/).map(
    (path) => `-load-pass-plugin=${path}`,
  );
  const run = (...args: string[]): Promise<string> =>
    runner.outputOf({ program: opt, args: [...plugins, ...args, '-disable-output', probe], env: NO_SYMBOLS });
  const own = (await kindOf(tool)) === 'opt' ? await runner.outputOf(tool.command([PRINT_PIPELINE])) : '';
  const standard = await run(`-passes=${STANDARD.join(',')}`, PRINT_PIPELINE);
  const all = [own, standard].flatMap((printed) => passesOf(printed.split('\n')[0]));
  const forms = [...new Set(all.map(({ alone }) => alone))];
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
  return all.filter(({ alone }) => found.includes(alone));
}

const REJECTIONS = ['Broken module found', 'Broken function found', 'machine code errors'];

/** The adaptor of a loop pipeline runs this pass first. */
const LOOP_PIPELINE_START = 'LoopSimplifyPass';
const TARGET_LINE = /^\s*target (?:triple|datalayout) = .*/gm;
/** It gives a pass of the code generator a function to run on, and nothing to do. */
const EMPTY_FUNCTION = 'define void @f() {\n  unreachable\n}\n';

/** The IR that a file of MIR begins with. It is what instruction selection was given. */
const irIn = (mir: string): string | undefined =>
  /^--- \|\n(.*?)^(?:\.\.\.|---)$/ms.exec(mir)?.[1].replace(/^ {2}/gm, '');

type Words = readonly string[];

const distinct = (commands: readonly Words[]): Words[] => [
  ...new Map(commands.map((words) => [words.join('\0'), words])).values(),
];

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
  const isCodegen = announcedBy(last)?.codegen === true;
  const isSelection = SELECTION.test(spelled);
  const [opt, llc] = (['opt', 'llc'] as const).map((name) => once(() => toolBeside(version, name, runner)));
  let forms: readonly Form[] = [];

  /** Each with the user's options first. They are then left out, in case the tool does not take one. */
  const commands = async (of: InstalledTool, variants: readonly Words[], setUp: Words = []): Promise<Words[]> => {
    const given = await givenOptions(tool);
    const withOptions = (options: Words): Words[] =>
      variants.map((words) => [of.program ?? of.name, ...words, ...options]);
    return distinct([...withOptions([...setUp, ...given]), ...withOptions(setUp)]);
  };
  const optCommands = async (pipelines: Words): Promise<Words[]> =>
    commands(
      await opt(),
      pipelines.map((each) => [`-passes=${each}`, '-S']),
    );
  const llcCommands = async (words: Words, { text }: Extracted): Promise<Words[]> => {
    const target = await targetOptions(tool, text);
    // Above its limit the selector still runs, as at -O0, and the fault may be found there.
    const unoptimized = isSelection ? [['-O0', ...target.filter((word) => !/^--?O/.test(word))]] : [];
    const each = async (setUp: Words): Promise<Words[]> => commands(await llc(), [[...words, '-o', '-']], setUp);
    return (await Promise.all([target, ...unoptimized].map(each))).flat();
  };

  const candidates = async (pass: string, module: Extracted): Promise<Words[]> => {
    if (!isCodegen) {
      const { program } = await opt();
      forms = program ? await formsOf(pass, program, tool, runner) : [];
      return optCommands(forms.length > 0 || !asSpelled ? forms.map(({ alone }) => alone) : [asSpelled]);
    }
    const name = optionName(pass) ?? asSpelled;
    if (name === undefined) return [];
    if (module.extension === 'mir') return llcCommands([`-run-pass=${name}`, ...optionsFor(module.text)], module);
    const inLlc = await llcCommands([`-start-before=${name}`, `-stop-after=${name}`], module);
    if (isSelection) return inLlc;
    return [
      ...(await optCommands([name, `require<profile-summary>,function(${name})`])),
      ...(await commands(await opt(), [['-enable-new-pm=0', `-${name}`, '-S']])),
      ...inLlc,
    ];
  };

  /** MIR leaves out some of what a pass relies on, such as the unnamed alloca of a stack slot. */
  const fromSelection = async (pass: string, module: Extracted, earlier: readonly Pass[]): Promise<WiderReplay[]> => {
    const [text, name] = [irIn(module.text), optionName(pass) ?? asSpelled];
    const selector = optionName(earlier.findLast((each) => SELECTION.test(each.name))?.name ?? '');
    if (!text || !name || !selector) return [];
    const input: Extracted = { text, extension: 'll', command: ['llc'], notes: [] };
    const point = stopPoint(name, earlier.filter((each) => optionName(each.name) === name).length);
    const runnable = await llcCommands([`-start-before=${selector}`, `-stop-after=${point}`], input);
    return [{ subject: 'The code generator, from instruction selection to the pass,', input, runnable }];
  };

  /** The passes of a loop pipeline share their analyses, and each takes a loop before the next loop is begun. */
  const inLoopPipeline = async (earlier: readonly Pass[]): Promise<WiderReplay[]> => {
    const before = earlier.findLast(({ name }) => name === LOOP_PIPELINE_START);
    const runnable = await optCommands(forms.flatMap((form) => form.inLoopPipeline));
    return before && runnable.length > 0
      ? [{ subject: 'The pass in its loop pipeline', input: { before }, runnable }]
      : [];
  };

  return {
    async commandsFor(pass, module) {
      const all = await candidates(pass, module);
      const tools = [await opt(), ...(isCodegen ? [await llc()] : [])];
      const runnable = all.filter(([program]) => tools.some((each) => each.program === program));
      if (runnable.length > 0) return { runnable };
      const [{ program, name }] = tools;
      const note =
        all.length === 0 && program
          ? `No standard pipeline of ${name} has ${pass}, so there is no command for it.`
          : `${all[0]?.[0] ?? name} is not installed, so the pass was not tried alone.`;
      return { runnable, untried: { note, command: all[0] } };
    },
    widerReplays: (pass, module, earlier) =>
      module.extension === 'mir' ? fromSelection(pass, module, earlier) : inLoopPipeline(earlier),
    trivialInput({ text, extension }) {
      const target = (text.match(TARGET_LINE) ?? []).map((line) => `${line.trim()}\n`).join('');
      // An optimizer's pass is spelled as in a real pipeline. For the code generator's, a command may lack an analysis.
      if (extension !== 'mir') return isCodegen ? target + EMPTY_FUNCTION : target;
      return `--- |\n${`${target}declare void @f()\n`.replace(/^(?=.)/gm, '  ')}...\n`;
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
      logged === pass ||
      (isSelection && SELECTION.test(logged)) ||
      (optionName(pass) !== undefined && optionName(logged) === undefined && !/^(?:Verifier|Print)/.test(logged)),
    // llc works out a function's properties anew when it reads MIR.
    ignoresSignature: isMachineCode,
  };
}

/**
 * Decides whether the guilty pass's output is still right, by running it in other ways.
 *
 * At the first bad limit every later optional pass is skipped, so only the required parts of the code generator follow
 * the pass. One route turns off the two of those that can be turned off. The other is the interpreter.
 */

import type { Experiments, OutputCheck } from '../../../drive/bisect/bisector.js';
import type { Verdict } from '../../../drive/bisect/search.js';
import type { Command } from '../../../drive/command.js';
import type { PassBoundary } from '../../../drive/job.js';
import { type Extraction, isMissing } from '../../../ir/module.js';
import { counterOption, DAG_COMBINES } from './debug-counters.js';
import type { LlvmTool } from './tool.js';

/** A part of the code generator that `-opt-bisect-limit` does not skip. */
export interface RequiredStage {
  readonly title: string;
  /** Matches the name of its pass in a log. */
  readonly pass: RegExp;
  /** The options that turn it off. */
  readonly off: readonly string[];
}

/** Matches the instruction selector, by its long name or its short one, such as `x86-isel`. */
export const SELECTION = /Instruction Selection|(?<!finalize)-isel(?![\w-])/;

const COMBINER: RequiredStage = {
  title: "SelectionDAG's combiner",
  pass: SELECTION,
  off: [counterOption(DAG_COMBINES, 0)],
};
const ALLOCATOR: RequiredStage = {
  title: 'the optimizing register allocator',
  pass: /\(virtregrewriter\)/,
  off: ['-regalloc=fast', '-optimize-regalloc=false'],
};

/** In the order in which they run. */
export const requiredStages = (tool: LlvmTool, counters: ReadonlyMap<string, number>): RequiredStage[] => [
  ...(counters.has(DAG_COMBINES) ? [COMBINER] : []),
  ...(tool.given.some((option) => /^--?(?:optimize-)?regalloc\b/.test(option)) ? [] : [ALLOCATOR]),
];

export interface Routes {
  readonly stages: readonly RequiredStage[];
  /** The job at the bad limit, or at the one before it, with further options for LLVM. */
  compile(side: PassBoundary['side'], options: readonly string[]): readonly Command[];
  moduleAt(side: PassBoundary['side']): Promise<Extraction>;
  /** The verdict of the test on a module under the interpreter. Undefined if the program is more than that module. */
  readonly interpret: ((module: string) => Promise<Verdict>) | undefined;
}

type Finding = { readonly output: OutputCheck['output']; readonly evidence: string };

async function bySimplerCodegen({ stages, compile }: Routes, experiments: Experiments): Promise<Finding | undefined> {
  if (stages.length === 0) return undefined;
  const route = `without ${stages.map(({ title }) => title).join(' and ')}`;
  const verdictAt = async (side: PassBoundary['side']): Promise<Verdict> =>
    (
      await experiments.trial(
        compile(
          side,
          stages.flatMap(({ off }) => off),
        ),
        `the code generator ${route}`,
      )
    ).verdict;
  const after = await verdictAt('after');
  const compiled = `Compiled with no later optional pass, and ${route},`;
  if (after === 'good') return { output: 'right', evidence: `${compiled} the pass's output passes the test.` };
  if (after === 'unknown')
    return { output: 'unknown', evidence: `${compiled} the program does not build, or the test cannot tell.` };
  if ((await verdictAt('before')) === 'good')
    return { output: 'wrong', evidence: `${compiled} the pass's input passes the test and its output fails.` };
  return {
    output: 'unknown',
    evidence: `${compiled} neither the pass's input nor its output passes the test, so that route shows nothing.`,
  };
}

async function byInterpreter(
  { interpret }: Routes,
  before: Extraction,
  after: Extraction,
): Promise<Finding | undefined> {
  if (!interpret || isMissing(before) || isMissing(after)) return undefined;
  const verdict = (await interpret(before.text)) === 'good' ? await interpret(after.text) : 'unknown';
  const under = 'Under lli -force-interpreter,';
  if (verdict === 'good') return { output: 'right', evidence: `${under} the pass's output passes the test.` };
  if (verdict === 'bad')
    return { output: 'wrong', evidence: `${under} the pass's input passes the test and its output fails.` };
  return undefined;
}

/** Lanes of a vector or an aggregate that is being built are poison by convention, and say nothing about the program. */
export const countUndefined = (text: string): number =>
  text
    .replace(/^.*\b(?:insertelement|shufflevector|insertvalue|dbg[._]\w).*/gm, '')
    .match(/\b(?:poison|undef|unreachable)\b/g)?.length ?? 0;

const undefinedValues = (module: Extraction): number => (isMissing(module) ? 0 : countUndefined(module.text));

export async function checkByOtherRoutes(
  routes: Routes,
  experiments: Experiments,
): Promise<Omit<OutputCheck, 'later'> | undefined> {
  const [before, after] = [await routes.moduleAt('before'), await routes.moduleAt('after')];
  if (!isMissing(after) && after.extension !== 'll') return undefined;
  const [compiled, interpreted] = [
    await bySimplerCodegen(routes, experiments),
    await byInterpreter(routes, before, after),
  ];
  // The interpreter decides where it can, as the other route shares instruction selection with the failing compile.
  const deciding = interpreted ?? compiled;
  if (!deciding) return undefined;
  const evidence = [interpreted, compiled].flatMap((each) => each?.evidence ?? []);
  if (deciding.output === 'right' && undefinedValues(after) > undefinedValues(before))
    return {
      output: 'unknown',
      evidence: [...evidence, 'That may be luck, as the pass added poison, undef or unreachable.'],
    };
  if (deciding.output === 'wrong' && !interpreted)
    evidence.push('The interpreter could not be used, so a fault in instruction selection is not ruled out.');
  return { output: deciding.output, evidence };
}

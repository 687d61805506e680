/** Checks that a command of an `*-opt` tool can be bisected. */

import type { BisectPlan } from '../../../../drive/bisect/bisector.js';
import type { Runner } from '../../../../drive/runner.js';
import { InputError } from '../../../../ir/problems.js';
import { MlirBisector } from './bisector.js';
import { counterOption, type OptCommand } from './opt.js';
import { passesOfPipeline } from './pipeline.js';

/** The counter starts again for each part of the input. */
const SPLITS_INPUT = /^--?split-input-file(?:=|$)/;
/** MLIR has one handler of actions, which the limit needs. */
const HANDLES_ACTIONS = /^--?mlir-(?:debug-counter|enable-debugger-hook|print-debug-counter)/;

export async function mlirBisectPlan(opt: OptCommand, runner: Runner): Promise<BisectPlan> {
  const { tool, words, result } = opt;
  if (words.some((word) => SPLITS_INPUT.test(word)))
    throw new InputError('bisect takes one module: put the failing part in a file, and leave out --split-input-file');
  const conflict = words.find((word) => HANDLES_ACTIONS.test(word));
  const probe = opt.inScratch(['--dump-pass-pipeline', counterOption(0)]);
  const pipeline = conflict ? [] : passesOfPipeline((await runner.capture(probe)).stderr);
  if (!conflict && pipeline?.length === 0) throw new InputError(`this command of ${tool.program} runs no pass`);
  return {
    steps: [new MlirBisector(opt, pipeline, conflict, runner)],
    outputs: async () => (result === undefined ? [] : [result]),
  };
}

/** The driver for a command of rustc's own. */

import { dirname, join, parse } from 'node:path';
import { valuesOf, without } from '../../../drive/arguments.js';
import type { BisectPlan } from '../../../drive/bisect/bisector.js';
import type { Tool } from '../../../drive/command.js';
import type { Driver } from '../../../drive/driver.js';
import type { Runner } from '../../../drive/runner.js';
import { inPlacePlan, LlvmJob, llvmPlan } from '../../llvm/driver/job.js';
import type { LlvmTool } from '../../llvm/driver/tool.js';
import { stepsFor } from './bisector.js';
import {
  type Crate,
  crateJobs,
  crateOf,
  dashed,
  LEFT_TO_CALLERS,
  llvmArgs,
  ONE_UNIT,
  optionsAndHelp,
  RUSTC_VERSION,
  TAKES_VALUE,
  wordsOf,
} from './crate.js';
import { checkCrates } from './source-check.js';
import { trialCompile } from './trial-compile.js';

const EXTENSIONS: Readonly<Record<string, string>> = { obj: 'o', asm: 's', 'llvm-ir': 'll', 'llvm-bc': 'bc' };

/** The files that hold the code. With several kinds of output, `-o` gives only their directory and stem. */
async function outputsOf(rustc: Tool['with'], words: readonly string[], runner: Runner): Promise<string[]> {
  const asking = [
    ...without(words, /^--(?:emit|json|error-format|print)$/),
    '--print=crate-name',
    '--print=file-names',
  ];
  const [crate, ...linked] = (await runner.capture(rustc(asking))).stdout.split('\n').filter(Boolean);
  const [named] = valuesOf(words, /^-o$/);
  const directory = named === undefined ? (valuesOf(words, /^--out-dir$/)[0] ?? '.') : dirname(named);
  const extra = valuesOf(words, /^-C$/).flatMap((setting) => /^extra-filename=(.*)/s.exec(dashed(setting))?.[1] ?? []);
  const source = without(words, TAKES_VALUE).find((word) => !/^-./.test(word)) ?? '';
  const stems = named === undefined ? [crate, parse(source).name] : [parse(named).name];
  const emitted = valuesOf(words, /^--emit$/).flatMap((list) => list.split(','));
  const names = emitted.flatMap((kind) =>
    Object.hasOwn(EXTENSIONS, kind) ? stems.map((stem) => `${stem}${extra.at(-1) ?? ''}.${EXTENSIONS[kind]}`) : [],
  );
  return [
    ...(named === undefined ? [] : [named]),
    ...emitted.flatMap((kind) => /=(.*)/s.exec(kind)?.[1] ?? []),
    ...[...linked, ...names].map((name) => join(directory, name)),
  ];
}

async function bisectPlan(crate: Crate, job: LlvmTool, runner: Runner): Promise<BisectPlan> {
  const { rustc, args, cwd } = crate;
  const compile = await trialCompile(crate, runner);
  const externs = valuesOf(compile.words, /^--extern$/).map((value) => value.split('=')[0]);
  return {
    ...(await stepsFor([{ compile, job }], runner)),
    outputs: () => outputsOf(rustc, wordsOf(args, cwd), runner),
    checkSource: (experiments) => checkCrates([compile], externs, experiments, runner),
  };
}

export const rustcDriver: Driver = {
  title: 'rustc',
  fileName: /^rustc(?:-[\d.]+)?$/,
  identity: RUSTC_VERSION,
  canBisect: true,
  async plan(tool, runner, { forBisect }) {
    const crate = await crateOf(tool, runner);
    const { rustc, args, cwd } = crate;
    if (crate.canRepeat) {
      const [job] = crate.hasSource ? await crateJobs(crate, runner) : [];
      if (!job) return llvmPlan(tool.real, [], { whyNoDumps: 'it is asked for no code' });
      const bisect = forBisect ? await bisectPlan(crate, job, runner) : undefined;
      return llvmPlan(tool.real, [new LlvmJob(job, runner)], { whyNoDumps: LEFT_TO_CALLERS, bisect });
    }
    const command: LlvmTool['command'] = (options) => rustc([...args, ONE_UNIT, ...llvmArgs(options)]);
    return inPlacePlan({ ...optionsAndHelp(rustc, wordsOf(args, cwd), runner), label: tool.program, command }, runner);
  },
};

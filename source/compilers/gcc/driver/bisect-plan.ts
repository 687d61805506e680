/** Takes a command of GCC's driver apart for `bisect`. */

import { isInputName, valuesOf, without } from '../../../drive/arguments.js';
import type { BisectPlan, Experiments, SourceCheck } from '../../../drive/bisect/bisector.js';
import { checkWithSanitizers } from '../../../drive/bisect/sanitizers.js';
import type { Command, Tool } from '../../../drive/command.js';
import type { Plan } from '../../../drive/driver.js';
import type { Runner } from '../../../drive/runner.js';
import { overwritesInput } from '../../../drive/user-files.js';
import { InputError } from '../../../ir/problems.js';
import { driverError } from '../../llvm/driver/cc1.js';
import { GccBisector } from './bisector.js';
import { expandedForGcc, hasLto, PREPROCESSES_APART } from './flags.js';
import { relocation } from './job.js';
import { isFortran } from './modules.js';
import { type GccSteps, makesPch, namesStream, sourceOf, stepsOf, whyNoDumps } from './steps.js';

const OUTPUTS = /^(?:-o|-M(?:M?D|F)|-aux-info|-Map)$/;
const LINK_OPTION = /^-(?:l.|pthread$|static|shared$|no-pie$)/;
/** As shared libraries, the two runtimes do not both obey `log_path`. */
const STATIC_SANITIZERS = ['-static-libasan', '-static-libubsan'];
const FORTRAN_CAVEAT =
  "No sanitizer checks Fortran's own rules, such as that against changing an argument that overlaps another.";

/** The files that the steps write, but for their temporary ones. `-MF` overrides the file that `-MD` names. */
function outputsOf({ steps }: GccSteps, { scratch }: Runner): string[] {
  const ofStep = ({ args }: Command): string[] => {
    const joined = args.flatMap((arg) => /^-MF(.+)/s.exec(arg)?.[1] ?? []);
    const isNamed = joined.length > 0 || args.includes('-MF');
    return [...valuesOf(isNamed ? without(args, /^-MM?D$/) : args, OUTPUTS), ...joined];
  };
  const namesNone = steps.some(({ program, args }) => /collect2$/.test(program) && !args.includes('-o'));
  return [...steps.flatMap(ofStep), ...(namesNone ? ['a.out'] : [])].filter((path) => !path.startsWith(scratch));
}

/** With one source, the options go on the user's command. With more, the driver would give them to all, so each step runs by itself. */
function bisectSteps(
  tool: Tool,
  words: readonly string[],
  { steps, links, environment }: GccSteps,
  compiles: readonly Command[],
  runner: Runner,
): BisectPlan['steps'] {
  const bisector = (
    step: Command,
    real: (options: readonly string[]) => Command,
    linkOptions?: string[],
  ): GccBisector => new GccBisector({ tool, step, source: sourceOf(step) as string, linkOptions, real }, runner);
  if (compiles.length === 1) {
    const isAlone = links && without(words, /^-o$/).filter(isInputName).length === 1;
    const linkOptions = isAlone ? words.filter((word) => LINK_OPTION.test(word)) : undefined;
    return [bisector(compiles[0], (options) => tool.with([...tool.args, ...options]), linkOptions)];
  }
  return steps.map((step) => {
    const direct = { ...step, env: { ...relocation(compiles[0]), ...step.env, ...environment } };
    if (!compiles.includes(step)) return direct;
    return bisector(step, (options) => ({ ...direct, args: [...step.args, ...options] }));
  });
}

async function checkSource(
  tool: Tool,
  words: readonly string[],
  compiles: readonly Command[],
  experiments: Experiments,
  runner: Runner,
): Promise<SourceCheck> {
  const runtimes = words.includes('-shared') ? [] : STATIC_SANITIZERS;
  const withFlags = (flags: readonly string[]): Command[] => [tool.with([...tool.args, '-w', ...runtimes, ...flags])];
  const check = await checkWithSanitizers(withFlags, experiments, runner, { lacksMemory: true });
  if (check.found || !compiles.some(isFortran)) return check;
  return { isClean: false, evidence: [...check.evidence, FORTRAN_CAVEAT] };
}

export async function planBisect(tool: Tool, runner: Runner): Promise<Plan> {
  const { real, cwd, program } = tool;
  const words = expandedForGcc(tool.args, cwd);
  const unrepeatable: Plan = { real: undefined, jobs: [], filter: 'none' };
  if (namesStream(words, cwd)) return unrepeatable;
  const direct = words.filter((word) => word !== '-pipe' && !PREPROCESSES_APART.test(word));
  const steps = await stepsOf(tool, direct, runner);
  if (!steps) {
    const error = driverError(await runner.outputOf(tool.with(['-###', ...direct])));
    throw new InputError(`${program} refuses the command${error ? `: ${error}` : ''}`);
  }
  if (hasLto(steps.options))
    throw new InputError(
      `bisect cannot limit the passes that ${program} runs in the link for -flto; if the failure stays with -fno-lto, bisect that`,
    );
  const compiles = steps.options.includes('-fsyntax-only') ? [] : steps.compiles.filter((step) => !makesPch(step));
  if (compiles.length === 0) return { real, jobs: [], filter: 'none', whyNoDumps: whyNoDumps(steps) };
  if (!compiles.every(sourceOf))
    throw new InputError(
      `bisect cannot find the source files that ${program} compiles here; give the compiler's own command`,
    );
  const outputs = outputsOf(steps, runner);
  if (overwritesInput(outputs, without(words, /^-(?:o|M[FTQ])$/).filter(isInputName), cwd)) return unrepeatable;
  return {
    real,
    jobs: compiles.map((compile) => ({ label: sourceOf(compile) })),
    filter: 'none',
    bisect: {
      steps: bisectSteps(tool, words, steps, compiles, runner),
      outputs: async () => outputs,
      checkSource: (experiments) => checkSource(tool, words, compiles, experiments, runner),
    },
  };
}

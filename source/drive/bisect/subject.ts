import { InputError } from '../../ir/problems.js';
import type { Steps } from '../build.js';
import { type Command, toolOf } from '../command.js';
import { resolveBuild } from '../identify.js';
import type { Runner } from '../runner.js';

/** A command that can be bisected. */
export interface Subject extends Steps {
  /** The user's own. */
  readonly plain: Command;
}

const LIMITS = /opt-bisect|opt-disable=/;

export async function subjectOf(command: Command, runner: Runner): Promise<Subject> {
  const { program } = toolOf(command);
  const { llvm } = await resolveBuild(command, runner, 'bisect');
  if (!llvm) throw new InputError(`bisect needs a compiler that runs LLVM's passes, and ${program} does not`);
  const { real, steps, jobs, whyNoDumps } = llvm;
  if (!real)
    throw new InputError(
      `bisect compiles many times, and cannot repeat this command of ${program}: give it source files, no standard input, no step that reads another's output (-save-temps, offloading, a module's interface), and an output that is not its input`,
    );
  if (jobs.length === 0)
    throw new InputError(`this command of ${program} runs no pass of LLVM${whyNoDumps ? `: ${whyNoDumps}` : ''}`);
  if (!steps)
    throw new InputError(`bisect cannot limit the passes under ${program}; give it the compiler's own command`);
  const own = jobs.flatMap(({ given }) => given).find((option) => LIMITS.test(option));
  if (own) throw new InputError(`bisect sets the limit itself; take ${own} out of the command`);
  return { ...steps, plain: real };
}

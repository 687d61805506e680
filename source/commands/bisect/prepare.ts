/** From the command line to the compile whose passes are searched. */

import { buildToolOf } from '../../drive/bisect/build/find-tool.js';
import {
  entryWatch,
  outputsOfCommand,
  outputsOfEntry,
  outputWatch,
  type Prepared,
} from '../../drive/bisect/outputs.js';
import { type Criterion, Trials } from '../../drive/bisect/trials.js';
import type { Command } from '../../drive/command.js';
import { planBisect } from '../../drive/identify.js';
import type { Runner } from '../../drive/runner.js';
import { InputError } from '../../ir/problems.js';
import type { Options } from '../options.js';
import type { Output } from '../output.js';
import { prepareBuild } from './build.js';
import type { NoCulprit } from './no-culprit.js';

/** Timers count milliseconds in 31 bits. */
const MOST_SECONDS = 2_000_000;

/** The value of an option that takes seconds. `examples` are for its error message. */
export function secondsOf(text: string | undefined, flag: string, examples: string): number | undefined {
  if (text === undefined) return undefined;
  const seconds = Number(text.replace(/s$/, ''));
  if (!(seconds > 0 && seconds <= MOST_SECONDS))
    throw new InputError(`${flag} takes a number of seconds, such as ${examples}, not "${text}"`);
  return seconds;
}

export function criterionOf({ test, timeout }: Options): Criterion {
  if (test?.trim() === '') throw new InputError('--test needs a command, such as ./a.out');
  return { test, timeout: secondsOf(timeout, '--timeout', '5 or 0.5') };
}

export async function prepare(
  command: Command & { fromDatabase?: boolean },
  criterion: Criterion,
  runner: Runner,
  output: Output,
): Promise<Prepared | NoCulprit> {
  const tool = command.fromDatabase ? undefined : buildToolOf(command, runner);
  if (tool) return prepareBuild({ tool, command, criterion, runner, output });
  const subject = await planBisect(command, runner);
  const hasTest = criterion.test !== undefined;
  const keep = command.fromDatabase ? outputsOfEntry : outputsOfCommand;
  const outputs = await keep(subject, runner, (text) => output.note(text), hasTest);
  const watch = command.fromDatabase && hasTest ? await entryWatch(subject, runner) : await outputWatch(subject);
  return { subject, outputs, trials: new Trials(subject.steps, criterion, runner, watch), notes: [] };
}

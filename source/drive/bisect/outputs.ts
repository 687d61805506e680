/** Trials write the command's own outputs, as the test needs them. This restores them, so that no build uses a trial's object. */

import { InputError } from '../../ir/problems.js';
import { toolOf } from '../command.js';
import type { Runner } from '../runner.js';
import { newDirectory } from '../scratch.js';
import { OutputBackup, type Rewritten, watchFiles } from '../user-files.js';
import type { Bisectable } from './bisector.js';
import type { TrialResult } from './search.js';
import type { Trials } from './trials.js';

export interface TrialOutputs {
  /** Runs the trial that skips nothing. */
  firstTrial(trials: Trials): Promise<TrialResult>;
  /** Puts the outputs in their final state. Returns how the plain command ended, if that was run and failed. */
  finish(trials: Trials): Promise<string | undefined>;
}

type Tell = (text: string) => void;

async function backUp(subject: Bisectable, runner: Runner): Promise<() => OutputBackup> {
  const paths = await subject.outputs();
  return () => new OutputBackup(paths, toolOf(subject.real).cwd, newDirectory(runner));
}

function onClose(runner: Runner, tell: Tell, restore: () => unknown): void {
  runner.onClose(() => {
    try {
      restore();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      tell(`${error.message}; it is a trial's output, so compile again before you use it`);
    }
  });
}

/** For the user's own command. It runs once more at the end; after a signal, a copy of what it wrote is put back. */
export async function outputsOfCommand(subject: Bisectable, runner: Runner, tell: Tell): Promise<TrialOutputs> {
  const copy = await backUp(subject, runner);
  let backup: OutputBackup | undefined;
  // The test may have linked a trial's object into something that is then newer.
  onClose(runner, tell, () => backup?.restore('now'));
  return {
    async firstTrial(trials) {
      if (subject.difference !== undefined) {
        await trials.runPlain(subject.real);
        backup = copy();
      }
      const result = await trials.runWhole();
      backup ??= copy();
      return result;
    },
    async finish(trials) {
      const { failure } = await trials.runPlain(subject.real);
      backup = undefined;
      return failure;
    },
  };
}

/**
 * For an entry of a database, whose command is not quite the build's own. What was there before is put back. A test may
 * have linked a trial's object, so after one it is dated for the build to make it again, and all that depends on it.
 */
export async function outputsOfEntry(
  subject: Bisectable,
  runner: Runner,
  tell: Tell,
  hasTest: boolean,
): Promise<TrialOutputs> {
  let backup: OutputBackup | undefined = (await backUp(subject, runner))();
  const restore = (): undefined => {
    const written = backup?.restore(hasTest ? 'out of date' : 'as it was') ?? [];
    backup = undefined;
    if (hasTest && written.length > 0)
      tell("the test may have linked a trial's object, so the next build compiles the file again");
  };
  onClose(runner, tell, restore);
  return { firstTrial: (trials) => trials.runWhole(), finish: async () => restore() };
}

/** Each call of the result starts a new watch on the command's outputs. */
export async function outputWatch(subject: Bisectable): Promise<() => Rewritten> {
  const outputs = await subject.outputs();
  return () => watchFiles(outputs, toolOf(subject.real).cwd);
}

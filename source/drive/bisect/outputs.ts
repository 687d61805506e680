/** Trials write the command's own outputs, as the test needs them. This restores them, so that no build uses a trial's object. */

import { resolve } from 'node:path';
import { InputError } from '../../ir/problems.js';
import { toolOf } from '../command.js';
import type { Runner } from '../runner.js';
import { newDirectory } from '../scratch.js';
import { OutputBackup, type Rewritten, setTime, timeOf, watchFiles } from '../user-files.js';
import type { Bisectable } from './bisector.js';
import { ninjaIn } from './build/find-tool.js';
import type { TrialResult } from './search.js';
import type { Trials } from './trials.js';

export interface TrialOutputs {
  /** Runs the trial that skips nothing. */
  firstTrial(trials: Trials): Promise<TrialResult>;
  /** Puts the outputs in their final state. Returns how the plain command ended, if that was run and failed. */
  finish(trials: Trials): Promise<string | undefined>;
}

/** The compile whose passes are searched, ready for its first trial. */
export interface Prepared {
  readonly subject: Bisectable;
  readonly trials: Trials;
  readonly outputs: TrialOutputs;
  /** Sentences for the report, on how the compile was chosen. */
  readonly notes: readonly string[];
}

type Tell = (text: string) => void;

async function backUp(subject: Bisectable, runner: Runner): Promise<() => OutputBackup> {
  const paths = await subject.outputs();
  return () => new OutputBackup(paths, toolOf(subject.real).cwd, newDirectory(runner));
}

export function restoreOnClose(runner: Runner, tell: Tell, restore: () => unknown): void {
  runner.onClose(() => {
    try {
      restore();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      tell(`${error.message}; it is a trial's output, so compile again before you use it`);
    }
  });
}

/** For a plan that puts its outputs back itself. */
function outputsRestoredBy(restore: () => void, runner: Runner, tell: Tell): TrialOutputs {
  restoreOnClose(runner, tell, restore);
  return { firstTrial: (trials) => trials.runWhole(), finish: async () => void restore() };
}

/** For the user's own command. It runs once more at the end; after a signal, a copy of what it wrote is put back. */
export async function outputsOfCommand(subject: Bisectable, runner: Runner, tell: Tell): Promise<TrialOutputs> {
  if (subject.restore) return outputsRestoredBy(subject.restore.bind(subject), runner, tell);
  const copy = await backUp(subject, runner);
  let backup: OutputBackup | undefined;
  // The test may have linked a trial's object into something that is then newer.
  restoreOnClose(runner, tell, () => backup?.restore('now'));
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
  restoreOnClose(runner, tell, restore);
  return { firstTrial: (trials) => trials.runWhole(), finish: async () => restore() };
}

/** Each call of the result starts a new watch on the command's outputs. */
export async function outputWatch(subject: Bisectable): Promise<() => Rewritten> {
  const outputs = await subject.outputs();
  return () => watchFiles(outputs, toolOf(subject.real).cwd);
}

/**
 * The same for an entry of a database. Ninja compiles an object that is newer than its logs say, and so would undo each
 * trial. There the object keeps its time, and what is made from it is dated out of date.
 */
export async function entryWatch(subject: Bisectable, runner: Runner): Promise<() => Rewritten> {
  const { cwd = '.' } = toolOf(subject.real);
  const outputs = (await subject.outputs()).map((path) => resolve(cwd, path));
  const users = await ninjaIn(cwd, runner)
    ?.usersOf(outputs)
    .catch((error: unknown) => (error instanceof InputError ? undefined : Promise.reject(error)));
  if (!users?.size) return outputWatch(subject);
  const objects = [...users.keys()];
  let times = objects.map(timeOf);
  let isFirst = true;
  return () => {
    for (const [at, object] of objects.entries()) setTime(object, times[at] || 'out of date');
    for (const user of [...users.values()].flat()) setTime(user, 'out of date');
    const rewritten = watchFiles(objects, undefined);
    return () => {
      times = objects.map(timeOf);
      // The first trial skips no pass, so Ninja may as well compile an object that was out of date.
      const file = isFirst ? undefined : rewritten();
      isFirst = false;
      return file;
    };
  };
}

/**
 * Shrinks the module of a reproducer with the compiler's own reducer. The reducer's test is a script that hands each
 * version to irstep through a named pipe, so a version is judged by the same code as a trial.
 */

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isMissing, type Missing } from '../../ir/module.js';
import { LogFile } from '../log-file.js';
import type { Runner } from '../runner.js';
import { newDirectory, newFile } from '../scratch.js';
import type { Experiments } from './bisector.js';
import type { Failure } from './culprit.js';
import { firstError, lastLines } from './diagnostics.js';
import type { Reducer } from './replayer.js';
import { endingOn, type Repro } from './repro.js';
import { isSameFailure } from './same-failure.js';
import type { Ending, TrialResult } from './search.js';

/** A smaller program may loop for ever. It gets this many times as long as the whole one took, and never less than a second. */
const SLOWDOWN = 4;
const LEAST_SECONDS = 1;
/** For the first run on the whole module, which has ended once already. */
const UNTIMED_SECONDS = 3600;

/** Its directory has the pipes `asked` and `answer`. It leaves the version there, under `name`. */
const scriptFor = (name: string): string => `#!/bin/sh
here=$(dirname "$0")
cp "$1" "$here/${name}" && echo >"$here/asked" && read -r status <"$here/answer" && exit "$status"
exit 1
`;

export interface Reduced {
  readonly text: string;
  /** `finished`: the reducer found nothing more to remove. `budget`: the time ran out. */
  readonly end: 'finished' | 'budget';
  /** A sentence on what it was checked for. */
  readonly kept: string;
}

export interface ReduceRequest {
  readonly repro: Repro;
  readonly failure: Failure;
  readonly experiments: Experiments;
  readonly seconds: number;
  progress(text: string): void;
  /** Called with each smaller module that shows the failure. */
  onSmaller(text: string): void;
}

/** What a module must do to be kept. */
interface Criterion {
  readonly isRun: boolean;
  readonly kept: string;
  holds(path: string, purpose: string): Promise<boolean>;
}

export const countLines = (text: string): number => text.trimEnd().split('\n').length;

/** Runs `act`, and gives the time limit for doing the same with a smaller module. */
async function timed<Result>(act: () => Promise<Result>): Promise<[Result, number]> {
  const start = performance.now();
  const result = await act();
  return [result, Math.max(LEAST_SECONDS, (SLOWDOWN * (performance.now() - start)) / 1000)];
}

async function commandFails(
  command: readonly string[],
  ending: Ending,
  whole: string,
  failure: Failure,
  runner: Runner,
): Promise<Criterion> {
  const seconds =
    failure.hangSeconds ?? (await timed(() => endingOn(command, whole, UNTIMED_SECONDS, failure, runner)))[1];
  return {
    isRun: false,
    kept: 'The command fails on it in the same way.',
    holds: async (path) => isSameFailure(ending, await endingOn(command, path, seconds, failure, runner)),
  };
}

async function trialFails(
  { builds, hazardsIn }: Reducer,
  whole: string,
  experiments: Experiments,
): Promise<Criterion | Missing> {
  const { failure } = experiments;
  const what = failure.isOfCompile ? 'the compile' : 'the test';
  if (!builds)
    return { reason: `irstep cannot make this command build from such a module, so ${what} cannot judge one` };
  const isAsBefore = (result: TrialResult): boolean =>
    result.verdict === 'bad' &&
    (failure.isOfCompile ? isSameFailure(failure, result) : result.failure === failure.failure);
  const [good, seconds] = await timed(() => experiments.trial(builds(whole).good, 'the module without the pass'));
  if (good.verdict !== 'good') return { reason: `built from the module, ${what} fails without the pass too` };
  if (!isAsBefore(await experiments.trial(builds(whole).bad, 'the module with the pass')))
    return { reason: `built from the module with the pass, ${what} does not fail as it did` };
  const ofWhole = await hazardsIn(whole);
  if (!ofWhole) return { reason: 'the module cannot be checked for undefined behaviour' };
  let hazards = ofWhole;
  return {
    isRun: !failure.isOfCompile,
    kept: failure.isOfCompile
      ? 'It compiles without the pass, and fails in the same way with it.'
      : 'The test passes without the pass, and fails in the same way with it. No undefined behaviour that shows without a run was added; an overflow or a stray access at run time is not ruled out.',
    async holds(path, purpose) {
      const own = failure.isOfCompile ? [] : await hazardsIn(path);
      if (!own || own.some((count, at) => count > hazards[at])) return false;
      const { good, bad } = builds(path);
      // A hang is judged by the user's own time limit, once the module is known to end without the pass.
      const holds =
        (await experiments.trial(good, purpose, seconds)).verdict === 'good' &&
        isAsBefore(await experiments.trial(bad, purpose, failure.isTimedOut ? undefined : seconds));
      if (holds) hazards = own;
      return holds;
    },
  };
}

/** Runs the reducer until it ends or `signal` stops it. Returns how it failed, if it did. */
async function serve(
  reducer: Reducer,
  whole: string,
  isRun: boolean,
  isKept: (path: string) => Promise<boolean>,
  signal: AbortSignal,
  runner: Runner,
): Promise<string | undefined> {
  const script = newFile(runner, 'interesting', scriptFor(basename(whole)), 0o700);
  const cwd = dirname(script);
  const pipes = await runner.capture({ program: 'mkfifo', args: ['asked', 'answer'], cwd });
  if (!pipes.succeeded) return `needs a named pipe: ${pipes.stderr.trim()}`;
  const command = { ...(await reducer.command(script, whole, isRun)), cwd: newDirectory(runner) };
  const log = new LogFile();
  const ended = new AbortController();
  const options = { role: 'scratch', errors: log.descriptor, signal: AbortSignal.any([signal, ended.signal]) } as const;
  const running = runner.run(command, options).finally(() => ended.abort());
  // Opening a pipe waits for its other end, so a shell does that, which can be stopped.
  const shell = async (line: string): Promise<boolean> =>
    (await runner.run({ program: '/bin/sh', args: ['-c', line], cwd }, options)) === undefined;
  try {
    while (await shell('read -r _ <asked'))
      await shell(`echo ${(await isKept(join(cwd, basename(whole)))) ? 0 : 1} >answer`);
    const failure = await running;
    const error = firstError(lastLines(log.text, () => false));
    return failure && !signal.aborted ? `${failure}${error ? ` (${error})` : ''}` : undefined;
  } finally {
    ended.abort();
    await running.catch(() => {});
    log.close();
  }
}

export async function reduce(request: ReduceRequest, runner: Runner): Promise<Reduced | Missing> {
  const { repro, failure, experiments, seconds } = request;
  const { module, command, ending } = repro;
  const { replayer } = failure.limited;
  if (!replayer?.reducer) return { reason: 'irstep knows no reducer for this compiler' };
  if (!command) return { reason: 'there is no command that runs the pass' };
  const reducer = await replayer.reducer(module, command);
  if (isMissing(reducer)) return reducer;
  if (failure.isInPass && !ending) return { reason: 'the command does not fail as the compile does' };
  const fileOf = (text: string): string => newFile(runner, `before.${module.extension}`, text);
  const whole = fileOf(module.text);
  const criterion = ending
    ? await commandFails(command, ending, whole, failure, runner)
    : await trialFails(reducer, whole, experiments);
  if (isMissing(criterion)) return criterion;

  const deadline = Date.now() + seconds * 1000;
  const signal = AbortSignal.timeout(Math.ceil(seconds * 1000));
  let best = module.text;
  // The reducer asks about its current module again before each kind of reduction.
  const answers = new Map<string, boolean>();
  const isKept = async (path: string): Promise<boolean> => {
    const text = readFileSync(path, 'utf8').replace(/^; ModuleID = .*\n/, '');
    const key = createHash('sha256').update(text).digest('hex');
    const left = Math.max(0, Math.ceil((deadline - Date.now()) / 1000));
    const purpose = `a smaller module: ${countLines(best)} of ${countLines(module.text)} lines, ${left} s left`;
    request.progress(`trying ${purpose}`);
    const fixed = reducer.fixedPart(text);
    const keepsFixedPart = fixed === reducer.fixedPart(module.text) || (fixed === '' && !criterion.isRun);
    const answer = answers.get(key) ?? (keepsFixedPart && (await criterion.holds(path, purpose)));
    answers.set(key, answer);
    // The first version is the whole module, as the reducer prints it.
    if (answer && answers.size > 1 && text.length < best.length) {
      best = text;
      request.onSmaller(text);
    }
    return answer;
  };
  const failed = await serve(reducer, whole, criterion.isRun, isKept, signal, runner);
  const end = signal.aborted ? 'budget' : 'finished';
  if (best === module.text)
    return {
      reason: `${reducer.name} ${failed ?? `found nothing to remove${end === 'budget' ? ` in ${seconds} s` : ''}`}`,
    };
  if (!(await criterion.holds(fileOf(best), 'the reduced module again')))
    return { reason: 'the smallest module did not show the failure a second time, so the failure is not steady' };
  return {
    text: best,
    end,
    kept: failed ? `${criterion.kept} ${reducer.name} ${failed} before its end.` : criterion.kept,
  };
}

import { setTimeout } from 'node:timers/promises';
import { LiveCompile } from '../drive/run/live-compile.js';
import type { Invocation } from './entry.js';
import { stepperRequest } from './open.js';
import type { Output } from './output.js';
import { echo, type RunParts, saveOnClose } from './run-whole.js';

/** After `q`, a compile that logs nothing more gets this long to write its output, so that a hang cannot block the exit. */
const GRACE_MILLISECONDS = 3000;
const POLL_MILLISECONDS = 25;

/** Waits briefly for the user's command and for the log of `--save`, and echoes the compiler's messages. */
async function finish(
  live: LiveCompile,
  { compilation, saved }: RunParts,
  output: Output,
  wasQuit: boolean,
): Promise<void> {
  const { program } = compilation;
  live.leave();
  const isSaving = (): boolean => saved !== undefined && live.running !== undefined;
  // A wrong name ends the run before the user's command has begun.
  const isCompiling = (): boolean => (wasQuit || compilation.hasStarted) && !live.outcome;
  let [bytes, deadline] = [-1, 0];
  while (isCompiling() || isSaving()) {
    const now = isSaving() ? live.bytesRead : 0;
    if (now !== bytes) [bytes, deadline] = [now, Date.now() + GRACE_MILLISECONDS];
    if (Date.now() > deadline) break;
    output.progress(`waiting for ${program} to finish; Ctrl+C stops it`);
    await setTimeout(POLL_MILLISECONDS);
  }
  output.flush();
  echo(output, live.messages);
  if (isCompiling()) output.warning(`${program} was still running, and was stopped before it wrote its output`);
  const { recording, trace } = live.mainLog ?? {};
  if (!saved || !recording) return;
  if (!(trace?.functions.length || saved.hasFunction(recording.log))) return;
  const unsaved = await saved.write(recording.log);
  if (unsaved) output.warning(unsaved);
  else if (!recording.isDone) output.warning(saved.partialWarning);
}

/** Runs the stepper on a compile that is under way. False if there is no keyboard for it. */
export async function stepWhileCompiling(invocation: Invocation, parts: RunParts): Promise<boolean> {
  const { options, output, host } = invocation;
  const { compilation, runner, saved } = parts;
  const live = new LiveCompile(compilation, { ...options, isSaved: saved !== undefined }, runner.close);
  saveOnClose(parts, output, () => live.mainLog?.recording);
  try {
    const message = compilation.plan.notes?.[0];
    if (!(await host.step({ ...stepperRequest(live, parts.sources, invocation), message }))) return false;
  } catch (error) {
    await finish(live, parts, output, false);
    throw error;
  }
  await finish(live, parts, output, true);
  const { failure } = live.outcome ?? {};
  if (failure) output.warning(`${compilation.program} ${failure}`);
  return true;
}

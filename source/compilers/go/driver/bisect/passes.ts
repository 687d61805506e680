/** Asks the installed compiler for its optional SSA passes. They are those that run on a function, and do not with `-N`. */

import { dirname } from 'node:path';
import type { Command } from '../../../../drive/command.js';
import type { Runner } from '../../../../drive/runner.js';
import { newFile } from '../../../../drive/scratch.js';
import { excerpt, InputError } from '../../../../ir/problems.js';
import { choosingPasses, debugFlag } from './gcflags.js';

const PROBE = 'package p\n\nfunc f() {}\n';
/** As in `p.go:3:6: \tearly_deadcode\tTIME(ns)\t671\tf`. */
const TIMED_PASS = /\t(\S+)\tTIME\(ns\)\t\d+\tf$/gm;

async function passesRun(go: Command, flags: readonly string[], runner: Runner): Promise<string[]> {
  const source = newFile(runner, 'p.go', PROBE);
  const { succeeded, stdout, stderr } = await runner.capture({
    ...go,
    args: ['tool', 'compile', '-p', 'p', '-o', `${dirname(source)}/p.o`, ...flags, source],
    env: { ...go.env, GOSSAFUNC: undefined, GOSSADIR: dirname(source) },
  });
  const passes = [...(stdout + stderr).matchAll(TIMED_PASS)].map(([, name]) => name.replaceAll('_', ' '));
  if (succeeded && passes.length > 0) return passes;
  throw new InputError(`Go's compiler did not list its passes: ${excerpt((stderr + stdout).trim(), 300)}`);
}

/** In the order in which they run. `own` is the user's flags for the compiler. */
export async function optionalPasses(go: Command, own: string, runner: Runner): Promise<string[]> {
  const flags = [...choosingPasses(own), debugFlag(own, ['ssa/all/time'])];
  const all = await passesRun(go, flags, runner);
  const required = await passesRun(go, [...flags, '-N'], runner);
  return all.filter((pass) => !required.includes(pass));
}

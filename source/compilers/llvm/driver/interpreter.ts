/** Runs the user's test on a module under `lli -force-interpreter`, which shares no code with the code generator. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Experiments } from '../../../drive/bisect/bisector.js';
import type { Verdict } from '../../../drive/bisect/search.js';
import type { Runner } from '../../../drive/runner.js';
import { filesIn, newDirectory, newFile } from '../../../drive/scratch.js';

/** The interpreter is a thousand times slower than compiled code. A program that needs longer is not judged. */
const MOST_CPU_SECONDS = 5;

/** Stands in for the executable. It keeps each run's status and messages beside itself, as the test may hide them. */
const SCRIPT = (lli: string, module: string, directory: string): string => `#!/bin/sh
ulimit -t ${MOST_CPU_SECONDS} -c 0 2>/dev/null || ulimit -t ${MOST_CPU_SECONDS}
LLVM_DISABLE_SYMBOLIZATION=1 ${quoted(lli)} -force-interpreter ${quoted(module)} "$@" 2>${quoted(directory)}/errors.$$
status=$?
cat ${quoted(directory)}/errors.$$ >&2
echo $status >${quoted(directory)}/status.$$
exit $status
`;

const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;

/** What it prints for an instruction, an intrinsic or a library function that it does not implement. */
const GIVES_UP = /^LLVM ERROR: |^Stack dump:|^PLEASE submit|^lli[\w.-]*: /m;
/** A shell's status for a program that a signal killed, as the limit on time does. */
const KILLED = 128;

/** `executable` is the program that the test runs. The verdict is `unknown` if the interpreter could not run the module. */
export async function interpret(
  lli: string,
  module: string,
  executable: string,
  experiments: Experiments,
  runner: Runner,
): Promise<Verdict> {
  const directory = newDirectory(runner);
  const script = newFile(runner, 'program', SCRIPT(lli, newFile(runner, 'module.ll', module), directory), 0o755);
  const install = { program: '/bin/sh', args: ['-c', 'rm -f "$1" && cp "$0" "$1"', script, executable] };
  const { verdict, isTimedOut } = await experiments.trial([install], 'the interpreter');
  const records = (kind: string): string[] =>
    filesIn(directory)
      .filter((name) => name.startsWith(kind))
      .map((name) => readFileSync(join(directory, name), 'utf8'));
  const [statuses, errors] = [records('status'), records('errors')];
  const hasRun = statuses.length > 0 && statuses.length === errors.length && !isTimedOut;
  const gaveUp =
    errors.some((text) => GIVES_UP.test(text)) ||
    (verdict !== 'good' && statuses.some((status) => Number(status) > KILLED));
  return hasRun && !gaveUp ? verdict : 'unknown';
}

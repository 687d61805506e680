/**
 * Logs one function of one package, and leaves nothing behind.
 *
 * `GOSSAFUNC` is part of the key of Go's cache. Set for `go`, it would rebuild every package and change the build ID, and
 * a second run would be up to date. So only the compiler gets it, from a wrapper that `go list -export` runs as its
 * `-toolexec`. A made-up compiler flag keeps the one package from being up to date. The wrapper takes that flag out,
 * and always fails the compile that it logs, so that Go caches nothing under it and the next run compiles again.
 */

import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { CompilerRun } from '../../../drive/job.js';
import { appendText, type FileRange, readingFile } from '../../../drive/log-file.js';
import { type Runner, STOPPED } from '../../../drive/runner.js';
import { newFile } from '../../../drive/scratch.js';
import { excerpt, InputError } from '../../../ir/problems.js';
import { ASKED_FOR } from '../names.js';
import type { Target } from './lookup.js';
import type { GoPackages } from './packages.js';

/** The compiler runs in the wrapper's directory, as it writes `ssa.html` wherever it runs. Its inputs have whole paths. */
const WRAPPER = `is_marked=
for word do
  shift
  if [ "$word" = "$IRSTEP_GO_MARK" ]; then is_marked=1; else set -- "$@" "$word"; fi
done
[ -n "$is_marked" ] && [ "\${TOOLEXEC_IMPORTPATH-$IRSTEP_GO_PACKAGE}" = "$IRSTEP_GO_PACKAGE" ] || exec "$@"
cd "\${0%/*}" || exit
GOSSAFUNC="$IRSTEP_GO_FUNCTION+" "$@" >log 2>&1
status=$?
[ $status -le 128 ] || echo "go/compile: signal: $(kill -l $status)" >>log
echo $status >status
exit 1
`;

/** The value of `-toolexec` that runs a script. */
export const shellScript = (path: string): string => `/bin/sh ${path.includes("'") ? `"${path}"` : `'${path}'`}`;

/**
 * The part of a compiler's output from the first line of the log to its last, or to the end of a crash report. What is
 * around that, the user's own command prints too. Undefined if the function was not reached.
 */
function logIn(output: FileRange, hasFailed: boolean): FileRange | undefined {
  let [position, start, end] = [0, -1, -1];
  for (const chunk of output.chunks()) {
    const text = chunk.toString('latin1');
    for (const { 0: line, index } of text.matchAll(/^generating SSA for |^\s*\d{5} \(\S+\)\s+END\s*?\n/gm)) {
      if (!line.startsWith('generating')) end = position + index + line.length;
      else if (start < 0) start = position + index;
    }
    position += chunk.length;
  }
  return start < 0 ? undefined : output.slice(start, hasFailed || end < 0 ? position : end);
}

/** `typed` is the user's name for the function, by which it can then be chosen in the log. `flags` are for the compiler. */
export function logRun(target: Target, typed: string, packages: GoPackages, runner: Runner, flags = ''): CompilerRun {
  const { package: home, name } = target;
  if (name.includes(':'))
    throw new InputError(`Go cannot log ${excerpt(name, 300)}: GOSSAFUNC takes no name with a colon in it`);
  return async ({ errors: log, signal }) => {
    const wrapper = newFile(runner, 'toolexec', WRAPPER);
    const [output, status, messages] = ['log', 'status', 'messages'].map((file) => join(dirname(wrapper), file));
    // The flag also goes to the other builds of the package, as for a test. Those are cached, so each has its own.
    const mark = `-irstep=${createHash('sha256').update(home.id).digest('hex')}`;
    // With one thread, the lines of two functions of one name, such as a function and its ABI wrapper, do not mix.
    const command = packages.compile([home], `${flags} -c=1 ${mark}`, shellScript(wrapper));
    const env = { ...command.env, IRSTEP_GO_MARK: mark, IRSTEP_GO_PACKAGE: home.id, IRSTEP_GO_FUNCTION: name };
    const errors = openSync(messages, 'w');
    await runner.run({ ...command, env }, { role: 'scratch', errors, signal }).finally(() => closeSync(errors));
    if (signal.aborted || runner.signal.aborted) return { failure: STOPPED };
    if (!existsSync(status)) {
      packages.errors += readFileSync(messages, 'utf8');
      return { failure: undefined };
    }
    const code = Number(readFileSync(status, 'utf8'));
    return readingFile(output, (text) => {
      const part = logIn(text, code !== 0);
      if (part)
        appendText(log, `# ${home.id}\n${typed === name ? '' : `${ASKED_FOR}${typed.replaceAll('\n', ' ')}\n`}`);
      part?.appendToTemporary(log);
      return { failure: part && code !== 0 ? `exited with status ${code}` : undefined };
    });
  };
}

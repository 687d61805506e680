import { CHATTER } from '../../compilers/llvm/log/chatter.js';
import { CrashReport } from '../../compilers/llvm/log/crash.js';
import { InputError, type Problem } from '../../ir/problems.js';
import { Trace } from '../../trace/trace.js';
import type { Compilation } from '../compilation.js';
import type { LogFile } from '../log-file.js';

/** How much of a compiler's output with no dumps is echoed: room for its errors, but not for a flood. */
const MOST_ECHOED_LINES = 1000;

export const PARTIAL_LOOPS =
  'loop passes are partial, as this LLVM shows their function only with the whole module, which is too large here or has functions with no name; for exact ones use --only, a smaller file or LLVM 22, or add -mllvm -print-module-scope and wait';

/** How the user's own command ended. */
export interface Outcome {
  /** "exited with status 1"; undefined if it ended well. */
  readonly failure: string | undefined;
  readonly messages: readonly string[];
  /** The function that its crash report names. */
  readonly crashedIn: string | undefined;
  readonly problems: readonly Problem[];
}

export function noDumps(
  { program, logger }: Compilation,
  failure: string | undefined,
  name: string | undefined,
): InputError {
  if (failure) return new InputError(`${program} ${failure} before it printed any function`);
  if (logger.whyNoDumps) return new InputError(`${program} printed no function; ${logger.whyNoDumps}`);
  const what = name === undefined ? 'any function' : `a function called ${name}`;
  return new InputError(`${program} printed no function; does it compile ${what}?`);
}

/** What a compiler printed, less the dumps and what the pass manager says of its own work. */
export async function messagesIn(log: LogFile): Promise<readonly string[]> {
  const text = log.from(0);
  if (text.has('*** IR Dump ') || text.has('// IR Dump ')) {
    const trace = await Trace.begin({ descriptor: log.descriptor }, { keepsRemarks: true });
    try {
      while (await trace.scanMore());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    trace.close();
    return trace.messages;
  }
  const lines: string[] = [];
  for (const chunk of text.chunks()) {
    for (const line of chunk.toString().split('\n')) if (line !== '' && !CHATTER.test(line)) lines.push(line);
    // A crash report comes last.
    if (lines.length > MOST_ECHOED_LINES)
      lines.splice(MOST_ECHOED_LINES / 2, lines.length - MOST_ECHOED_LINES + 1, '...');
  }
  return lines;
}

/** Runs the user's command, unless that has been done, and reads what it printed. */
export async function outcomeOf(compilation: Compilation): Promise<Outcome> {
  const failure = await compilation.runReal();
  const messages = await messagesIn(compilation.messages);
  const crash = new CrashReport();
  for (const line of failure ? messages : []) crash.read(Buffer.from(line).toString('latin1'), 0);
  const message = `${compilation.program} ${failure}`;
  const problems = failure ? [{ code: 'compile-failed', message, place: {}, count: 1 }] : [];
  return { failure, messages, crashedIn: crash.function, problems };
}

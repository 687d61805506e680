/** A pattern can backtrack for years, and only the VM can interrupt it. */

import { type Context, createContext, Script } from 'node:vm';
import { InputError } from '../../ir/problems.js';
import { inField, type Pattern, type Profile } from './profile.js';

/** Patterns that do not backtrack take a hundredth of this time. */
const MILLISECONDS_ALLOWED = 500;
const MILLISECONDS_PER_CHARACTER = 0.005;
/** How much longer the work may take, once each pattern by itself has proved quick. */
const SECOND_CHANCE = 10;
/** A built-in profile's patterns may take quadratic time, which is a few milliseconds on a line shorter than this. */
const LONG_LINE = /(?:^|\n)[^\n]{2000}/;

let vm: { readonly context: Context; readonly script: Script } | undefined;

/** Undefined if the time ran out. */
function attempt<Result>(work: () => Result, timeout: number): { result: Result } | undefined {
  vm ??= { context: createContext(), script: new Script('work()') };
  vm.context.work = work;
  try {
    return { result: vm.script.runInContext(vm.context, { timeout, displayErrors: false }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return undefined;
  } finally {
    vm.context.work = undefined;
  }
}

/** Runs the patterns of one profile under a time limit. */
export class TimeLimit {
  /** Kept, so that the wait is not repeated for each function. */
  private failure: string | undefined;

  constructor(private readonly profile: Pick<Profile, 'origin' | 'isBuiltIn'>) {}

  /** Each run under the limit starts a thread, which takes longer than parsing a small dump. */
  isNeededFor(text: string): boolean {
    return !this.profile.isBuiltIn || LONG_LINE.test(text);
  }

  /**
   * Runs `work`, which tries `patterns` on the lines of `text`. If time runs out and no pattern is to blame, as when
   * the process was suspended, the work is done again from its beginning.
   */
  run<Result>(
    work: () => Result,
    patterns: readonly Pattern[],
    text: string,
    decode: (text: string) => string = String,
  ): Result {
    if (patterns.length === 0) return work();
    if (this.failure) throw new InputError(this.failure);
    const allowed = Math.ceil(MILLISECONDS_ALLOWED + text.length * MILLISECONDS_PER_CHARACTER);
    const first = attempt(work, allowed);
    if (first) return first.result;
    const lines = decode(text).split('\n');
    const slow = patterns.find(({ expression: { source } }) => {
      const everywhere = new RegExp(source, 'g');
      return !attempt(() => lines.map((line) => line.match(everywhere)), allowed);
    });
    const second = slow ? undefined : attempt(work, allowed * SECOND_CHANCE);
    if (second) return second.result;
    const fields = slow?.field ?? patterns.map(({ field }) => field).join('" or "');
    this.failure = inField(this.profile.origin, fields, 'takes too long to match; avoid nested repeats such as (a+)+');
    throw new InputError(this.failure);
  }
}

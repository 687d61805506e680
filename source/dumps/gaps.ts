/** A change between two dumps may be the work of passes that the log does not print. The format is asked which. */
import type { Loaded } from './dump-loader.js';

/** Two consecutive dumps of a function that differ, and that were not printed just before and just after one pass. */
export interface DumpPair {
  readonly before: Loaded;
  readonly after: Loaded;
  /** The pass that the change would be attributed to; undefined if there is none. */
  readonly pass: string | undefined;
  /** The pass that the second dump's banner names. Any unprinted passes ran before it. */
  readonly next: string;
  /** The line of the second dump's banner. */
  readonly line: number;
  /** Whether the second dump was printed after its pass, rather than before it. */
  readonly isAfterPass: boolean;
  /** Whether the compiler says that the pass changed something. */
  readonly reported: boolean;
  /** The passes between the two dumps that the log says changed nothing. */
  readonly unchanged: readonly string[];
  /** The passes that have run on the function so far. */
  readonly earlier: ReadonlySet<string>;
}

/** Whether passes that the log does not name ran too: it shows that none did, does not show, or shows that some did. */
export type Unprinted = 'none' | 'unknown' | 'some';

/** What ran between a pair of dumps. The answers may change until the whole log has been scanned. */
export interface Gap {
  /** The passes that are known to run there, and whose changes the log may not show. */
  covers(): readonly string[];
  /** The pass that made the change, if it is the only one there that has no dump. */
  sole?(): string | undefined;
  unprinted(): Unprinted;
}

/** What a format knows about the passes that its logs leave out. */
export interface Gaps {
  at(pair: DumpPair): Gap;
  /** How to get a log with every pass, for a compiler that `irstep run` does not drive. */
  readonly unprintedAdvice?: string;
  /** The note for a pass that the compiler reports as a change, when no change is visible. */
  readonly hiddenChangeNote?: string;
  /** The note for an attribute group or metadata node that changed while the dumps did not print its content. */
  readonly unlistedDetailsNote?: string;
  /** Whether the dump before a pass is known to be exactly what the previous pass left. May become true late. */
  hasNoGaps?(): boolean;
  /** Whether a filter excludes this function, so that "no change" is about other functions only. May become true late. */
  readonly isFilteredOut?: boolean;
}

import type { Loaded } from './dump-loader.js';

/** A change between two dumps, of which the first was not printed just before the pass or the second not just after it. */
export interface Crossing {
  readonly before: Loaded;
  readonly after: Loaded;
  /** The pass that the change would be attributed to; undefined if there is none. */
  readonly pass: string | undefined;
  /** The printed pass that the gap lies before: the same one, or the next if the second dump is the one before that. */
  readonly next: string;
  /** The line of the second dump's banner. */
  readonly line: number;
  readonly isAfterPass: boolean;
  /** Whether the compiler says that the pass changed something. */
  readonly reported: boolean;
  /** The passes since the first dump that the log says changed nothing. */
  readonly unchanged: readonly string[];
  /** The passes that the function has been seen to go through. */
  readonly earlier: ReadonlySet<string>;
}

/** Whether passes that the log does not name ran too: it shows that none did, does not show, or shows that some did. */
export type Unprinted = 'none' | 'unknown' | 'some';

/** Its answers may change until the whole log has been scanned. */
export interface Gap {
  /** The passes that are known to run there, and whose changes the log may not show. */
  covers(): readonly string[];
  /** The one of those, if every other pass that ran there has a dump. */
  sole?(): string | undefined;
  unprinted(): Unprinted;
}

/** What a format knows about the passes that its logs leave out. */
export interface Gaps {
  /** Says what a pass may have changed, if the compiler says that it did and no change is to be seen. */
  readonly leftOut: string;
  /** Says why no one pass is named for a detail that changed while the dumps did not list it. */
  readonly unlisted?: string;
  at(crossing: Crossing): Gap;
  /** Whether the dump before a pass is known to be just what the one before left. It may come late. */
  hasNoGaps?(): boolean;
  /** Whether the log's word that a pass changed nothing is about other functions only. It may come late, too. */
  isFilteredOut(): boolean;
}

import type { Id } from '../../ir/ids.js';
import type { Hit } from '../../queries/hit.js';
import type { Timeline } from '../../replay/timeline.js';

/** The matches of the last search, which `n` and `N` go through. */
export interface Search {
  readonly timeline: Timeline;
  readonly label: string;
  readonly steps: readonly number[];
  /** The match that was last shown. */
  readonly index: number;
  hit(index: number): Hit;
  /** The value that was searched for, unless it was text. */
  readonly trackedValue: Id | undefined;
}

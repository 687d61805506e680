import type { Comparison } from '../../compare/comparison.js';
import type { SideIndex } from '../../compare/sides.js';
import type { CompareRequest } from '../../compare/trace-pair.js';
import type { Verdict } from '../../compare/verdict.js';
import type { Id } from '../../ir/ids.js';
import type { PanePosition } from './geometry.js';

/** Where the stepper stands in two traces: a function, a point in its passes, and a row of the two listings. */
export interface Compared extends CompareRequest, PanePosition {
  readonly comparison: Comparison;
  readonly verdict: Verdict;
  readonly point: number;
  /** The side that `top` and `cursor` are of. The other follows it. */
  readonly side: SideIndex;
  /** The line that the user put the cursor on. It stays there from pass to pass; with none, it finds a difference. */
  readonly pinned: { readonly side: SideIndex; readonly id: Id; readonly piece: number } | undefined;
}

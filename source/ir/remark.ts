import type { Location } from './location.js';

/** A pass did something, did not do something, or explains why. */
export type RemarkKind = 'passed' | 'missed' | 'analysis';

/** What a pass said of its own work. All that is optional is left out where the log does not tell. */
export interface Remark {
  readonly kind?: RemarkKind;
  readonly message: string;
  readonly location?: Location;
  /** What the compiler calls its origin, such as `loop-vectorize`. That is seldom the name of the pass in the log. */
  readonly name?: string;
  /** How often the code ran, by the compile's profile. */
  readonly hotness?: number;
  /** The `sequence` of the run of a pass that made it. */
  readonly sequence?: number;
}

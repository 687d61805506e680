import type { Location } from './location.js';

/** As in LLVM: a pass optimized something, missed an optimization, or explains why. */
export type RemarkKind = 'passed' | 'missed' | 'analysis';

/** An optimization remark. The optional fields are omitted where the log does not give them. */
export interface Remark {
  readonly kind?: RemarkKind;
  readonly message: string;
  readonly location?: Location;
  /** The remark's pass name, such as `loop-vectorize`, which is seldom the name in the dump's banner. */
  readonly name?: string;
  /** How often the code ran, by the compile's profile. */
  readonly hotness?: number;
  /** The `sequence` of the pass run that emitted it. */
  readonly sequence?: number;
}

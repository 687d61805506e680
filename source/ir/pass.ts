/** What a trace says about one run of a pass. */
export interface PassInfo {
  readonly name: string;
  /** The line of its banner in a text log, from 1. */
  readonly line?: number;
  /** The log does not hold the whole function after it, so what it changed shows up under a later pass. */
  readonly partial?: boolean;
  /** The lines that a partial pass did print. */
  readonly fragment?: () => string[];
  /** The earlier, partial passes whose changes are mixed in with this one's. */
  readonly covers?: readonly string[];
  /** Its dump is the first of the function, so what it changed is not known. */
  readonly first?: boolean;
  readonly crashed?: boolean;
  /** Stands for passes that the log does not name. It has no number. */
  readonly unnamed?: boolean;
  /** Something the user should know before trusting the pass's diff. */
  readonly remark?: string;
}

export interface Pass extends PassInfo {
  /** Its number in the function, from 1, as in `pass:K`. */
  readonly index: number | null;
  /** The step just before it begins. */
  readonly from: number;
  /** Its last step. */
  readonly to: number;
}

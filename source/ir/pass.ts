import type { Remark } from './remark.js';

/** What a trace says about one run of a pass. Its reader may revise that until the function has been read. */
export interface PassInfo {
  readonly name: string;
  /** Orders it among the passes of all functions of a log. One run over several functions has one number. */
  readonly sequence?: number;
  /** Where its banner is in a text log: the line, from 1, and the file, if the log is made of several. */
  readonly line?: number;
  readonly file?: string;
  /** The log does not hold the whole function after it, so what it changed shows up under a later pass. */
  readonly partial?: boolean;
  /** The function at its end is as the log printed it then, and not just as it was last printed. */
  readonly dumped?: boolean;
  /** The lines that a partial pass did print. */
  readonly fragment?: () => string[];
  /** The earlier, partial passes whose changes are mixed in with this one's. */
  readonly covers?: readonly string[];
  /** Its dump is the first of the function, so what it changed is not known. */
  readonly first?: boolean;
  /** Passes that the log does not print may have made some or all of its changes. */
  readonly unprinted?: boolean;
  /** The log does not show whether it prints every pass. Its changes are its own if it does. */
  readonly assumed?: boolean;
  /** The compiler says that it changed the function, in something that irstep leaves out. */
  readonly hiddenChange?: boolean;
  /** For a pass that runs others, and is listed for each stretch of its own work: the numbers of this run's stretches. */
  readonly stretches?: readonly number[];
  /** For a stretch that ends at a dump which the pass printed itself: the title of that dump, which may be empty. */
  readonly part?: string;
  /** Its run has not ended here. If this is its last stretch, the log does not show the end. */
  readonly goesOn?: boolean;
  /** The function did not exist before it. */
  readonly makesFunction?: boolean;
  /** The function does not exist after it. Its state stays as it was last printed. */
  readonly removesFunction?: boolean;
  readonly crashed?: boolean;
  /** The compiler's verifier rejected its result. */
  readonly rejected?: boolean;
  /** It has no banner, and so no number. Its name is `BETWEEN_DUMPS`, unless the reader knows which pass runs there. */
  readonly unnamed?: boolean;
  /** Something the user should know before trusting the pass's diff. */
  readonly remark?: string;
  /** What the pass itself said of its work, if anything. */
  readonly remarks?: () => Remark[];
}

export interface Pass extends PassInfo {
  /** Its number in the function, from 1, as in `pass:K`. */
  readonly index: number | null;
  /** The step just before it begins. */
  readonly from: number;
  /** Its last step. */
  readonly to: number;
}

export const BETWEEN_DUMPS = '(between dumps)';

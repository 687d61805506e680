import type { Extraction, Moment } from '../ir/extract.js';
import type { FunctionSource } from '../ir/source.js';
import type { Timeline } from '../replay/timeline.js';
import type { Trace } from './trace.js';

/** What the stepper reads from: a trace, or a compile that logs each function when it is wanted. */
export interface Feed
  extends Pick<
    Trace,
    | 'label'
    | 'functions'
    | 'messages'
    | 'crashedIn'
    | 'latest'
    | 'problems'
    | 'problemsOf'
    | 'scanned'
    | 'isStalled'
    | 'size'
    | 'bytesRead'
    | 'scanMore'
    | 'select'
    | 'peek'
    | 'close'
  > {
  readonly otherRemarks?: Trace['otherRemarks'];
  /** With it, `scanned` says only that the functions are known. Each function's `closed` says whether it has ended. */
  readonly compiler?: OnDemand;
  /** Compiles again, for a module that the log lacks. */
  compileModule?(timeline: Timeline, moment: Moment): Promise<Extraction>;
  /** Whether a module from the log may hold more than the user's command alone would give. */
  mayHaveAddedTo?(module: string): boolean;
  /** What to type for a tool, such as `opt`, to get that of the release which compiled a function. */
  programFor?(tool: string, timeline: Timeline): Promise<string>;
}

export interface OnDemand {
  /** Whether there are too many functions to open on one that the user has not named. */
  readonly needsChoice: boolean;
  /** Whether each function has a log of its own, so that the passes of two have no order. */
  readonly logsApart: boolean;
  /** What the compiler is doing, if anything. */
  readonly activity: string | undefined;
  /** The function that a source line is most likely written in, if that is known without a log. */
  functionAt(file: string, line: number): FunctionSource | undefined;
  /** Has a function logged. True once it may be peeked at; it throws `InputError` if it never may. */
  request(source: FunctionSource): boolean;
  /** Gives up a request that has not been met. */
  withdraw(source: FunctionSource): void;
}

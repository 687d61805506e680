import type { Store } from '../input/store.js';
import type { Problems } from '../ir/problems.js';
import type { FunctionSource } from '../ir/source.js';

export interface ReadOptions {
  /** Keep debug locations and records. */
  readonly debugInfo?: boolean;
}

/** The last pass that a log has spoken of. */
export interface LatestPass {
  /** Undefined for a pass over a whole module, or over a function that the log has not printed. */
  readonly source: FunctionSource | undefined;
  readonly pass: string;
  /** True if the log says that it began and not that it ended. */
  readonly isRunning: boolean;
}

/** What a scan finds. Scanners add to it as the input arrives. */
export interface Catalog {
  readonly functions: FunctionSource[];
  readonly problems: Problems;
  /** The compiler's own warnings, errors and crash report, from between the dumps. */
  readonly messages: string[];
  /** The function that the compiler was working on when it crashed. */
  crashedIn?: FunctionSource;
  latest?(): LatestPass | undefined;
}

export interface ScanContext {
  /** The input so far, for reading again by offset. */
  readonly store: Store;
  readonly catalog: Catalog;
  readonly options: ReadOptions;
  /** The offset of the first byte that the scanner is given. */
  readonly start: number;
}

/** Finds where functions and passes lie, without parsing them. Any method may throw `StopReading`. */
export interface Scanner {
  /** The chunk's memory is reused after the call. */
  push(chunk: Buffer): void;
  /** The input has fallen silent: hands over what is whole. What is found in the end must not depend on this. */
  stall?(): void;
  /** `stopped` says that reading was given up early, and that this has been reported. */
  end(stopped: boolean): void;
}

export interface Format {
  /** Completes "irstep reads ...". */
  readonly description: string;
  /** Where in `text` (bytes, as Latin-1) this format begins, if it does. */
  detect(text: string): number | undefined;
  /** Whether the scanner is to be given what stands before that place, too. */
  readonly readsPreamble: boolean;
  scanner(context: ScanContext): Scanner;
}

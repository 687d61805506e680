import type { BinaryFormat } from '../input/binary.js';
import type { FileFacts } from '../input/directory.js';
import type { Anchors } from '../input/margin.js';
import type { Store } from '../input/store.js';
import type { Problems } from '../ir/problems.js';
import type { Remark } from '../ir/remark.js';
import type { FunctionSource } from '../ir/source.js';

export interface ReadOptions {
  /** Keep debug locations and records. */
  readonly debugInfo?: boolean;
  /** Keep the lines of remarks among the messages, too. */
  readonly keepsRemarks?: boolean;
  /** List a directory's modules as they were compiled, not by name. It is for one that still has the compiler's times. */
  readonly inOrderOfTime?: boolean;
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
  /** The remarks whose function the log does not show. */
  otherRemarks?(): Remark[];
  latest?(): LatestPass | undefined;
}

export interface ScanContext {
  /** The input so far, for reading again by offset. */
  readonly store: Store;
  readonly catalog: Catalog;
  readonly options: ReadOptions;
  /** The offset of the first byte that the scanner is given. */
  readonly start: number;
  /** The input's file name, where it is one file. */
  readonly name?: string;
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

/** A file of a directory that holds a dump. */
export interface DumpFile {
  /** Relative to the directory, with `/` between its parts. */
  readonly path: string;
  /** What the files that are numbered together have in common, such as their module. */
  readonly series: string;
  /** Its place in its series, compared number by number, with `[2]` before `[2, 7]`. One compile gives each once. */
  readonly order: readonly number[];
  /** Files in different lanes may have been written in any order, such as by two threads. */
  readonly lane?: string;
  /** What its name says in place of a banner. */
  readonly heading?: string;
}

/** It is given the files as one text, series by series. Offsets and line numbers run on from one file to the next. */
export interface DirectoryScanner extends Scanner {
  beginFile(file: DumpFile & FileFacts): void;
  /** A file is empty or cannot be opened, which has been reported. */
  loseFile?(file: DumpFile & FileFacts): void;
  /** All of the file has been pushed. If it `endsMidLine`, so has a newline that it lacks. */
  endFile(endsMidLine: boolean): void;
}

/** How a compiler lays out its dumps in a directory. */
export interface DirectoryLayout {
  /** The option that writes them. Completes "the dumps of ...". */
  readonly description: string;
  /** Whether dumps may lie in a directory below, given by its relative path. By default none is looked into. */
  enters?(path: string): boolean;
  /** Set if the compiler goes back and forth between its files. The scanner must then tell compiles apart itself. */
  readonly interleaves?: boolean;
  /** Set if the compiler itself leaves files empty, for passes that did not run. */
  readonly hasEmptyFiles?: boolean;
  /** Picks its dumps by their names, in any order. */
  dumpsAmong(paths: readonly string[]): DumpFile[];
  scanner(context: ScanContext): DirectoryScanner;
}

export interface Format {
  /** Completes "irstep reads ...". */
  readonly description: string;
  /** Where in `text` (bytes, as Latin-1) this format begins, if it does. */
  detect(text: string): number | undefined;
  /** Whether the scanner is to be given what stands before that place, too. */
  readonly readsPreamble: boolean;
  scanner(context: ScanContext): Scanner;
  readonly directory?: DirectoryLayout;
  /** The lines by which an indented or quoted log of this format is restored, before `detect` sees it. */
  readonly anchors: Anchors;
  /** The compiler's binary form of its IR, so that irstep can say how to turn it into text. */
  readonly binary?: BinaryFormat;
  /**
   * For an input that no format detects, but that looks like this one. The result completes "found ...". It may throw
   * `StopReading` to point at a syntax error instead.
   */
  describeUndetected?(firstLine: string, chunks: readonly Buffer[], store: Store): string | undefined;
}

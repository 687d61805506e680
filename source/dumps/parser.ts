import type { Snapshot } from '../match/snapshot.js';
import type { Passage } from './dump-list.js';
import type { Variable } from './variables.js';

/** `at` is a place in the dump's text. Without one, the problem has the place of the dump. */
export type Complain = (code: string, message: string, at?: number) => void;

/** Turns the dumps of one function into snapshots. */
export interface Parser {
  /**
   * Reads the text of one dump, which starts at `offset` in the input. It never gives up: a line that it cannot place
   * is left out, with a complaint, and the snapshot is then `incomplete`.
   *
   * `definitions` is the text that says what the function's lines refer to, where the dump has it: for LLVM, the
   * module after its last function.
   */
  parse(text: string, complain: Complain, offset: number, definitions?: string): Snapshot;
  /** For a parser that reads the next dump's definitions itself, in place of being given their text. False if they are as before. */
  readDefinitions?(definitions: Passage | undefined): boolean;
  /** For a language whose variables are declared and numbered: those of a snapshot that it has parsed. */
  variablesOf?(snapshot: Snapshot): readonly Variable[];
  /** Differs between two offsets at which one text is read differently. Otherwise a repeated text is not parsed again. */
  rulesAt?(offset: number): string;
  /** For `FunctionSource.locationAdvice`. */
  readonly locationAdvice?: string;
  /** What to do about a pass that printed only these lines, if something can be done. */
  adviceOnPartial?(fragment: readonly string[]): string | undefined;
}

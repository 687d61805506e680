import type { Snapshot } from '../match/snapshot.js';
import type { Passage } from './dump-list.js';
import type { Variable } from './variables.js';

/** Reports a problem at position `at` of the dump's text, or else at the dump's banner. */
export type Complain = (code: string, message: string, at?: number) => void;

/** Turns the dumps of one function into snapshots. */
export interface Parser {
  /**
   * Reads the text of one dump, which starts at `offset` in the input. It never gives up: a line that it cannot place
   * is left out, with a complaint, and the snapshot is then `incomplete`.
   *
   * `definitions` is the text that defines what the function's lines refer to, where the dump has it: for LLVM, the
   * module after its last function.
   */
  parse(text: string, complain: Complain, offset: number, definitions?: string): Snapshot;
  /** For a parser that reads the next dump's definitions itself, in place of being given their text. False if they are as before. */
  readDefinitions?(definitions: Passage | undefined): boolean;
  /** For a language whose variables are declared and numbered: those of a snapshot that it has parsed. */
  variablesOf?(snapshot: Snapshot): readonly Variable[];
  /** A key for the parsing rules in force at an offset. A repeated text is parsed again only if this key differs. */
  rulesAt?(offset: number): string;
  /** For `FunctionSource.locationAdvice`. */
  readonly locationAdvice?: string;
  /** Advice on how to get a whole dump, for a pass that printed only these lines. */
  adviceOnPartial?(fragment: readonly string[]): string | undefined;
}

/**
 * The part of a profile that says how to read the lines of one dump. Its patterns are JavaScript regular expressions,
 * and each is tried on one line. With none of them, every line is an instruction that defines and uses nothing.
 */
export interface Grammar {
  /** What to call the language. Two dumps in different languages have nothing in common. */
  readonly language: string;
  /** A line that begins a block. Its group is the block's name. */
  readonly label?: RegExp;
  /** Its group is the name of the value that the line defines. */
  readonly definition?: RegExp;
  /** Matches wherever a line uses a value or a block. Its group is the name. One that the function does not define is text. */
  readonly reference?: RegExp;
  /** A line whose references to blocks are edges. */
  readonly jump?: RegExp;
  /** A line that is a phi. */
  readonly phi?: RegExp;
  /** Text that is shown, but is no part of the code: it has no references, and never counts as a change. */
  readonly strip?: RegExp;
  /** Whether a name means the same value in every dump. If not, values are matched by their text and their uses. */
  readonly namesLast: boolean;
  /** Whether each value has one definition, which dominates its uses. Only then does `check` test that. */
  readonly ssa: boolean;
}

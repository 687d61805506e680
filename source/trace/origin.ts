/** The command line that opened an input, as far as it can open it again. It names no function and no position. */
export interface Origin {
  /** The command, if there is one, and its options. */
  readonly words: readonly string[];
  readonly operands: readonly string[];
  /** What the user must know to get the same input. */
  readonly caveat?: string;
}

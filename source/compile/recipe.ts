/** A compiler's command line, changed so that it prints a log. */
export interface Invocation {
  readonly args: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** Whether the log goes to standard output as well as to standard error. */
  readonly logsToOutput?: boolean;
  /** Other arguments to compile once more with, if the log shows that these were not enough. */
  again?(linesWith: (text: string) => string[]): readonly string[] | undefined;
  /** Removes what the compile leaves behind besides its own results. */
  cleanUp?(): void;
}

export interface Request {
  readonly program: string;
  readonly args: readonly string[];
  /** The function given with `-f`. */
  readonly function: string | undefined;
}

export interface Recipe {
  /** Matches the program's file name. */
  readonly program: RegExp;
  prepare(request: Request): Invocation;
}

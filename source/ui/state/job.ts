/** Work that may take long. It yields so that the screen can be drawn, and yields `'wait'` when it needs more input. */
export type Job<Result> = Generator<unknown, Result, void>;

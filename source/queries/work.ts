/** A long computation that yields now and then, so that the stepper can draw and read keys meanwhile. */
export type Work<Result> = Generator<void, Result, void>;

export function finish<Result>(work: Work<Result>, meanwhile: () => void = () => {}): Result {
  for (;;) {
    const next = work.next();
    if (next.done) return next.value;
    meanwhile();
  }
}

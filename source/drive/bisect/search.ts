/** The search for the first bad limit. It knows nothing of compilers. */

/** `unknown` is for a trial that cannot tell. */
export type Verdict = 'good' | 'bad' | 'unknown';

export type Finding =
  /** `limit` is bad, and the one before it good. */
  | { readonly is: 'found'; readonly limit: number }
  /** There is nothing to search for: limit 0 is bad, or the last limit is good. */
  | { readonly is: 'ends'; readonly first: Verdict; readonly last: Verdict }
  /** The trials between `good` and `bad` could not tell. Either is undefined if no trial was so. */
  | { readonly is: 'range'; readonly good: number | undefined; readonly bad: number | undefined }
  | { readonly is: 'flaky'; readonly limit: number; readonly first: Verdict; readonly second: Verdict };

/** Tries a limit. `left` is about how many trials will follow it. */
export type Trial = (limit: number, left: number) => Promise<Verdict>;

/**
 * Finding both ends of a range of `unknown` limits takes about twice as many trials as a plain search. After this many
 * `unknown` trials, the limits inside the range are not worth their compiles.
 */
const MOST_UNKNOWN = 24;
/** The trials that confirm a result: the first bad limit and the one before it are both run again. */
const CONFIRMING = 2;

const trialsFor = (good: number, bad: number): number => Math.ceil(Math.log2(bad - good)) + CONFIRMING;

/** The middle of the widest gap between what has been tried. The gaps at the two ends come first: they narrow the result. */
function nextLimit(good: number, bad: number, unknown: readonly number[]): number | undefined {
  const tried = [good, ...unknown.filter((limit) => good < limit && limit < bad).sort((a, b) => a - b), bad];
  const gaps = tried
    .slice(1)
    .map((end, at) => ({ start: tried[at], end }))
    .filter(({ start, end }) => end - start > 1)
    .sort((a, b) => b.end - b.start - (a.end - a.start));
  const outer = gaps.find(({ start, end }) => start === good || end === bad);
  const gap = outer ?? (unknown.length < MOST_UNKNOWN ? gaps[0] : undefined);
  return gap && Math.floor((gap.start + gap.end) / 2);
}

/** Runs both neighbours again, `rounds` times. */
export async function confirm(limit: number, trial: Trial, rounds = 1): Promise<Finding> {
  for (let left = rounds * CONFIRMING - 1; left >= 0; left--) {
    const [at, first] = left % CONFIRMING === 1 ? [limit - 1, 'good' as const] : [limit, 'bad' as const];
    const second = await trial(at, left);
    if (second !== first) return { is: 'flaky', limit: at, first, second };
  }
  return { is: 'found', limit };
}

/** Searches the limits from 0 to `total`, the last of which has been tried and was `last`. */
export async function search(total: number, last: Verdict, trial: Trial): Promise<Finding> {
  const first = await trial(0, trialsFor(0, Math.max(1, total)));
  if (last === 'good' || first === 'bad') return { is: 'ends', first, last };
  const unknown = [...(first === 'unknown' ? [0] : []), ...(last === 'unknown' ? [total] : [])];
  let [good, bad] = [first === 'good' ? 0 : -1, last === 'bad' ? total : total + 1];
  for (let limit = nextLimit(good, bad, unknown); limit !== undefined; limit = nextLimit(good, bad, unknown)) {
    const verdict = await trial(limit, trialsFor(good, bad) - 1);
    if (verdict === 'good') good = limit;
    else if (verdict === 'bad') bad = limit;
    else unknown.push(limit);
  }
  if (good === bad) return { is: 'flaky', limit: 0, first: last, second: first };
  if (good >= 0 && bad <= total && bad - good === 1) return confirm(bad, trial);
  return { is: 'range', good: good < 0 ? undefined : good, bad: bad > total ? undefined : bad };
}

/** How a program ended. */
export interface Ending {
  /** Undefined if it ended well. */
  readonly failure: string | undefined;
  readonly isTimedOut: boolean;
  /** The last lines that it printed. */
  readonly output: readonly string[];
}

export interface TrialResult extends Ending {
  readonly verdict: Verdict;
  /** Whether it is the compile that failed, so that no test was run. */
  readonly isOfCompile: boolean;
}

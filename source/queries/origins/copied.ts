import type { Timeline } from '../../replay/timeline.js';
import type { Placed } from './code.js';
import type { Likeness } from './likeness.js';
import { type Origin, originAt } from './origin.js';

/** Candidates judged between two chances to draw: a few milliseconds of work. */
const BATCH = 500;

/**
 * A rival whose surroundings match for this share of the best one's is taken for its twin, such as another use of one
 * macro. Clones are simplified as they are made, so a smaller lead is often chance: on gun.c, 0.5 names three times
 * as many wrong origins.
 */
const TWIN_SHARE = 0.3;

/** Code that an instruction may have been copied from. */
export interface Model {
  readonly kind: 'inlined' | 'cloned';
  readonly timeline: Timeline;
  readonly likeness: Likeness;
  /** Whether the pass is one that makes such copies. If not, only a location or a name can show one. */
  readonly isExpected: boolean;
}

interface Candidate {
  readonly model: Model;
  readonly original: Placed;
  readonly isMarked: boolean;
}

/** Two calls of one function give two candidates, but one origin. */
const areOne = (candidates: readonly Candidate[]): boolean =>
  candidates.length > 0 && candidates.every(({ original }) => original === candidates[0].original);

function* scored(
  candidates: readonly Candidate[],
  score: (candidate: Candidate) => number,
): Generator<undefined, Map<Candidate, number>, void> {
  const scores = new Map<Candidate, number>();
  for (const candidate of candidates) if (scores.set(candidate, score(candidate)).size % BATCH === 0) yield;
  return scores;
}

const highest = (scores: Map<Candidate, number>): number => [...scores.values()].reduce((a, b) => Math.max(a, b), 0);

/** The instruction that `copy` is a copy of, if the evidence leaves just one. */
export function* copiedFrom(copy: Placed, models: readonly Model[]): Generator<undefined, Origin | undefined, void> {
  const alike: Candidate[] = [];
  let judged = 0;
  for (const model of models) {
    for (const original of model.likeness.source.withOpcode(copy.instruction.body.opcode)) {
      if (++judged % BATCH === 0) yield;
      if (!model.likeness.resembles(copy, original)) continue;
      const isMarked = model.likeness.isMarked(copy, original);
      if (isMarked || model.isExpected) alike.push({ model, original, isMarked });
    }
  }
  const marked = alike.filter(({ isMarked }) => isMarked);
  const pool = marked.length > 0 ? marked : alike;
  const fitting = pool.filter(({ model, original }) => model.likeness.corresponds(copy, original));
  // An operand that was simplified on the way corresponds to nothing, and leaves the mark as the evidence.
  const remaining = fitting.length > 0 ? fitting : marked.filter(({ model }) => model.isExpected);
  const settings = yield* scored(pool, ({ model, original }) => model.likeness.setting(copy, original));
  const supports = yield* scored(remaining, ({ model, original }) => model.likeness.support(copy, original));
  // Both must point to it: the true original may have failed only because the operands of its copy were simplified.
  const [longest, most] = [highest(settings), highest(supports)];
  const best = remaining.filter((each) => supports.get(each) === most && settings.get(each) === longest);
  if (!areOne(best)) return undefined;
  const [{ model, original, isMarked }] = best;
  const isTwin = (rival: Candidate): boolean =>
    rival.original !== original && (settings.get(rival) as number) >= longest * TWIN_SHARE;
  if (model.kind === 'cloned' && (longest > 0 ? pool : remaining).some(isTwin)) return undefined;
  // A pass also makes instructions of its own, which look like others but stand alone.
  const isTied = isMarked || model.likeness.takesArgument(original);
  const isSure = isTied && fitting.length > 0 && model.isExpected && !model.likeness.isGlue(original);
  if (most === 0 && !isSure) return undefined;
  return originAt(model.kind, model.timeline, model.likeness.source.state, original.instruction);
}

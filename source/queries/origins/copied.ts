import type { Timeline } from '../../replay/timeline.js';
import type { Placed } from './code.js';
import type { Likeness } from './likeness.js';
import { type Origin, originAt } from './origin.js';

/** Candidates judged between two chances to draw: a few milliseconds of work. */
const BATCH = 500;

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
  const supports: number[] = [];
  for (const { model, original } of remaining) {
    if (++judged % BATCH === 0) yield;
    supports.push(model.likeness.support(copy, original));
  }
  const most = supports.reduce((a, b) => Math.max(a, b), 0);
  const best = remaining.filter((_, at) => supports[at] === most);
  if (!areOne(best)) return undefined;
  const [{ model, original, isMarked }] = best;
  // A pass also makes instructions of its own, which look like others but stand alone.
  const isSure = isMarked && fitting.length > 0 && model.isExpected && !model.likeness.isGlue(original);
  if (most === 0 && !isSure) return undefined;
  // The true original may have failed only because the pass simplified the operands of its copy.
  const setting = model.likeness.setting(copy, original);
  for (const rival of pool) {
    if (++judged % BATCH === 0) yield;
    if (rival.model.likeness.setting(copy, rival.original) > setting) return undefined;
  }
  return originAt(model.kind, model.timeline, model.likeness.source.state, original.instruction);
}

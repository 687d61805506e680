/**
 * Finds the instruction that an inlined or cloned one is a copy of. Candidates need the same opcode and text, with
 * operands that correspond. Of several, the one whose neighbours and users correspond best is taken, unless it is close.
 */
import { hasRole, type Id, idOf, Role, referenced, roleOf } from '../../ir/body.js';
import type { Location } from '../../ir/location.js';
import { argumentsOf, definedValue, nameOf } from '../../ir/state.js';
import type { Word } from '../../ir/syntax.js';
import type { Timeline } from '../../replay/timeline.js';
import { beginsWith, type Code, knownChain, type Origin, originAt, type Placed, sameChain } from './origin.js';

/** How far operands are followed. Expressions that agree this deep differ, if at all, in their surroundings. */
const OPERAND_DEPTH = 3;
/** How many lines on each side are compared. It bounds the work in a long, regular block. */
const NEIGHBOURS = 8;
/** How far the text on each side is compared: past the end of a small function that was inlined many times. */
const STRETCH = 64;
/** How many users of each value are compared, as that work is quadratic. */
const USERS = 16;

/** The call through which code was inlined. */
export interface Inlining {
  /** Undefined for one that is not known, or has itself been replaced. */
  readonly arguments: readonly (Word | undefined)[];
  /** Empty if it is not known. */
  readonly chain: readonly Location[];
}

const isValue = (word: Word): word is number => typeof word === 'number' && roleOf(word) === Role.Value;

function shareIncoming(a: Placed, b: Placed): boolean {
  const blocks = referenced(a.instruction.body, Role.Incoming);
  return referenced(b.instruction.body, Role.Incoming).some((block) => blocks.includes(block));
}

/** Judges whether instructions of `target` are copies of those of `source`: a callee, or the function before the pass. */
export class Likeness {
  private readonly parameters: Id[];

  constructor(
    private readonly target: Code,
    readonly source: Code,
    private readonly inlining?: Inlining,
  ) {
    this.parameters = argumentsOf(source.state.signature);
  }

  /** Whether nothing in the two lines themselves says otherwise. A copy may have a constant for a value. */
  resembles(copy: Placed, original: Placed): boolean {
    if (copy.instruction.body.opcode !== original.instruction.body.opcode) return false;
    // A copy of a phi is in a copy of its block, which other blocks lead to.
    if (!this.inlining && copy.instruction.body.kind === 'phi' && shareIncoming(copy, original)) return false;
    if (this.locations(copy, original) === false || this.kinship(copy, original) === 'unrelated') return false;
    const [ours, theirs] = [this.target.essenceOf(copy), this.source.essenceOf(original)];
    const fits = (word: Word, at: number): boolean =>
      typeof word === 'string' ? word === ours[at] : typeof ours[at] === 'number' || isValue(word);
    return ours.length === theirs.length && theirs.every(fits);
  }

  /** Whether they resemble each other, and so do their operands. */
  corresponds(copy: Placed, original: Placed, depth: number = OPERAND_DEPTH): boolean {
    if (!this.resembles(copy, original)) return false;
    const ours = this.target.essenceOf(copy);
    return this.source
      .essenceOf(original)
      .every((word, at) => !isValue(word) || this.standsFor(ours[at], idOf(word), depth));
  }

  /** Whether the location or the name points from one to the other. */
  isMarked(copy: Placed, original: Placed): boolean {
    return this.locations(copy, original) === true || this.kinship(copy, original) === 'derived';
  }

  /** Whether an instruction of the callee uses a parameter whose argument is known, which its copy must then use. */
  takesArgument({ instruction: { body } }: Placed): boolean {
    return referenced(body, Role.Value).some((value) => this.argumentFor(value) !== undefined);
  }

  /** How many of the lines around them, and of their users, correspond too. */
  support(copy: Placed, original: Placed): number {
    const { target, source } = this;
    let count = 0;
    for (const direction of [-1, 1]) {
      for (let distance = 1; distance <= NEIGHBOURS; distance++) {
        const ours = target.beside(copy, direction * distance);
        const theirs = source.beside(original, direction * distance);
        if (!ours || !theirs || !this.corresponds(ours, theirs)) break;
        if (this.isTelling(ours, theirs)) count++;
      }
    }
    const [value, model] = [definedValue(copy.instruction), definedValue(original.instruction)];
    const theirUsers = source.usersOf(model).slice(0, USERS);
    const usesAlike = (ours: Placed, theirs: Placed): boolean =>
      this.isTelling(ours, theirs) &&
      this.corresponds(ours, theirs) &&
      source.essenceOf(theirs).some((word, at) => {
        const own = target.essenceOf(ours)[at];
        return isValue(word) && idOf(word) === model && isValue(own) && idOf(own) === value;
      });
    const users = target.usersOf(value).slice(0, USERS);
    return count + users.filter((ours) => theirUsers.some((theirs) => usesAlike(ours, theirs))).length;
  }

  /** How long the stretch of text around them is that reads alike, whatever its operands. Copies keep their layout. */
  setting(copy: Placed, original: Placed): number {
    let count = 0;
    for (const direction of [-1, 1]) {
      const isSkipped = (placed: Placed | undefined): boolean => placed !== undefined && this.isGlue(placed);
      for (let [here, there, steps] = [copy.position, original.position, 0]; steps < STRETCH; steps++) {
        do here += direction;
        while (isSkipped(this.target.sequence[here]));
        do there += direction;
        while (isSkipped(this.source.sequence[there]));
        const [ours, theirs] = [this.target.sequence[here], this.source.sequence[there]];
        if (!ours || !theirs || !this.isTelling(ours, theirs) || !this.resembles(ours, theirs)) break;
        count++;
      }
    }
    return count;
  }

  /** Whether it is a phi or a plain jump, of which a pass that clones makes many to join its copies up. */
  isGlue({ instruction: { body } }: Placed): boolean {
    return !this.inlining && (body.kind === 'phi' || (body.kind === 'terminator' && !hasRole(body, Role.Value)));
  }

  /** Whether it shows anything that two lines are alike: one that the pass left alone is always like itself. */
  private isTelling(copy: Placed, original: Placed): boolean {
    return this.inlining !== undefined || (copy.instruction.id !== original.instruction.id && !this.isGlue(original));
  }

  private argumentFor(parameter: Id): Word | undefined {
    return this.inlining?.arguments[this.parameters.indexOf(parameter)];
  }

  /** Whether an operand of the copy may be what became of a value that the original uses. */
  private standsFor(word: Word, value: Id, depth: number): boolean {
    if (!this.inlining && typeof word === 'number' && idOf(word) === value) return true;
    const theirs = this.source.definitionOf(value);
    if (!theirs) {
      const given = this.argumentFor(value);
      return this.inlining !== undefined && (given === undefined || given === word);
    }
    // In a copy for one path or one iteration, a phi gives way to whatever comes in.
    if (theirs.instruction.body.kind === 'phi' || depth === 0) return true;
    if (typeof word === 'string') return this.mayFold(value, depth);
    const ours = this.target.definitionOf(idOf(word));
    return ours !== undefined && this.corresponds(ours, theirs, depth - 1);
  }

  /** Whether a value depends on something that may be a constant in the copy. */
  private mayFold(value: Id, depth: number): boolean {
    const body = this.source.definitionOf(value)?.instruction.body;
    if (!body) return this.inlining !== undefined && typeof this.argumentFor(value) !== 'number';
    if (body.kind === 'phi' || depth === 0) return true;
    return referenced(body, Role.Value).some((operand) => this.mayFold(operand, depth - 1));
  }

  /** Whether the locations agree; undefined where they do not tell. */
  private locations(copy: Placed, original: Placed): boolean | undefined {
    const [ours, theirs] = [knownChain(copy.instruction.body), knownChain(original.instruction.body)];
    if (ours.length === 0 || theirs.length === 0) return undefined;
    const call = this.inlining?.chain;
    let agree = sameChain(ours, theirs);
    if (call) agree = call.length > 0 ? sameChain(ours, [...theirs, ...call]) : beginsWith(ours, theirs);
    // A location that was carried over from an earlier dump may be out of date.
    return agree || (ours[0].carried || theirs[0].carried ? undefined : false);
  }

  private kinship(copy: Placed, original: Placed): 'derived' | 'unrelated' | 'unknown' {
    const ours = nameOf(this.target.state, definedValue(copy.instruction));
    const theirs = nameOf(this.source.state, definedValue(original.instruction));
    const kinship = ours && theirs ? this.target.state.syntax.origins?.kinship(ours, theirs) : undefined;
    return kinship ?? 'unknown';
  }
}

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

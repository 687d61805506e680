/**
 * Finds the instruction that an inlined or cloned one is a copy of. A copy and its original must agree in text (apart
 * from flags and metadata), in location with its inlining chain, in name (`%x.i` and `%x.us` may come from `%x`), and
 * in operands, where a parameter must have become the call's argument. Of several candidates, the one whose neighbours
 * and users agree best is taken, unless another comes close.
 */
import { hasRole, idOf, Role, referenced, roleOf } from '../../ir/body.js';
import type { Location } from '../../ir/location.js';
import type { Id } from '../../ir/names.js';
import { argumentsOf, definedValue, nameOf } from '../../ir/state.js';
import type { Word } from '../../ir/syntax.js';
import type { Timeline } from '../../replay/timeline.js';
import { beginsWith, type IndexedState, knownChain, type Origin, originAt, type Placed, sameChain } from './origin.js';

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
  /** Undefined for an argument that is not known, or was itself replaced. */
  readonly arguments: readonly (Word | undefined)[];
  /** Empty if it is not known. */
  readonly chain: readonly Location[];
}

const isValue = (word: Word): word is number => typeof word === 'number' && roleOf(word) === Role.Value;

function shareIncoming(a: Placed, b: Placed): boolean {
  const blocks = referenced(a.instruction.body, Role.Incoming);
  return referenced(b.instruction.body, Role.Incoming).some((block) => blocks.includes(block));
}

/** Tests whether instructions of `copies` come from `originals`: a callee, or the function before the pass. */
export class CopyTest {
  private readonly parameters: Id[];

  constructor(
    private readonly copies: IndexedState,
    readonly originals: IndexedState,
    private readonly inlining?: Inlining,
  ) {
    this.parameters = argumentsOf(originals.state.signature);
  }

  /** Whether the two lines, taken alone, could be a copy and its original. A copy may have a constant for a value. */
  resembles(copy: Placed, original: Placed): boolean {
    if (copy.instruction.body.opcode !== original.instruction.body.opcode) return false;
    // A copied phi is in a copied block, which has other predecessors.
    if (!this.inlining && copy.instruction.body.kind === 'phi' && shareIncoming(copy, original)) return false;
    if (this.locations(copy, original) === false || this.kinship(copy, original) === 'unrelated') return false;
    const [ours, theirs] = [this.copies.essenceOf(copy), this.originals.essenceOf(original)];
    const fits = (word: Word, at: number): boolean =>
      typeof word === 'string' ? word === ours[at] : typeof ours[at] === 'number' || isValue(word);
    return ours.length === theirs.length && theirs.every(fits);
  }

  /** Whether they resemble each other, and so do their operands. */
  corresponds(copy: Placed, original: Placed, depth: number = OPERAND_DEPTH): boolean {
    if (!this.resembles(copy, original)) return false;
    const ours = this.copies.essenceOf(copy);
    return this.originals
      .essenceOf(original)
      .every((word, at) => !isValue(word) || this.operandMatches(ours[at], idOf(word), depth));
  }

  /** Whether the location or the name, such as `%x.i` for `%x`, links the two. */
  isLinked(copy: Placed, original: Placed): boolean {
    return this.locations(copy, original) === true || this.kinship(copy, original) === 'derived';
  }

  /** Whether an instruction of the callee uses a parameter whose argument is known, which its copy must then use. */
  takesArgument({ instruction: { body } }: Placed): boolean {
    return referenced(body, Role.Value).some((value) => this.argumentFor(value) !== undefined);
  }

  /** How many of the lines around them, and of their users, correspond too. */
  support(copy: Placed, original: Placed): number {
    const { copies, originals } = this;
    let count = 0;
    for (const direction of [-1, 1]) {
      for (let distance = 1; distance <= NEIGHBOURS; distance++) {
        const ours = copies.beside(copy, direction * distance);
        const theirs = originals.beside(original, direction * distance);
        if (!ours || !theirs || !this.corresponds(ours, theirs)) break;
        if (this.isEvidence(ours, theirs)) count++;
      }
    }
    const [value, originalValue] = [definedValue(copy.instruction), definedValue(original.instruction)];
    const theirUsers = originals.usersOf(originalValue).slice(0, USERS);
    const usesAlike = (ours: Placed, theirs: Placed): boolean =>
      this.isEvidence(ours, theirs) &&
      this.corresponds(ours, theirs) &&
      originals.essenceOf(theirs).some((word, at) => {
        const own = copies.essenceOf(ours)[at];
        return isValue(word) && idOf(word) === originalValue && isValue(own) && idOf(own) === value;
      });
    const users = copies.usersOf(value).slice(0, USERS);
    return count + users.filter((ours) => theirUsers.some((theirs) => usesAlike(ours, theirs))).length;
  }

  /** The length of the similar text around them, ignoring operands. Copied code keeps its order. */
  contextLength(copy: Placed, original: Placed): number {
    let count = 0;
    for (const direction of [-1, 1]) {
      const isSkipped = (placed: Placed | undefined): boolean => placed !== undefined && this.isConnector(placed);
      for (let [here, there, steps] = [copy.position, original.position, 0]; steps < STRETCH; steps++) {
        do here += direction;
        while (isSkipped(this.copies.sequence[here]));
        do there += direction;
        while (isSkipped(this.originals.sequence[there]));
        const [ours, theirs] = [this.copies.sequence[here], this.originals.sequence[there]];
        if (!ours || !theirs || !this.isEvidence(ours, theirs) || !this.resembles(ours, theirs)) break;
        count++;
      }
    }
    return count;
  }

  /** Whether it is a phi or an unconditional jump. A pass that clones creates many, to connect its copies. */
  isConnector({ instruction: { body } }: Placed): boolean {
    return !this.inlining && (body.kind === 'phi' || (body.kind === 'terminator' && !hasRole(body, Role.Value)));
  }

  /** Whether a resemblance is evidence. A line that the pass left alone always resembles itself. */
  private isEvidence(copy: Placed, original: Placed): boolean {
    return (
      this.inlining !== undefined || (copy.instruction.id !== original.instruction.id && !this.isConnector(original))
    );
  }

  private argumentFor(parameter: Id): Word | undefined {
    return this.inlining?.arguments[this.parameters.indexOf(parameter)];
  }

  /** Whether an operand of the copy can correspond to `value`, an operand of the original. */
  private operandMatches(word: Word, value: Id, depth: number): boolean {
    if (!this.inlining && typeof word === 'number' && idOf(word) === value) return true;
    const theirs = this.originals.definitionOf(value);
    if (!theirs) {
      const given = this.argumentFor(value);
      return this.inlining !== undefined && (given === undefined || given === word);
    }
    // In a copy for one path or iteration, a phi is replaced by its incoming value.
    if (theirs.instruction.body.kind === 'phi' || depth === 0) return true;
    if (typeof word === 'string') return this.mayFold(value, depth);
    const ours = this.copies.definitionOf(idOf(word));
    return ours !== undefined && this.corresponds(ours, theirs, depth - 1);
  }

  /** Whether a value depends on something that may be a constant in the copy. */
  private mayFold(value: Id, depth: number): boolean {
    const body = this.originals.definitionOf(value)?.instruction.body;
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
    const ours = nameOf(this.copies.state, definedValue(copy.instruction));
    const theirs = nameOf(this.originals.state, definedValue(original.instruction));
    const kinship = ours && theirs ? this.copies.state.syntax.origins?.kinship(ours, theirs) : undefined;
    return kinship ?? 'unknown';
  }
}

/** Candidates tested between two yields: a few milliseconds of work. */
const BATCH = 500;

/**
 * Another candidate whose context is this share of the best one's makes the result ambiguous, as with two uses of one
 * macro. Clones are simplified as they are made, so a smaller lead is often chance: on gun.c, 0.5 names three times as
 * many wrong origins.
 */
const AMBIGUOUS_SHARE = 0.3;

/** Code that an instruction may have been copied from. */
export interface CopySource {
  readonly kind: 'inlined' | 'cloned';
  readonly timeline: Timeline;
  readonly test: CopyTest;
  /** Whether the pass is known to make such copies. If not, only a location or a name can prove one. */
  readonly isExpected: boolean;
}

interface Candidate {
  readonly source: CopySource;
  readonly original: Placed;
  readonly isLinked: boolean;
}

/** Two calls of one function give two candidates, but one origin. */
const haveOneOriginal = (candidates: readonly Candidate[]): boolean =>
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
export function* copiedFrom(
  copy: Placed,
  sources: readonly CopySource[],
): Generator<undefined, Origin | undefined, void> {
  const alike: Candidate[] = [];
  let tested = 0;
  for (const source of sources) {
    for (const original of source.test.originals.withOpcode(copy.instruction.body.opcode)) {
      if (++tested % BATCH === 0) yield;
      if (!source.test.resembles(copy, original)) continue;
      const isLinked = source.test.isLinked(copy, original);
      if (isLinked || source.isExpected) alike.push({ source, original, isLinked });
    }
  }
  const linked = alike.filter(({ isLinked }) => isLinked);
  const pool = linked.length > 0 ? linked : alike;
  const fitting = pool.filter(({ source, original }) => source.test.corresponds(copy, original));
  // An operand that was simplified matches nothing, which leaves the location or name as the only evidence.
  const remaining = fitting.length > 0 ? fitting : linked.filter(({ source }) => source.isExpected);
  const contexts = yield* scored(pool, ({ source, original }) => source.test.contextLength(copy, original));
  const supports = yield* scored(remaining, ({ source, original }) => source.test.support(copy, original));
  // Both scores must agree: the true original may have been ruled out only because its copy's operands were simplified.
  const [longest, most] = [highest(contexts), highest(supports)];
  const best = remaining.filter((each) => supports.get(each) === most && contexts.get(each) === longest);
  if (!haveOneOriginal(best)) return undefined;
  const [{ source, original, isLinked }] = best;
  const isAmbiguous = (rival: Candidate): boolean =>
    rival.original !== original && (contexts.get(rival) as number) >= longest * AMBIGUOUS_SHARE;
  if (source.kind === 'cloned' && (longest > 0 ? pool : remaining).some(isAmbiguous)) return undefined;
  // A pass also creates new instructions. They may resemble old ones, but their neighbours and users do not.
  const isTied = isLinked || source.test.takesArgument(original);
  const isSure = isTied && fitting.length > 0 && source.isExpected && !source.test.isConnector(original);
  if (most === 0 && !isSure) return undefined;
  return originAt(source.kind, source.timeline, source.test.originals.state, original.instruction);
}

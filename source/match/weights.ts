/**
 * The votes that two lines are the same one. `likeness.ts` adds them up, and a sum of `THRESHOLD` pairs the lines. They
 * were set against the addresses of LLVM's own instructions: run `npm run bench -- accuracy` after changing one.
 */

/** Equal text in the same block just passes it. Changed text needs its operands, users or place to agree as well. */
export const THRESHOLD = 5;

/** No more than this many users, operands or neighbours of a node are looked at, which keeps matching linear. */
export const FAN_OUT = 12;

export const TEXT = {
  /** The same text, among the same neighbours, operands and users: enough on its own. */
  sameInContext: 5,
  /** The same text alone is not enough, as a function has many equal lines. */
  same: 3.5,
  /** A pass that rewrites in place mostly keeps the opcode, but so many lines share one that it says little. */
  sameOpcode: 1,
  /** A block has one terminator, so a `br` that became a `switch` is nearly as sure as equal text. */
  otherTerminator: 3,
  /** Another opcode is mostly another instruction. It takes the same users or result, and more, to outweigh that. */
  otherOpcode: -4,
} as const;

/** Averaged over the users that are paired. */
export const USERS = {
  /** A value is what its users take it for: if all of them stay, that is enough on its own. */
  kept: 5,
  /** A value that is rewritten in place rarely loses users. */
  lost: -2,
  /** Gained users usually come from replace-all-uses on some other value, so they cost less, and count as half a user. */
  gained: -0.5,
  gainedShare: 0.5,
  /** The least average at which the opcode may differ: nearly every user has stayed. */
  forOtherOpcode: 4,
} as const;

/** Averaged over the operands. They count for a little less than users, as many lines share an operand. */
export const OPERANDS = {
  samePosition: 4,
  /** Passes swap the operands of commutative operations, and reorder a phi's. */
  otherPosition: 3,
  lost: -2,
  /** Neither is paired yet, but they have the same text. */
  alike: 1,
} as const;

export const PLACE = {
  /** Few passes move code between blocks. */
  sameBlock: 2,
  /** On top of that, a terminator has no rival in its block. */
  terminator: 2,
  /** For each side: the line beside it is the same one as before. */
  sameNeighbour: 2,
  /** As that, with only added or removed lines in between. */
  nearNeighbour: 1.5,
  /** The line beside it has the same text. It only breaks ties. */
  alikeNeighbour: 0.5,
} as const;

/** For `by-order.ts`, which sets lines against those that stand in their place. `npm run bench -- mlir` judges them. */
export const LOWERED = {
  /** An opcode of the same name is not quite enough, and one that is merely like it needs operands or users too. */
  threshold: 4.5,
  sameOpcode: 4,
  /** `load` in another dialect. */
  sameMnemonic: 3.5,
  /** Nearly the same letters in another dialect: `addi` and `add`, `mulf` and `fmul`. */
  alikeMnemonic: 2.5,
  /** The share of letters from which they are alike. `addi` and `and` have 0.57. */
  alikeFrom: 0.75,
  /** Within one dialect, another opcode is mostly another instruction, as in `TEXT`. */
  sameDialect: -1,
  /** Scaled by the share of its paired operands, and again of its users, that the other has too. */
  linked: 2.5,
  /** It has some, and the other has none of them. */
  unlinked: -1.5,
  /** Two lines with no operands are told apart by their numbers and symbols alone. */
  sameLiterals: 1.5,
  otherLiterals: -4,
  /** A block has one terminator, so with the same block it needs little more. */
  bothEnd: 3,
  /** Each holds regions or branches. */
  bothSteer: 1.5,
  /** One does and the other does not; and again if only one has results. */
  otherBuild: -1.5,
  sameBlock: 1,
  /** Neither has a rival in the stretch that changed. */
  alone: 1,
} as const;

export const BLOCK = {
  /** A block is what it holds. Scaled by the share of its paired instructions that stay. */
  contents: 4,
  /** When a block is split, the half with its first instruction keeps its identity, as in LLVM. */
  firstInstruction: 2,
  /** Of two blocks that were merged the larger goes on: one vote, reached at this many instructions. */
  sizeForVote: 8,
  /** Headers are mostly bare labels, so equal ones say little. */
  sameHeader: 1,
  /** A number that did not shift. It only breaks ties. */
  sameNumber: 0.25,
  /** How many of a block's instructions are looked at. */
  sampled: 4 * FAN_OUT,
} as const;

/** How blocks nest in regions, and how to name a region in a message. */

import { type Body, identityOf, idOf, isAlias, isOperand, isPrinted, type Marked, Role, roleOf } from '../ir/body.js';
import { append, cached } from '../ir/collections.js';
import { type BlockId, type InstructionId, SIGNATURE_ID } from '../ir/names.js';
import { type Naming, namingOf } from '../ir/print.js';
import { holdsRegions, nestedLines, piecesOf, type Region, regionKey, regionOf } from '../ir/regions.js';
import { blocksOf, type Instruction, type State } from '../ir/state.js';
import { NO_BLOCK } from './dominators.js';
import { graphOf } from './graph.js';
import type { Site } from './uses.js';

export const hasRegions = (state: State): boolean =>
  holdsRegions(state.signature.body) || blocksOf(state).some(({ header }) => regionOf(header).parent !== undefined);

/** A printed line: the signature, a header or an instruction. If it has regions, `body` is one piece of it. */
export interface TextLine extends Site {
  readonly instruction?: Instruction;
  /** How many times it is indented. */
  readonly level: number;
}

/** The lines of a state in the order of the text, with the headers that the compiler leaves out. */
export function* textLines(state: State): Generator<TextLine> {
  const pieces = piecesOf(state.signature.body);
  let next = 0;
  function* signatureUpTo(last: number): Generator<TextLine> {
    for (; next <= last; next++)
      yield { id: SIGNATURE_ID, block: undefined, body: pieces[next], piece: next, level: 0 };
  }
  yield* signatureUpTo(0);
  for (const { block, instruction, piece, body, depth } of nestedLines(state)) {
    if (!instruction && depth === 0) yield* signatureUpTo(Math.min(regionOf(body).index, pieces.length - 2));
    const level = instruction ? depth + 1 : depth;
    yield { id: (instruction ?? block).id, block: block.id, instruction, body, piece, level };
  }
  yield* signatureUpTo(pieces.length - 1);
}

/** The regions of instructions that a block is in, the innermost first. */
export function regionsAround(state: State, block: BlockId): Region[] {
  const { positions, regions, enclosing } = graphOf(state);
  // In the middle of a pass, two instructions may each be in the other's region.
  const nodes = new Set<number>();
  for (let node = positions.get(block) ?? NO_BLOCK; node !== NO_BLOCK && !nodes.has(node); node = enclosing[node])
    nodes.add(node);
  return [...nodes].map((node) => regions[node]).filter(({ parent }) => parent !== undefined);
}

/** The instruction in whose region a block is. */
export function parentOpOf(state: State, node: number): Instruction | undefined {
  const { blocks, regions, enclosing } = graphOf(state);
  return state.blocks.get(blocks[enclosing[node]])?.instructions.find(({ id }) => id === regions[node].parent);
}

/** An instruction's short name, with its result or else its first operand: `%3 = scf.for`, `scf.if %c`. */
function shortName(state: State, { opcode, parts }: Body, naming: Naming): string {
  const short = parts.find((part): part is Marked => isAlias(part) && identityOf(part as Marked) === opcode);
  const name = short?.text ?? opcode;
  const references = parts.filter((part) => typeof part === 'number');
  const result = references.find((part) => roleOf(part) === Role.Definition && isPrinted(part));
  const operand = references.find((part) => isOperand(part) && !state.blocks.has(idOf(part)));
  const spell = (part: number): string => state.traits.sigil + naming(idOf(part));
  if (result !== undefined) return `${spell(result)} = ${name}`;
  return name + (operand === undefined ? '' : ` ${spell(operand)}`);
}

/** An instruction with regions, and what distinguishes it from others with the same short name. */
interface ParentOp {
  readonly body: Body;
  /** Its number among those in its own region, from 1; undefined if it is the only one there. */
  readonly rank: number | undefined;
  readonly isNameUsedElsewhere: boolean;
}

const parentTables = new WeakMap<State, ReadonlyMap<InstructionId, ParentOp>>();

function parentsIn(state: State): ReadonlyMap<InstructionId, ParentOp> {
  const naming = namingOf(state);
  const byName = new Map<string, Map<string, Instruction[]>>();
  for (const { header, instructions } of blocksOf(state)) {
    for (const instruction of instructions) {
      if (!instruction.branches || !holdsRegions(instruction.body)) continue;
      const name = shortName(state, instruction.body, naming);
      const byRegion = cached(byName, name, () => new Map());
      append(byRegion, regionKey(regionOf(header)), instruction);
    }
  }
  const parents = new Map<InstructionId, ParentOp>();
  for (const byRegion of byName.values())
    for (const siblings of byRegion.values())
      for (const [at, { id, body }] of siblings.entries())
        parents.set(id, {
          body,
          rank: siblings.length > 1 ? at + 1 : undefined,
          isNameUsedElsewhere: byRegion.size > 1,
        });
  return parents;
}

const ordinal = (rank: number): string =>
  rank + ((Math.floor(rank / 10) % 10 !== 1 && ['th', 'st', 'nd', 'rd'][rank % 10]) || 'th');

/**
 * Names a block's region by its parent, such as `%3 = scf.for` or `region 2 of scf.if %c`, with as much context as it
 * takes to be unique: `affine.for %j in 2nd affine.for %i`.
 */
export function describeRegion(state: State, node: number, naming: Naming = namingOf(state)): string {
  const { regions, enclosing } = graphOf(state);
  const places: string[] = [];
  // In the middle of a pass, two instructions may each be in the other's region.
  for (let at = node; places.length < regions.length; at = enclosing[at]) {
    const { parent, index } = regions[at];
    const which = index > 0 ? `region ${index + 1} of ` : '';
    const op = parent === undefined ? undefined : cached(parentTables, state, () => parentsIn(state)).get(parent);
    const rank = op?.rank ? `${ordinal(op.rank)} ` : '';
    const none = parent === undefined ? 'the function' : 'an instruction that is not placed';
    places.push(which + (op ? rank + shortName(state, op.body, naming) : none));
    if (!op?.isNameUsedElsewhere || regions[enclosing[at]]?.parent === undefined) break;
  }
  return places.join(' in ');
}

/** Names a block by its label or, in a region, by the region; by both if the region has several blocks. */
export function describeBlock(state: State, block: BlockId, naming: Naming = namingOf(state)): string {
  const header = state.blocks.get(block)?.header;
  if (!header || regionOf(header).parent === undefined) return naming(block);
  const { positions, entries } = graphOf(state);
  const node = positions.get(block) as number;
  const isAlone = entries[node] === node && !entries.includes(node, node + 1);
  return (isAlone ? '' : `${naming(block)} of `) + describeRegion(state, node, naming);
}

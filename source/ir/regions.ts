/**
 * Instructions may have regions, which contain blocks. A state still has one flat list of blocks, in text order. The
 * header of a block in a region refers to its parent instruction, so moving the parent moves all that it contains.
 */
import { type Body, idOf, type Marked, type Part, Role, roleOf } from './body.js';
import { append } from './collections.js';
import type { InstructionId } from './names.js';
import { type Block, blocksOf, type Instruction, type State } from './state.js';

/** Marks where a region is printed in the body of an instruction or a signature. */
export const REGION: Marked = { kind: 'region', text: ' ... ' };

/** Marks which of its parent's regions a block is in. It follows any reference to the parent in the header. */
export const inRegion = (index: number): Marked => ({ kind: 'place', text: '', index });

export interface Region {
  /** Undefined for a region of the function itself. */
  readonly parent: InstructionId | undefined;
  /** Among its parent's regions, from 0. */
  readonly index: number;
}

const BODY: Region = { parent: undefined, index: 0 };

const isRegion = (part: Part): boolean => part === REGION;
export const holdsRegions = ({ parts }: Body): boolean => parts.some(isRegion);

/** The region of the block that has this header. */
export function regionOf({ parts }: Body): Region {
  let parent: InstructionId | undefined;
  for (const part of parts) {
    if (typeof part === 'number' && roleOf(part) === Role.Parent) parent = idOf(part);
    else if (typeof part === 'object' && part.kind === 'place') return { parent, index: part.index };
  }
  return BODY;
}

/** Equal for the blocks of one region. */
export const regionKey = ({ parent, index }: Region): string => `${parent ?? ''} ${index}`;

/** Whether a header is that of a region's entry block which the compiler prints no label for. */
export const isImplicit = (header: Body): boolean =>
  header.kind === 'unlabelled' && regionOf(header).parent !== undefined;

/** A header without its parent and region index. */
export const withoutPlace = (header: Body): Body => ({
  ...header,
  parts: header.parts.filter((part) =>
    typeof part === 'number' ? roleOf(part) !== Role.Parent : typeof part === 'string' || part.kind !== 'place',
  ),
});

/** A body cut at its regions: the text before the first, such as `scf.if %c {`, and then that after each. */
export function piecesOf(body: Body): Body[] {
  if (!holdsRegions(body)) return [body];
  const pieces: Part[][] = [[]];
  for (const part of body.parts) {
    if (isRegion(part)) pieces.push([]);
    else pieces[pieces.length - 1].push(part);
  }
  return pieces.map((parts, at) => ({ ...body, parts, opcode: at === 0 ? body.opcode : '' }));
}

const indentOf = ({ parts: [first] }: Body): number => (typeof first === 'string' ? first.search(/\S|$/) : 0);

/** A header, an instruction, or an instruction's text after one of its regions, such as `} else {`. */
export interface NestedLine {
  readonly block: Block;
  readonly instruction: Instruction | undefined;
  /** Which of the instruction's pieces it is. */
  readonly piece: number;
  readonly body: Body;
  /** How far its block is indented: once for each enclosing region, plus the indent of that region's closing text. */
  readonly depth: number;
}

/**
 * The blocks and instructions of a state in the order of the text, implicit headers included. In the middle of a pass,
 * a block's parent may not be in the function; such blocks come last.
 */
export function nestedLines(state: State): NestedLine[] {
  const blocks = blocksOf(state);
  const children = new Map<InstructionId | undefined, Block[]>();
  for (const block of blocks) append(children, regionOf(block.header).parent, block);
  const lines: NestedLine[] = [];
  const seen = new Set<Block>();
  const addBlock = (block: Block, depth: number): void => {
    if (seen.has(block)) return;
    seen.add(block);
    lines.push({ block, instruction: undefined, piece: 0, body: block.header, depth });
    for (const instruction of block.instructions) {
      const pieces = piecesOf(instruction.body);
      pieces.forEach((body, piece) => {
        lines.push({ block, instruction, piece, body, depth });
        if (piece === pieces.length - 1) return;
        const inner = depth + 1 + Math.floor(indentOf(pieces[piece + 1]) / state.traits.indent.length);
        for (const child of children.get(instruction.id) ?? [])
          if (regionOf(child.header).index === piece) addBlock(child, inner);
      });
    }
  };
  for (const block of [...(children.get(undefined) ?? []), ...blocks]) addBlock(block, 0);
  return lines;
}

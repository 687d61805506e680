/** Brings a list of blocks or instructions into a new order with the fewest edits. */
import type { Body } from '../ir/body.js';
import { longestIncreasing } from '../ir/collections.js';
import type { Editor } from '../ir/editor.js';
import type { BlockId, Id, InstructionId } from '../ir/names.js';

/** The function's blocks, or one block's instructions. */
interface List {
  readonly length: number;
  idAt(index: number): Id;
  /** `id` must be in the list. */
  indexOf(id: Id): number;
  /** Adds or moves the entry `wanted` of the new order to `index`. */
  put(wanted: number, index: number): void;
}

/** Which of `wanted` are in the list, and the largest subset of them that is already in order and need not move. */
function findStaying(list: List, wanted: readonly Id[]): { present: Uint8Array; stays: Uint8Array } {
  const present = new Uint8Array(wanted.length);
  const stays = new Uint8Array(wanted.length);
  let same = 0;
  while (same < wanted.length && same < list.length && list.idAt(same) === wanted[same]) stays[same++] = 1;
  if (same === wanted.length) return { present, stays };
  const positions = new Map<Id, number>();
  for (let index = same; index < list.length; index++) positions.set(list.idAt(index), index);
  const found: number[] = [];
  for (let index = same; index < wanted.length; index++) {
    if (positions.has(wanted[index])) found.push(index);
  }
  for (const index of found) present[index] = 1;
  for (const at of longestIncreasing(found.map((index) => positions.get(wanted[index]) as number)))
    stays[found[at]] = 1;
  return { present, stays };
}

/** Adds and moves as few entries as possible to put `wanted` in order. Other entries stay in between. */
function arrange(list: List, wanted: readonly Id[], visited?: (index: number) => void): void {
  const { present, stays } = findStaying(list, wanted);
  let at = 0;
  for (let index = 0; index < wanted.length; index++) {
    if (stays[index]) {
      while (list.idAt(at) !== wanted[index]) at++;
    } else {
      if (present[index] && list.indexOf(wanted[index]) < at) at--;
      list.put(index, at);
    }
    at++;
    visited?.(index);
  }
}

/** `wanted` holds no id twice. `visited` is called for each of them once it is in place. */
export function arrangeBlocks(
  editor: Editor,
  wanted: readonly BlockId[],
  headerOf: (index: number) => Body,
  visited?: (index: number) => void,
): void {
  const list: List = {
    length: editor.head.order.length,
    idAt: (index) => editor.head.order[index],
    indexOf: (id) => editor.indexOfBlock(id),
    put(index, at) {
      if (editor.head.blocks.has(wanted[index])) editor.moveBlock(wanted[index], at);
      else editor.addBlock(wanted[index], headerOf(index), at);
    },
  };
  arrange(list, wanted, visited);
}

/** Like `arrangeBlocks`. An instruction that is in another block is moved here. */
export function arrangeInstructions(
  editor: Editor,
  block: BlockId,
  wanted: readonly InstructionId[],
  bodyOf: (index: number) => Body,
  visited?: (index: number) => void,
): void {
  const list: List = {
    length: editor.instructionsIn(block).length,
    idAt: (index) => editor.instructionsIn(block)[index].id,
    indexOf: (id) => editor.slotOf(id).index,
    put(index, at) {
      if (editor.blockOf(wanted[index]) !== undefined) editor.move(wanted[index], block, at);
      else editor.add(wanted[index], bodyOf(index), block, at);
    },
  };
  arrange(list, wanted, visited);
}

import { hasOperand } from '../ir/body.js';
import { type BlockId, type Id, SIGNATURE_ID } from '../ir/names.js';
import { piecesOf } from '../ir/regions.js';
import { argumentsOf, blocksOf, type Instruction, parametersOf, resultsOf, type State } from '../ir/state.js';
import type { Timeline } from '../replay/timeline.js';

/** A line of a function: an instruction, a block's header (`id` is the block) or the signature. */
export interface Site {
  readonly id: Id;
  readonly block: BlockId | undefined;
  readonly body: Instruction['body'];
  /** For a line with regions, which piece is meant. By default the first. */
  readonly piece?: number;
}

/** The lines that have a value or block as an operand. */
export function usersOf(state: State, id: Id): Site[] {
  const users: Site[] = [];
  for (const { id: block, header, instructions } of blocksOf(state)) {
    if (hasOperand(header, id)) users.push({ id: block, block, body: header });
    for (const user of instructions) {
      if (!hasOperand(user.body, id)) continue;
      const piece = piecesOf(user.body).findIndex((each) => hasOperand(each, id));
      users.push({ id: user.id, block, body: user.body, ...(piece > 0 && { piece }) });
    }
  }
  return users;
}

/** The lines that define an entity at a step: none if it is not in the function, several for a register out of SSA. */
export function definitionsOf(timeline: Timeline, state: State, id: Id): Site[] {
  const block = state.blocks.get(id);
  if (block) return [{ id, block: id, body: block.header }];
  if (id === SIGNATURE_ID || argumentsOf(state.signature).includes(id))
    return [{ id: SIGNATURE_ID, block: undefined, body: state.signature.body }];
  const lines = timeline.touches
    .changesOf(id)
    .flatMap(({ instruction, edit }): Id | Id[] => instruction?.id ?? ('header' in edit ? edit.block : []));
  return [...new Set(lines)].flatMap((line): Site[] => {
    const owner = state.blocks.get(line);
    if (owner) return parametersOf(owner).includes(id) ? [{ id: line, block: line, body: owner.header }] : [];
    const placed = timeline.touches.placed(line, state.step);
    const defines = placed && (line === id || resultsOf(placed.instruction).includes(id));
    return defines ? [{ id: line, block: placed.block, body: placed.instruction.body }] : [];
  });
}

/** Whether an entity is defined in the function at a step, or at least used. */
export const isAlive = (timeline: Timeline, state: State, id: Id): boolean =>
  definitionsOf(timeline, state, id).length > 0 || timeline.touches.isUsed(id, state.step);

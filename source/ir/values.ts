/**
 * The one model of values. A value is defined by a line: the signature has arguments, a block has parameters, and an
 * instruction has results, any number of each. Outside SSA form, several lines may define one value.
 *
 * A reader may give an instruction and its first result the same id, which saves memory and makes the two last equally
 * long. So "what happened to this id" always takes in the line with that id and the lines that define it.
 */
import { type Body, Role, referenced } from './body.js';
import type { Id } from './ids.js';
import type { Block, Instruction, Signature } from './state.js';

export const argumentsOf = ({ body }: Signature): Id[] => referenced(body, Role.Definition);

export const resultsOf = ({ body }: Instruction): Id[] => referenced(body, Role.Definition);

/** What a line defines besides itself: a header also defines its own label. */
export const definedBesides = (line: Id, body: Body): Id[] =>
  referenced(body, Role.Definition).filter((id) => id !== line);

export const parametersOf = ({ id, header }: Pick<Block, 'id' | 'header'>): Id[] => definedBesides(id, header);

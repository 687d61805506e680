import { textsBeforeEdges } from '../../dumps/edge-texts.js';
import type { Body } from '../../ir/body.js';

/** The kinds of block whose successors no condition chooses between. */
const UNCONDITIONAL = /^(?:Defer|First|Call|Check)$|jumptable/i;

/** `If` and the kinds that it is lowered to, such as `GT`, go to their first successor if the condition holds. */
export const goEdgeLabels = (body: Body): string[] =>
  textsBeforeEdges(body).length === 2 && !UNCONDITIONAL.test(body.opcode) ? ['T', 'F'] : [];

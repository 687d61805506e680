import { textsBeforeEdges } from '../../dumps/edge-texts.js';
import type { Body } from '../../ir/body.js';

/** The branches on a condition in LLVM IR, and in the languages that borrow its notation. */
const CONDITIONAL = /^(?:br|branch_if|(?:cf\.|llvm\.|std\.)?cond_br|spirv\.BranchConditional)$/;

export function llvmEdgeLabels(body: Body): string[] {
  const texts = textsBeforeEdges(body);
  if (CONDITIONAL.test(body.opcode)) return texts.length === 2 ? ['T', 'F'] : [];
  if (body.opcode === 'invoke') return ['', 'unwind'];
  if (!/^(?:cf\.|llvm\.)?switch$/.test(body.opcode)) return [];
  // `i32 1, label %a` in LLVM IR, and `1: ^a` in MLIR. Both list the default first.
  return texts.map((text, at) =>
    at === 0 ? 'default' : (/\s(-?\d+|true|false)(?:, label %?|: \^)$/.exec(text)?.[1] ?? ''),
  );
}

/** What each name of a label or an instruction is to it: a result, an operand, an edge, or where a phi's operand comes from. */

import { Flag, Role } from '../../ir/body.js';
import type { Node } from '../../match/snapshot.js';
import type { Line, Name } from './line.js';
import type { Scope } from './scope.js';

export interface Use {
  readonly name: Name;
  readonly line: Line;
  node: Node;
  /** A `Role`, with any `Flag`s. */
  role: number;
  /** For a phi's operand, its block, unless that is printed next to it. */
  from: Node | undefined;
}

/** The names of some lines that stand for a value or a block, in order. */
export function usesIn(lines: readonly Line[], scope: Scope): Use[] {
  const uses: Use[] = [];
  const { isPhi = false } = lines[0] ?? {};
  for (const line of lines) {
    const first = uses.length;
    let hasEdge = false;
    for (const name of line.names) {
      const meaning = scope.meaningOf(name, line);
      if (!meaning) continue;
      const blockRole = isPhi ? Role.Incoming : line.isJump ? Role.Successor : Role.Label;
      const role = scope.defines(name) ? Role.Definition : meaning.isBlock ? blockRole : Role.Value;
      hasEdge ||= role === Role.Successor;
      uses.push({ name, line, node: meaning.node, role, from: undefined });
    }
    if (hasEdge && line.text.includes('(')) markPassed(uses.slice(first), line.text);
  }
  return uses;
}

/**
 * Marks the values in `bb3(%1, %2)` as passed to the block's parameters. If a constant is among them, their positions
 * would mislead, so none is marked.
 */
function markPassed(uses: readonly Use[], text: string): void {
  for (let at = 0; at < uses.length; at++) {
    const { role, name } = uses[at];
    if (role !== Role.Successor || text[name.end] !== '(') continue;
    const items: Use[][] = [[]];
    for (let depth = 1, offset = name.end + 1; depth > 0 && offset < text.length; offset++) {
      if (offset === uses[at + 1]?.name.start) items[items.length - 1].push(uses[++at]);
      else if ('([{<'.includes(text[offset])) depth++;
      else if (')]}>'.includes(text[offset]) && !text.startsWith('->', offset - 1)) depth--;
      else if (text[offset] === ',' && depth === 1) items.push([]);
    }
    if (items.every((item) => item.length === 1 && item[0].role === Role.Value))
      for (const [use] of items) use.role |= Flag.Passed;
  }
}

/**
 * Gives each operand of a phi its block, by position, where the blocks are listed apart or only in the label. False if
 * nothing says where the operands come from.
 */
export function pairPhi(uses: readonly Use[], predecessors: readonly Node[]): boolean {
  const printed = uses.filter(({ role }) => role === Role.Incoming).map(({ node }) => node);
  const values = uses.filter(({ role }) => role === Role.Value);
  const operands = uses[0]?.line.phiOperands;
  if (printed.length > 0 && !operands) return true;
  const blocks = printed.length > 0 ? printed : predecessors;
  if (blocks.length === 0) return false;
  let position = 0;
  for (const [at, use] of values.entries()) {
    while (operands && position < operands.length && operands[position].end < use.name.end) position++;
    const isOperand = !operands || (operands[position]?.start ?? Infinity) < use.name.end;
    if (isOperand) use.from = blocks[operands ? position : at];
    else use.role = Role.Mention;
  }
  return true;
}

/** Whether a phi prints each block before its value. Undefined if constants at both ends hide that. */
export function isBlockFirst(uses: readonly Use[]): boolean | undefined {
  const operands = uses.filter(({ role }) => role === Role.Value || role === Role.Incoming);
  if (operands.some(({ from }) => from) || operands.at(-1)?.role === Role.Value) return true;
  return operands[0]?.role === Role.Value ? false : undefined;
}
